import type uPlot from "uplot";

// These read well on both backgrounds, so a change of theme needs no new drawing.
export const COLOURS = {
  blue: "#3f8fe0",
  orange: "#e08a2b",
  band: "#3f8fe033",
  text: "#8a857d",
  grid: "#8882",
};

export function axis(more: uPlot.Axis = {}): uPlot.Axis {
  return {
    stroke: COLOURS.text,
    grid: { stroke: COLOURS.grid, width: 1 },
    ticks: { show: false },
    ...more,
  };
}
