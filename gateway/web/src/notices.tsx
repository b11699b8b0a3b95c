import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { capital } from "./words";

/** Something that has failed, and stays on the screen until it works or is no longer needed. */
export interface Trouble {
  text: string;
  retry: () => void;
}

const troubles = new Map<object, Trouble>();
let showNotice: (notice: { text: string }) => void = () => {};
let showTroubles: (all: Trouble[]) => void = () => {};

export function notify(text: string): void {
  showNotice({ text: capital(text) });
}

/** Without a trouble, it withdraws the owner's. */
export function setTrouble(owner: object, trouble?: Trouble): void {
  if (trouble) troubles.set(owner, trouble);
  else if (!troubles.delete(owner)) return;
  showTroubles([...troubles.values()]);
}

export function Notices(): JSX.Element {
  const [notice, setNotice] = useState<{ text: string }>();
  const [failing, setFailing] = useState<Trouble[]>([]);
  showNotice = setNotice;
  showTroubles = setFailing;
  useEffect(() => {
    const timer = setTimeout(() => setNotice(undefined), 6000);
    return () => clearTimeout(timer);
  }, [notice]);
  return (
    <div class="notices" role="alert">
      {notice && (
        <p class="notice" onClick={() => setNotice(undefined)}>
          {notice.text}
        </p>
      )}
      {failing[0] && (
        <p class="notice trouble">
          {capital(failing[0].text)}
          <button type="button" onClick={() => failing.forEach(({ retry }) => retry())}>
            Try again
          </button>
        </p>
      )}
    </div>
  );
}
