// What the dialog for a new game asks, and the game that comes of it.
import type { GameInfo, ListGamesResponse, PlayerInfo, TimeControl } from "../api";
import type { Game, Seat } from "../game";
import { newGame } from "../game";
import { sideName } from "../words";

export interface Machine {
  player: string;
  level: string;
}

export interface Plan {
  game: string;
  mode: "machine" | "friend" | "people" | "machines";
  /** The person's side against a machine or a friend: "0", "1" or "random". */
  side: string;
  machines: [Machine, Machine];
  /** "MINUTES+SECONDS" with an increment, "MINUTES+PERIODS×SECONDS" with byo-yomi, or empty. */
  clock: string;
  start: string;
}

export function usualPlan({ games }: ListGamesResponse): Plan {
  const withModel = games.filter(({ players }) =>
    players.some(({ name }) => name.startsWith("net:")),
  );
  const game = withModel.find(({ name }) => name === "chess") ?? withModel[0] ?? games[0]!;
  const machine = { player: "", level: "medium" };
  return {
    game: game.name,
    mode: "machine",
    side: "0",
    machines: [machine, machine],
    clock: "",
    start: "",
  };
}

/** A player that this game lacks gives way to its first. */
export function playerFor(machine: Machine, info: GameInfo): PlayerInfo {
  return info.players.find(({ name }) => name === machine.player) ?? info.players[0]!;
}

function machineSeat(machine: Machine, info: GameInfo): Seat {
  const { name, description, levels } = playerFor(machine, info);
  return {
    name: levels.length ? `${description}, ${machine.level}` : description,
    player: name,
    level: machine.level,
  };
}

function seatsFor(plan: Plan, info: GameInfo): Seat[] {
  if (plan.mode === "people")
    return info.sides.map((side) => ({ name: sideName(info.name, side) }));
  if (plan.mode === "machines") return plan.machines.map((machine) => machineSeat(machine, info));
  const seats = [{ name: "You" }, machineSeat(plan.machines[0], info)];
  return (plan.side === "random" ? Math.random() < 0.5 : plan.side === "0")
    ? seats
    : seats.reverse();
}

export function timeControlOf({ clock }: Plan): TimeControl | undefined {
  const [minutes, extra = 0, period] = clock.split(/[+×]/).map(Number);
  if (!minutes) return undefined;
  return {
    main_seconds: 60 * minutes,
    increment_seconds: period ? 0 : extra,
    periods: period ? extra : 0,
    period_seconds: period ?? 0,
  };
}

export function gameFrom(plan: Plan, info: GameInfo): Game {
  return newGame(
    { game: info.name, start: plan.start.trim(), moves: [] },
    seatsFor(plan, info),
    timeControlOf(plan),
  );
}
