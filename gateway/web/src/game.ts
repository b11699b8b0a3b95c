// A game as the page shows it: who plays, the moves so far and the clocks.
import type { GameInfo, Position, RecordedGame, TimeControl } from "./api";
import type { Clock } from "./clock";
import { clockFor } from "./clock";
import { sideName } from "./words";

export interface Seat {
  name: string;
  /** The gateway's name for a machine; absent for a person. */
  player?: string;
  level?: string;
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
  control?: TimeControl;
  clock?: Clock;
  paused?: boolean;
  /** A result that the rules did not give. */
  ruling?: Result;
  /** How it ended, by a ruling or by the rules. */
  result?: Result;
  /** Go: the cells whose chains were marked against the gateway's judgement. */
  disputed: number[];
  /** Go: the dead stones, where they have been settled. */
  dead?: number[];
  event: string;
  comments: Record<number, string>;
  /** It was opened from a file or a run. Its moves never change. */
  imported?: boolean;
  /** Its text in that file. */
  source?: string;
}

/** Whoever knows a game's id may watch it, so it must not be guessed. */
export function randomId(bytes = 10): string {
  const numbers = crypto.getRandomValues(new Uint8Array(bytes));
  return Array.from(numbers, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export function newGame(position: Position, seats: Seat[], control?: TimeControl): Game {
  const full = control && { seconds: control.main_seconds, periods: control.periods };
  const clock = control && clockFor(control, [full!, full!]);
  const date = new Date().toLocaleDateString("sv");
  return {
    ...position,
    id: randomId(),
    seats,
    date,
    control,
    clock,
    disputed: [],
    event: "",
    comments: {},
  };
}

export function fromRecord(record: RecordedGame, info: GameInfo): Game {
  const names = [record.first_player, record.second_player];
  const seats = info.sides.map((side, i) => ({ name: names[i] || sideName(info.name, side) }));
  const { date, event, comments, winner, source } = record;
  const ruling = winner ? { winner, reason: "" } : undefined;
  const details = { date, event, comments, ruling, source };
  return { ...newGame(record.position!, seats), ...details, imported: true };
}

export function toRecord(game: Game): Partial<RecordedGame> {
  const result = game.result ?? game.ruling;
  return {
    position: positionAt(game),
    first_player: game.seats[0]!.name,
    second_player: game.seats[1]!.name,
    winner: result?.winner,
    reason: result?.reason,
    margin: result?.margin,
    event: game.event,
    date: game.date,
    time_control: game.control,
    comments: game.comments,
  };
}

export function positionAt({ game, start, moves }: Position, ply = moves.length): Position {
  return { game, start, moves: moves.slice(0, ply) };
}

export function keyOf({ game, start, moves }: Position): string {
  return [game, start, ...moves].join("|");
}

/** How many plies of chess come before the start, by its FEN; 0 in other games. */
export function pliesBefore({ game, start }: Position): number {
  const [, turn, , , , number] = start.trim().split(/\s+/);
  return game === "chess" ? 2 * ((Number(number) || 1) - 1) + Number(turn === "b") : 0;
}

/** In chess, a move is one by each side. */
export function lengthOf(position: Position): number {
  const plies = position.moves.length;
  return position.game === "chess" && plies
    ? Math.ceil((plies + (pliesBefore(position) % 2)) / 2)
    : plies;
}

/** The number that people give the move after `ply` others, such as "12…" for Black's in chess. */
export function numberOf(position: Position, ply: number): string {
  if (position.game !== "chess") return `${ply + 1}.`;
  const plies = pliesBefore(position) + ply;
  return `${Math.floor(plies / 2) + 1}${plies % 2 ? "…" : "."}`;
}

export function describeResult(game: string, { winner, reason, margin }: Result): [string, string] {
  if (!winner) return ["Cancelled", ""];
  const headline = winner === "draw" ? "Draw" : `${sideName(game, winner)} wins`;
  return [margin ? `${headline} by ${margin}` : headline, reason];
}
