// What the browser keeps. Anything damaged, or of another version, counts as absent.
import { useEffect, useLayoutEffect, useState } from "preact/hooks";

import { notify } from "./notices";

const VERSION = 1;

function load<Value>(key: string): Value | undefined {
  try {
    const stored = JSON.parse(localStorage.getItem(`ludus.${key}`) ?? "{}") as {
      version?: number;
      value?: Value;
    };
    return stored.version === VERSION ? stored.value : undefined;
  } catch {
    return undefined;
  }
}

function save(key: string, value: unknown): void {
  try {
    localStorage.setItem(`ludus.${key}`, JSON.stringify({ version: VERSION, value }));
  } catch {
    notify("the browser's storage is full or closed, so this will not survive a reload");
  }
}

/** State that survives a reload. A change starts from what is stored, which another tab may have written. */
export function useStored<Value>(
  key: string,
  initial: Value,
): [Value, (change: (value: Value) => Value) => void] {
  const [value, setValue] = useState(() => load<Value>(key) ?? initial);
  useEffect(() => {
    const listener = (): void => setValue((old) => load<Value>(key) ?? old);
    addEventListener("storage", listener);
    return () => removeEventListener("storage", listener);
  }, []);
  const update = (change: (value: Value) => Value): void => {
    const next = change(load<Value>(key) ?? value);
    save(key, next);
    setValue(() => next);
  };
  return [value, update];
}

/** State of which each tab has its own. A new tab starts with the last that any tab stored. */
export function useTabState<Value>(
  key: string,
  initial: (stored?: Value) => Value,
): [Value, (change: (value: Value) => Value) => void] {
  const [value, setValue] = useState(() => initial(load<Value>(key)));
  useLayoutEffect(() => save(key, value), [value]);
  return [value, setValue];
}
