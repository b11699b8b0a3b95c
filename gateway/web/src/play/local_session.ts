// A game that this browser runs: what the machine and the clock do, and what a person may do.
import { useEffect } from "preact/hooks";

import type { GameInfo, GetStateResponse } from "../api";
import { afterTurn, setBack, stopped } from "../clock";
import type { Game, Result } from "../game";
import { keyOf, positionAt, randomId } from "../game";
import { begin } from "../games/library";
import { sleep, useTask } from "../hooks";
import { notify } from "../notices";
import { useGameState } from "../states";
import type { Change } from "../storage";
import { sideName } from "../words";
import { useCharges, usePersonsClock } from "./local_clock";
import { askMachine } from "./machine";
import type { Session } from "./session";

// So that a quick answer can be seen to be a move of its own.
const LEAST_THINKING_MS = 250;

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

/** The clocks start after the first move. */
function withTurnEnded(game: Game, side: number, moved: boolean): Game {
  const ply = game.moves.length;
  if (!game.clock || !ply || side < 0) return game;
  return { ...game, clock: afterTurn(game.clock, { ply, side, moved }) };
}

function cutTo(game: Game, ply: number): Game {
  const cleared = { ruling: undefined, result: undefined, dead: undefined, disputed: [] };
  const clock = game.clock && setBack(game.clock, ply);
  return { ...game, ...cleared, clock, moves: game.moves.slice(0, ply) };
}

/** A second pick of a cell cancels the first, so the list never outgrows the board. */
function withDispute(game: Game, cell: number): Game {
  const others = game.disputed.filter((each) => each !== cell);
  return { ...game, disputed: others.length < game.disputed.length ? others : [...others, cell] };
}

function resultOf({ ruling }: Game, head?: GetStateResponse): Result | undefined {
  const end = head?.end;
  if (!end || (ruling && ruling.winner !== end.winner)) return ruling;
  return { winner: end.winner, reason: end.reason, margin: end.margin };
}

export function useLocalSession(stored: Game, info: GameInfo, update: Change<Game>): Session {
  const { now: head, shown: recent } = useGameState(positionAt(stored), {
    disputed: stored.disputed,
  });
  const result = head ? resultOf(stored, head) : (stored.result ?? stored.ruling);
  const dead = head ? (head.end?.territory.length ? head.end.dead_cells : undefined) : stored.dead;
  const game = { ...stored, result, dead };
  const isLive = !result && !game.imported;
  const mover = head && isLive ? info.sides.indexOf(head.to_move) : -1;
  const machineToMove = mover >= 0 && game.seats[mover]!.player !== undefined;

  // An answer that comes after the game has moved on must change nothing.
  const ifUnchanged: Change<Game> = (change) =>
    update((now) => (keyOf(now) === keyOf(game) && !now.ruling ? change(now) : now));
  const play = (move: string): void =>
    ifUnchanged((now) => ({
      ...withTurnEnded(now, mover, true),
      moves: [...now.moves, move],
    }));
  const rule = (winner: string, reason: string): void =>
    ifUnchanged((now) => ({ ...withTurnEnded(now, mover, false), ruling: { winner, reason } }));
  // The other side may move while a person is asked whether they mean it.
  const resign = (side: number): void =>
    update((now) => {
      if (now.result ?? now.ruling) return now;
      const ended = withTurnEnded(now, keyOf(now) === keyOf(game) ? mover : side, false);
      return { ...ended, ruling: { winner: info.sides[1 - side]!, reason: "resignation" } };
    });

  useEffect(() => {
    if (result && !game.imported)
      update((now) => (keyOf(now) === keyOf(game) ? { ...now, result, dead } : now));
  }, [JSON.stringify([result, dead])]);

  useTask(
    async (signal) => {
      if (mover < 0 || game.paused) return;
      const pass = forcedPass(head!, info);
      if (!pass && !machineToMove) return;
      if (pass) notify(`${sideName(info.name, head!.to_move)} has no move, and passes`);
      const choice = pass
        ? { move: pass, resigns: false }
        : askMachine(game, mover, ifUnchanged, signal);
      const [answer] = await Promise.all([choice, sleep(game.clock ? 0 : LEAST_THINKING_MS)]);
      if (signal.aborted) return;
      if (answer.resigns) resign(mover);
      else play(answer.move);
    },
    [keyOf(game), mover, game.paused],
  );

  const isUncharged = useCharges(game, update);
  const isAway = usePersonsClock(game, mover, ifUnchanged, () =>
    head!.sides[1 - mover]!.cannot_win
      ? rule("draw", "out of time, against too little to win")
      : rule(info.sides[1 - mover]!, "out of time"),
  );

  const people = game.seats.flatMap((seat, side) => (seat.player ? [] : [side]));
  const resigner = people.length === 1 ? people[0]! : Math.max(mover, 0);
  const undoTo = recent && !game.imported ? lastChoiceOfPerson(game, recent, info) : -1;
  // A finished game is a record, so play goes on in a copy.
  const undo = (): void =>
    result
      ? begin({ ...cutTo(game, undoTo), id: randomId() })
      : update((now) => cutTo(now, undoTo));
  const togglePause = (): void =>
    update((now) => ({ ...now, clock: now.clock && stopped(now.clock), paused: !now.paused }));
  const pause = game.paused && isLive ? "Paused" : undefined;
  return {
    game,
    head,
    mover,
    ownSide: people.length === 1 ? people[0]! : 0,
    isLive,
    waiting: (isAway || isUncharged) && isLive ? "The clocks stand" : pause,
    play: mover >= 0 && !machineToMove ? play : undefined,
    undo: undoTo >= 0 && !result?.reason.startsWith("out of time") ? undo : undefined,
    resign:
      isLive && people.length ? { side: resigner, confirm: () => resign(resigner) } : undefined,
    togglePause: isLive && !people.length ? togglePause : undefined,
    dispute: dead && !game.imported ? (cell) => update((now) => withDispute(now, cell)) : undefined,
  };
}
