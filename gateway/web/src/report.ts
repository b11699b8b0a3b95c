// Draws the figures of `ludus report`, each of which holds its series as [x, y, error] points.
import uPlot from "uplot";
import style from "uplot/dist/uPlot.min.css";

import { axis, COLOURS } from "./ui/plot_style";

type Point = [number, number, number];

const STROKES = [COLOURS.blue, COLOURS.orange, "#1b9e77", "#c957a6", "#8c7ae6", "#888888"];
const HEIGHT = 260;

/** The line, and the upper and lower ends of its interval. */
function table(points: Point[]): uPlot.AlignedData {
  const sorted = points.toSorted(([a], [b]) => a - b);
  const lines = [0, 1, -1].map((sign) => sorted.map(([, y, error]) => y + sign * error));
  return [sorted.map(([x]) => x), ...lines];
}

function draw(place: HTMLElement): void {
  const all = JSON.parse(place.dataset.series!) as Point[][];
  const strokes = all.map((_, i) => STROKES[i % STROKES.length]!);
  const end = { spanGaps: true, width: 0, points: { show: false } };
  const options: uPlot.Options = {
    width: place.clientWidth,
    height: HEIGHT,
    legend: { show: false },
    scales: { x: { time: false, range: (_, __, last) => [0, last || 1] } },
    axes: [axis({ size: 30 }), axis()],
    series: [{}, ...strokes.flatMap((stroke) => [{ stroke, width: 2, spanGaps: true }, end, end])],
    bands: strokes.map((stroke, i) => ({ series: [3 * i + 2, 3 * i + 3], fill: `${stroke}26` })),
  };
  const plot = new uPlot(options, uPlot.join(all.map(table)), place);
  new ResizeObserver(() => plot.setSize({ width: place.clientWidth, height: HEIGHT })).observe(
    place,
  );
  place.parentElement!.querySelectorAll("b").forEach((dot, i) => (dot.style.color = strokes[i]!));
}

document.head.appendChild(document.createElement("style")).textContent = style;
document.querySelectorAll<HTMLElement>("[data-series]").forEach(draw);
