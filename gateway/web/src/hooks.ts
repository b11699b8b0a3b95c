import type { RefObject } from "preact";
import type { Inputs } from "preact/hooks";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";

import { messageOf, Refusal } from "./api";
import { notify } from "./notices";

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Runs `task` until its inputs change, and again while the gateway is busy or away. */
export function useTask(task: (signal: AbortSignal) => Promise<void>, inputs: Inputs): void {
  useLayoutEffect(() => {
    const controller = new AbortController();
    void persist(task, controller.signal);
    return () => controller.abort();
  }, inputs);
}

async function persist(
  task: (signal: AbortSignal) => Promise<void>,
  signal: AbortSignal,
): Promise<void> {
  for (let wait = 250; !signal.aborted; wait = Math.min(2 * wait, 4000)) {
    try {
      return await task(signal);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Refusal && error.passes)) return notify(messageOf(error));
      if (wait >= 1000) notify(`${error.message}; still trying`);
      await sleep(wait);
    }
  }
}

export function useWidth(element: RefObject<HTMLElement>): number {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry!.contentRect.width));
    observer.observe(element.current!);
    return () => observer.disconnect();
  }, []);
  return width;
}

/** Keys for the whole page, except while typing or in a dialog. */
export function useShortcuts(actions: Record<string, (() => void) | undefined>): void {
  useLayoutEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      const typing = (event.target as Element).closest(
        "input:not([type=checkbox]), select, dialog",
      );
      const action = actions[event.key];
      if (
        !action ||
        typing ||
        event.defaultPrevented ||
        event.ctrlKey ||
        event.metaKey ||
        event.altKey
      )
        return;
      event.preventDefault();
      action();
    };
    addEventListener("keydown", listener);
    return () => removeEventListener("keydown", listener);
  });
}

/** Renders again at this interval, or not at all without one. */
export function useTicks(milliseconds: number | undefined): number {
  const [ticks, setTicks] = useState(0);
  useEffect(() => {
    if (!milliseconds) return;
    const timer = setInterval(() => setTicks((count) => count + 1), milliseconds);
    return () => clearInterval(timer);
  }, [milliseconds]);
  return ticks;
}
