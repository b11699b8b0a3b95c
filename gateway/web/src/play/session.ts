// A game in progress: whose turn it is, what the machine and the clock do, and what a person may do.
import { useState } from "preact/hooks";

import type { ChooseMoveRequest, GameInfo, GetStateResponse } from "../api";
import { call } from "../api";
import type { Game, Result } from "../game";
import { cutTo, keyOf, positionAt, stopClock, timeLeft, withMove } from "../game";
import { sleep, useTask } from "../hooks";
import { notify } from "../notices";
import { useGameState } from "../states";
import { sideName } from "../words";

// So that a quick answer can be seen to be a move of its own.
const LEAST_THINKING_MS = 250;
// A model would otherwise open every game alike.
const VARIED_PLIES = 6;

export type Update = (change: (game: Game) => Game) => void;

export interface Session {
  /** Of the last position; absent until the gateway has answered. */
  head?: GetStateResponse;
  result?: Result;
  /** The side to move; -1 if that is not known, or the game is over. */
  mover: number;
  personToMove: boolean;
  paused: boolean;
  play: (move: string) => void;
  /** These are absent while they cannot be done. */
  undo?: () => void;
  resign?: () => void;
  togglePause?: () => void;
}

function machineRequest(game: Game, mover: number): Partial<ChooseMoveRequest> {
  const { player, level } = game.seats[mover]!;
  const { clock } = game;
  const share = clock && (timeLeft(clock, mover, true) / 30 + 0.7 * clock.increment) / 1000;
  const varied = game.moves.length < VARIED_PLIES && level !== "easy" && level !== "full";
  return {
    position: positionAt(game),
    player,
    level,
    seconds: share !== undefined && share < 2 ? Math.max(0.01, share) : undefined,
    temperature: varied ? 0.6 : undefined,
  };
}

/** In games without territory a pass is never a choice. */
function forcedPass(state: GetStateResponse, info: GameInfo): string | undefined {
  const [only, second] = state.legal_moves;
  return only && !second && only.to_cell === undefined && info.komi === undefined
    ? only.move
    : undefined;
}

function lastChoiceOfPerson(game: Game, state: GetStateResponse, info: GameInfo): number {
  return state.history.findLastIndex(
    (move) =>
      !game.seats[info.sides.indexOf(move.side)]!.player &&
      (move.to_cell !== undefined || info.komi !== undefined),
  );
}

export function useSession(game: Game, info: GameInfo, update: Update): Session {
  const [pausedId, setPausedId] = useState<string>();
  const paused = pausedId === game.id;
  const { now: head, shown: recent } = useGameState(positionAt(game), game.disputed);
  const agrees = !game.ruling || game.ruling.winner === head?.end?.winner;
  const result = (agrees && head?.end) || game.ruling;
  const mover = head && !result ? info.sides.indexOf(head.to_move) : -1;
  const machineToMove = mover >= 0 && game.seats[mover]!.player !== undefined;
  const turn = `${game.id} ${keyOf(game)} ${mover}`;

  // An answer that comes after the game has moved on must change nothing.
  const ifUnchanged: Update = (change) =>
    update((now) =>
      now.id === game.id && keyOf(now) === keyOf(game) && !now.ruling ? change(now) : now,
    );
  const play = (move: string): void => ifUnchanged((now) => withMove(now, move, mover));
  const lose = (side: number, reason: string): void =>
    ifUnchanged((now) => ({
      ...stopClock(now, mover),
      ruling: { winner: info.sides[1 - side]!, reason },
    }));

  useTask(
    async (signal) => {
      if (mover < 0 || paused) return;
      const pass = forcedPass(head!, info);
      if (!pass && !machineToMove) return;
      if (pass) notify(`${sideName(info.name, head!.to_move)} has no move, and passes`);
      const choice = pass
        ? { move: pass, resigns: false }
        : call("ChooseMove", machineRequest(game, mover), signal);
      const [answer] = await Promise.all([choice, sleep(game.clock ? 0 : LEAST_THINKING_MS)]);
      if (signal.aborted) return;
      if (answer.resigns) lose(mover, "resignation");
      else play(answer.move);
    },
    [turn, paused],
  );

  useTask(
    async (signal) => {
      if (mover < 0 || !game.clock?.since) return;
      await sleep(timeLeft(game.clock, mover, true));
      if (!signal.aborted) lose(mover, "out of time");
    },
    [turn, game.clock?.since],
  );

  const people = game.seats.flatMap((seat, side) => (seat.player ? [] : [side]));
  const undoTo = recent && !game.imported ? lastChoiceOfPerson(game, recent, info) : -1;
  const outOfTime = game.clock?.left.includes(0);
  const togglePause = (): void => {
    setPausedId(paused ? undefined : game.id);
    update((now) => stopClock(now, mover));
  };
  return {
    head,
    result,
    mover,
    personToMove: mover >= 0 && !machineToMove,
    paused,
    play,
    undo:
      undoTo >= 0 && !outOfTime
        ? () => update((now) => cutTo(stopClock(now, mover), undoTo))
        : undefined,
    resign:
      !result && people.length > 0
        ? () => lose(people.length === 1 ? people[0]! : Math.max(mover, 0), "resignation")
        : undefined,
    togglePause: !result && people.length === 0 ? togglePause : undefined,
  };
}
