import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { capital } from "./words";

let show: (notice: { text: string }) => void = () => {};

export function notify(text: string): void {
  show({ text: capital(text) });
}

export function Notices(): JSX.Element {
  const [notice, setNotice] = useState<{ text: string }>();
  show = setNotice;
  useEffect(() => {
    const timer = setTimeout(() => setNotice(undefined), 6000);
    return () => clearTimeout(timer);
  }, [notice]);
  return <div role="alert">{notice && <p class="notice">{notice.text}</p>}</div>;
}
