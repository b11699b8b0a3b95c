import type { RefObject } from "preact";
import type { Inputs } from "preact/hooks";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";

import { messageOf, Refusal } from "./api";
import { setTrouble } from "./notices";

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** A task that never ends calls `recovered` whenever it is working. */
type Task = (signal: AbortSignal, recovered: () => void) => Promise<void>;

/**
 * Runs `task` until its inputs change. A failure is shown until the task works: it is tried again
 * by itself while the gateway is busy or away, and otherwise when the person asks.
 */
export function useTask(task: Task, inputs: Inputs): void {
  useLayoutEffect(() => {
    const controller = new AbortController();
    void persist(task, controller.signal);
    return () => {
      controller.abort();
      setTrouble(controller.signal);
    };
  }, inputs);
}

async function persist(task: Task, signal: AbortSignal): Promise<void> {
  let failures = 0;
  const recovered = (): void => {
    failures = 0;
    setTrouble(signal);
  };
  while (!signal.aborted) {
    const start = performance.now();
    try {
      await task(signal, recovered);
      return recovered();
    } catch (error) {
      if (signal.aborted) return;
      const passes = error instanceof Refusal && error.passes;
      const isBrief = passes && ++failures < 3 && performance.now() - start < 3000;
      const text = messageOf(error) + (passes ? "; still trying" : "");
      // The random part keeps a crowd of pages from all coming back at once.
      const wait = Math.min(125 * 2 ** failures, 3000) * (1 + Math.random() / 2);
      await new Promise<void>((retry) => {
        if (!isBrief) setTrouble(signal, { text, retry });
        if (passes) setTimeout(retry, wait);
      });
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
        "input:not([type=checkbox]), select, textarea, dialog",
      );
      const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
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
      // Only an arrow key goes on for as long as it is held.
      if (!event.repeat || event.key.startsWith("Arrow")) action();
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
