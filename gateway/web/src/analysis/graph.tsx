import type { JSX } from "preact";
import type uPlot from "uplot";

import type { GameInfo } from "../api";
import type { Viewer } from "../play/viewer";
import { Chart } from "../ui/chart";
import { axis, COLOURS } from "../ui/plot_style";
import { sideName } from "../words";
import type { Review } from "./review";
import { SEVERITIES } from "./verdicts";

const SEVERITY_COLOURS = ["#d9433a", "#e08a2b", "#c9b22e"];
const LEAD_COLOUR = "#58a55c";

function dots(colour: string, size: number): uPlot.Series {
  return { stroke: colour, paths: () => null, points: { show: true, size, fill: colour } };
}

function optionsFor(hasLead: boolean): Omit<uPlot.Options, "width" | "height"> {
  const reach = (low: number, high: number): number => Math.max(10, -low, high);
  return {
    legend: { show: false },
    padding: [8, hasLead ? 0 : 8, 0, 0],
    scales: {
      x: { time: false, range: (_, __, last) => [0, Math.max(last, 10)] },
      y: { range: [0, 100] },
      lead: { range: (_, low, high) => [-reach(low, high), reach(low, high)] },
    },
    axes: [
      axis({ size: 24, incrs: [1, 2, 5, 10, 20, 50, 100, 500] }),
      axis({ size: 34, splits: [0, 50, 100] }),
      axis({
        size: 40,
        scale: "lead",
        side: 1,
        show: hasLead,
        stroke: LEAD_COLOUR,
        grid: { show: false },
      }),
    ],
    series: [
      {},
      { stroke: COLOURS.blue, fill: COLOURS.band, fillTo: 50, width: 2, points: { show: false } },
      { stroke: LEAD_COLOUR, scale: "lead", width: 1.5, points: { show: false } },
      dots(COLOURS.blue, 13),
      ...SEVERITY_COLOURS.map((colour) => dots(colour, 8)),
    ],
  };
}

interface Props {
  info: GameInfo;
  review: Review;
  viewer: Viewer;
}

export function ReviewGraph({
  info,
  review: { judgements, ofLine, isBusy },
  viewer,
}: Props): JSX.Element {
  const hasLead = info.komi !== undefined;
  const rates = judgements.map((each) => (each ? 100 * each.win_rate : null));
  const only = (wanted: (ply: number) => boolean): (number | null)[] =>
    rates.map((rate, ply) => (wanted(ply) ? rate : null));
  const data: uPlot.AlignedData = [
    rates.map((_, ply) => ply),
    rates,
    judgements.map((each) => each?.lead ?? null),
    only((ply) => ply === viewer.ply),
    ...SEVERITIES.map((severity) => only((ply) => ofLine[ply - 1]?.severity === severity)),
  ];
  const side = sideName(info.name, info.sides[0]!);
  const title = `${side}’s chance to win${hasLead ? ", and lead in points (green)" : ""}`;
  return (
    <figure class="review" aria-busy={isBusy}>
      <figcaption>{title}</figcaption>
      <Chart
        label={title}
        height={140}
        data={data}
        options={optionsFor(hasLead)}
        onPick={viewer.goTo}
      />
    </figure>
  );
}
