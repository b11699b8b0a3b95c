import { useState } from "preact/hooks";

import type { GetStateResponse, Position } from "./api";
import { call } from "./api";
import { keyOf } from "./game";
import { useTask } from "./hooks";

const MOST_KEPT = 400;
const known = new Map<string, GetStateResponse>();

function keyWith(position: Position, disputed: number[]): string {
  return `${keyOf(position)}#${disputed.join()}`;
}

export async function stateOf(
  position: Position,
  disputed: number[] = [],
  signal?: AbortSignal,
): Promise<GetStateResponse> {
  const key = keyWith(position, disputed);
  const state =
    known.get(key) ?? (await call("GetState", { position, disputed_cells: disputed }, signal));
  if (known.size >= MOST_KEPT) known.delete(known.keys().next().value!);
  known.set(key, state);
  return state;
}

export interface Loaded {
  /** Absent until the gateway has answered. */
  now?: GetStateResponse;
  /** The same, or else the one before it in this game, so that the board does not flicker. */
  shown?: GetStateResponse;
}

export function useGameState(position: Position, disputed: number[] = []): Loaded {
  const key = keyWith(position, disputed);
  const [last, setLast] = useState<{ key: string; game: string; state: GetStateResponse }>();
  useTask(
    async (signal) => {
      const state = await stateOf(position, disputed, signal);
      if (!signal.aborted) setLast({ key, game: position.game, state });
    },
    [key],
  );
  const now = last?.key === key ? last.state : known.get(key);
  return { now, shown: now ?? (last?.game === position.game ? last.state : undefined) };
}
