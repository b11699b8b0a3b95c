import type { GetTrainingResponse } from "../api";

export type Rating = NonNullable<GetTrainingResponse["promotions"][number]["rating"]>;

/** The ends of the 95% interval. A clean sweep leaves one of them unknown. */
export function interval({ elo, error, bound }: Rating): [number | null, number | null] {
  return [
    bound === "BOUND_UPPER" ? null : Math.round(elo - error),
    bound === "BOUND_LOWER" ? null : Math.round(elo + error),
  ];
}

export function ratingText(rating: Rating): string {
  const [low, high] = interval(rating);
  if (low === null) return `at most ${high}`;
  if (high === null) return `at least ${low}`;
  return `${rating.elo.toFixed(0)} ± ${rating.error.toFixed(0)}`;
}

/** What the rating is measured from, and what it can be compared with. */
export function scaleText({ zero, visits }: Rating): string {
  const from = `Elo counts from ${zero || "the run's first model"}`;
  return visits === undefined
    ? `${from}, and compares only models of this run.`
    : `${from}, at ${visits} visits. It compares runs with the same anchors and visits.`;
}
