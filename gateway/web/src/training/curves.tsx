import type { JSX } from "preact";
import type uPlot from "uplot";

import type { GetTrainingResponse } from "../api";
import { Chart } from "../ui/chart";
import { axis, COLOURS } from "../ui/plot_style";
import { count } from "../words";
import { interval as intervalOf } from "./rating";

interface Props {
  title: string;
  data: uPlot.AlignedData;
  labels: string[];
  /** The last two series bound the first. */
  interval?: boolean;
}

function Curve({ title, data, labels, interval }: Props): JSX.Element {
  const value = (_: uPlot, number: number | null): string =>
    number?.toLocaleString("en", { maximumFractionDigits: 3 }) ?? "–";
  const series = labels.map((label, i): uPlot.Series =>
    interval && i > 0
      ? { label, value, stroke: COLOURS.band, points: { show: false } }
      : { label, value, stroke: i ? COLOURS.orange : COLOURS.blue, width: 2 },
  );
  const options = {
    scales: { x: { time: false } },
    axes: [axis({ size: 30, values: (_, steps) => steps.map(count) }), axis()],
    series: [{ label: "step" }, ...series],
    bands: interval ? [{ series: [3, 2] as [number, number], fill: COLOURS.band }] : [],
  };
  return (
    <figure class="card">
      <figcaption>{title}</figcaption>
      <Chart label={title} height={200} data={data} options={options} />
    </figure>
  );
}

export function Curves({ run }: { run: GetTrainingResponse }): JSX.Element {
  const rated = run.promotions.filter(({ rating }) => rating);
  const ends = rated.map(({ rating }) => intervalOf(rating!));
  const elo = rated.map(({ rating }, i) =>
    ends[i]!.includes(null) ? null : Math.round(rating!.elo),
  );
  const steps = run.history.map(({ progress }) => Number(progress?.step ?? 0));
  const trained = (head: "policy" | "value"): (number | null)[] =>
    run.history.map(({ losses }) => losses?.[head] || null);
  const heldOut = (measure: "policy_loss" | "value_mse" | "top1"): (number | null)[] =>
    run.history.map(({ held_out }) => (held_out?.positions ? held_out[measure] : null));
  return (
    <>
      {rated.length > 0 && (
        <Curve
          title="Elo of the best model, with its 95% interval"
          interval
          labels={["Elo", "from", "to"]}
          data={[
            rated.map(({ candidate }) => Number(candidate!.step)),
            elo,
            ends.map(([low]) => low),
            ends.map(([, high]) => high),
          ]}
        />
      )}
      <Curve
        title="Policy loss"
        labels={["training", "held out"]}
        data={[steps, trained("policy"), heldOut("policy_loss")]}
      />
      <Curve
        title="Value loss"
        labels={["training", "held out, against the result"]}
        data={[steps, trained("value"), heldOut("value_mse")]}
      />
      <Curve title="Held-out moves predicted" labels={["top-1"]} data={[steps, heldOut("top1")]} />
    </>
  );
}
