import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type uPlot from "uplot";

import type { GameInfo, MoveInfo, Position } from "../api";
import { call, Refusal } from "../api";
import { keyOf, positionAt } from "../game";
import { useTask } from "../hooks";
import type { Viewer } from "../play/viewer";
import { stateOf } from "../states";
import { axis, Chart, COLOURS } from "../ui/chart";
import { sideName } from "../words";
import { winRate } from "./search";

/** The first side's win rate. `side` is the one to move, where the line tells that. */
async function judge(
  position: Position,
  side: string | undefined,
  player: string,
  info: GameInfo,
  signal: AbortSignal,
): Promise<number> {
  const state = side ? undefined : await stateOf(position, [], signal);
  if (state?.end)
    return state.end.winner === "draw" ? 0.5 : Number(state.end.winner === info.sides[0]);
  const limit = player.startsWith("net") ? { visits: 48 } : { seconds: 0.04 };
  try {
    const { value } = await call("ChooseMove", { position, player, ...limit }, signal);
    return winRate((side ?? state!.to_move) === info.sides[0] ? value : -value);
  } catch (error) {
    // A record may play on past an end that nobody claimed.
    if (side && error instanceof Refusal && error.status === 400)
      return judge(position, undefined, player, info, signal);
    throw error;
  }
}

const OPTIONS: Omit<uPlot.Options, "width" | "height"> = {
  legend: { show: false },
  padding: [8, 8, 0, 0],
  scales: {
    x: { time: false, range: (_, __, last) => [0, Math.max(last, 10)] },
    y: { range: [0, 100] },
  },
  axes: [
    axis({ size: 24, incrs: [1, 2, 5, 10, 20, 50, 100, 500] }),
    axis({ size: 34, splits: [0, 50, 100] }),
  ],
  series: [
    {},
    { stroke: COLOURS.blue, fill: COLOURS.band, fillTo: 50, width: 2, points: { show: false } },
    { stroke: COLOURS.orange, points: { show: true, size: 9, fill: COLOURS.orange } },
  ],
};

interface Props {
  info: GameInfo;
  player: string;
  viewer: Viewer;
  history: MoveInfo[];
}

export function WinRateGraph({ info, player, viewer, history }: Props): JSX.Element {
  const { line, ply } = viewer;
  const rates = useMemo(() => new Map<string, number>(), [player, info.name]);
  const [judged, setJudged] = useState(0);
  const lineKey = keyOf(line);
  const keys = useMemo(
    () => Array.from({ length: line.moves.length + 1 }, (_, i) => keyOf(positionAt(line, i))),
    [lineKey],
  );
  const known = history.length === line.moves.length;
  useTask(
    async (signal) => {
      for (const [i, key] of keys.entries()) {
        if (rates.has(key) || !known) continue;
        rates.set(key, await judge(positionAt(line, i), history[i]?.side, player, info, signal));
        setJudged((number) => number + 1);
      }
    },
    [keys, rates, known],
  );
  const data = useMemo((): uPlot.AlignedData => {
    const values = keys.map((key) => (rates.has(key) ? 100 * rates.get(key)! : null));
    return [keys.map((_, i) => i), values, values.map((value, i) => (i === ply ? value : null))];
  }, [keys, rates, judged, ply]);
  const title = `${sideName(info.name, info.sides[0]!)}’s win rate through the game`;
  return (
    <figure aria-busy={keys.some((key) => !rates.has(key))}>
      <figcaption>{title}</figcaption>
      <Chart label={title} height={130} data={data} options={OPTIONS} onPick={viewer.goTo} />
    </figure>
  );
}
