import type { ChooseMoveRequest, ChooseMoveResponse } from "../api";
import { call } from "../api";
import { allowance } from "../clock";
import type { Game } from "../game";
import { positionAt } from "../game";
import type { Change } from "../storage";
import { changeClock } from "./local_clock";

function requestFor(game: Game, mover: number): Partial<ChooseMoveRequest> {
  const { player, level } = game.seats[mover]!;
  const clock = game.clock && { ...game.clock, since: undefined, used: 0 };
  const share = clock && (allowance(clock, mover) / 30 + 0.7 * clock.increment) / 1000;
  const seconds = share !== undefined && share < 2 ? Math.max(0.01, share) : undefined;
  return { position: positionAt(game), player, level, seconds };
}

/** The machine's clock runs only for the request that is answered. */
export async function askMachine(
  game: Game,
  mover: number,
  update: Change<Game>,
  signal: AbortSignal,
): Promise<ChooseMoveResponse> {
  const restart = (since?: number): void => {
    if (game.clock && game.moves.length) changeClock(update, (now) => ({ ...now, since, used: 0 }));
  };
  restart(Date.now());
  try {
    return await call("ChooseMove", requestFor(game, mover), signal);
  } catch (error) {
    if (!signal.aborted) restart();
    throw error;
  }
}
