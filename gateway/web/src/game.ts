// A game as the page keeps it: who plays, the moves so far and the clocks.
import type { GameInfo, Position, RecordedGame } from "./api";
import { sideName } from "./words";

export interface Seat {
  name: string;
  /** The gateway's name for a machine; absent for a person. */
  player?: string;
  level?: string;
}

export interface Clock {
  /** For each side, in milliseconds, at the start of the turn. */
  left: number[];
  increment: number;
  /** When the turn began; absent while the clock stands. */
  since?: number;
}

export interface Result {
  winner: string;
  reason: string;
  margin?: number;
}

export interface Game extends Position {
  id: string;
  seats: Seat[];
  date: string;
  clock?: Clock;
  /** A result that the rules did not give. */
  ruling?: Result;
  disputed: number[];
  event: string;
  comments: Record<number, string>;
  /** It was opened from a file or a run, and no move has been added since. */
  imported?: boolean;
}

export interface FinishedGame extends Game {
  result: Result;
}

export function newGame(position: Position, seats: Seat[], clock?: Clock): Game {
  const id = `${Date.now()}-${Math.random().toString(36).slice(2)}`;
  const date = new Date().toLocaleDateString("sv");
  return { ...position, id, seats, date, clock, disputed: [], event: "", comments: {} };
}

export function fromRecord(record: RecordedGame, info: GameInfo): Game {
  const names = [record.first_player, record.second_player];
  const seats = info.sides.map((side, i) => ({ name: names[i] || sideName(info.name, side) }));
  const { date, event, comments, winner } = record;
  const ruling = winner ? { winner, reason: "" } : undefined;
  return { ...newGame(record.position!, seats), date, event, comments, ruling, imported: true };
}

export function toRecord(game: Game, result?: Result): RecordedGame {
  return {
    position: positionAt(game),
    first_player: game.seats[0]!.name,
    second_player: game.seats[1]!.name,
    winner: result?.winner ?? "",
    event: game.event,
    date: game.game === "chess" ? game.date.replaceAll("-", ".") : game.date,
    comments: game.comments,
  };
}

export function positionAt({ game, start, moves }: Position, ply = moves.length): Position {
  return { game, start, moves: moves.slice(0, ply) };
}

export function keyOf({ game, start, moves }: Position): string {
  return [game, start, ...moves].join("|");
}

export function timeLeft(clock: Clock, side: number, toMove: boolean): number {
  const spent = toMove && clock.since ? Date.now() - clock.since : 0;
  return Math.max(0, clock.left[side]! - spent);
}

export function stopClock(game: Game, mover: number): Game {
  const { clock } = game;
  if (!clock) return game;
  const left = clock.left.map((_, side) => timeLeft(clock, side, side === mover));
  return { ...game, clock: { left, increment: clock.increment } };
}

export function withMove(game: Game, move: string, mover: number): Game {
  const { clock } = stopClock(game, mover);
  const left = clock?.left.map((time, side) => time + (side === mover ? clock.increment : 0));
  return {
    ...game,
    moves: [...game.moves, move],
    clock: clock && { ...clock, left: left!, since: Date.now() },
    imported: false,
  };
}

export function cutTo(game: Game, ply: number): Game {
  const comments = Object.fromEntries(
    Object.entries(game.comments).filter(([at]) => Number(at) <= ply),
  );
  return { ...game, moves: game.moves.slice(0, ply), ruling: undefined, disputed: [], comments };
}

export function describeResult(game: string, { winner, reason, margin }: Result): [string, string] {
  const headline = winner === "draw" ? "Draw" : `${sideName(game, winner)} wins`;
  return [margin ? `${headline} by ${margin}` : headline, reason];
}
