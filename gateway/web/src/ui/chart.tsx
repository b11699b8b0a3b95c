import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import uPlot from "uplot";

import { useWidth } from "../hooks";

interface Props {
  label: string;
  height: number;
  data: uPlot.AlignedData;
  /** Read once. */
  options: Omit<uPlot.Options, "width" | "height">;
  /** With the index of the point. */
  onPick?: (index: number) => void;
}

export function Chart({ label, height, data, options, onPick }: Props): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>();
  const width = useWidth(element);
  useLayoutEffect(() => {
    const cursor = { y: false, drag: { x: false, y: false } };
    plot.current = new uPlot({ width, height, cursor, ...options }, data, element.current!);
    return () => plot.current!.destroy();
  }, []);
  useLayoutEffect(() => plot.current!.setSize({ width, height }), [width]);
  useLayoutEffect(() => plot.current!.setData(data), [data]);
  const pick = (event: MouseEvent): void =>
    onPick?.(
      plot.current!.posToIdx(event.clientX - plot.current!.over.getBoundingClientRect().left),
    );
  return <div ref={element} class="chart" role="img" aria-label={label} onPointerUp={pick} />;
}
