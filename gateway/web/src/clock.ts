// Notes how long each turn takes, and counts down between the gateway's answers. What a turn costs
// and earns is for the gateway to say. Times are in milliseconds.
import type { ChargeClockRequest, TimeControl, TimeLeft } from "./api";

/** A turn that is over. */
interface Turn {
  ply: number;
  side: number;
  spent: number;
  moved: boolean;
}

export interface Clock {
  /** Each side's main time at the start of its turn. */
  left: number[];
  increment: number;
  /** Byo-yomi: how many periods each side has, and how long one is. */
  periods?: number[];
  period?: number;
  /** When it was last started; absent while it stands. */
  since?: number;
  /** How much of this turn had gone by then. */
  used?: number;
  /** The turns that the gateway has not charged yet, oldest first. */
  due?: Turn[];
  /** The mover's time before each move that has been charged. */
  earlier?: { ply: number; side: number; left: TimeLeft }[];
}

export function clockFor(control: TimeControl, sides: TimeLeft[]): Clock {
  return {
    left: sides.map(({ seconds }) => 1000 * seconds),
    increment: 1000 * control.increment_seconds,
    periods: sides.map(({ periods }) => periods),
    period: 1000 * control.period_seconds,
  };
}

function spent({ since, used = 0 }: Clock, now = Date.now()): number {
  return used + (since ? Math.max(0, now - since) : 0);
}

function leftOf(clock: Clock, side: number): TimeLeft {
  return { seconds: clock.left[side]! / 1000, periods: clock.periods?.[side] ?? 0 };
}

function withLeft(clock: Clock, side: number, { seconds, periods }: TimeLeft): Clock {
  return {
    ...clock,
    left: clock.left.with(side, 1000 * seconds),
    periods: clock.periods?.with(side, periods),
  };
}

/** Until the side to move has counted down to zero. */
export function allowance(clock: Clock, side: number): number {
  const all = clock.left[side]! + (clock.periods?.[side] ?? 0) * (clock.period ?? 0);
  return Math.max(0, all - spent(clock));
}

/** What a side's clock shows: its main time, or else what is left of its current period. */
export function reading(
  clock: Clock,
  side: number,
  toMove: boolean,
): { time: number; periods: number; overtime: boolean } {
  const due = clock.due?.find((turn) => turn.side === side)?.spent ?? 0;
  const time = clock.left[side]! - due - (toMove ? spent(clock) : 0);
  const periods = clock.periods?.[side] ?? 0;
  if (time > 0 || !periods) return { time: Math.max(0, time), periods, overtime: false };
  const left = Math.max(0, periods - Math.floor(-time / clock.period!));
  return { time: left && clock.period! - (-time % clock.period!), periods: left, overtime: true };
}

export function stopped(clock: Clock, at = Date.now()): Clock {
  return { ...clock, used: spent(clock, at), since: undefined };
}

/**
 * The next turn's clock stands until it is started. A move is never late: a flag falls only once
 * the gateway is known to have been there.
 */
export function afterTurn(clock: Clock, turn: Omit<Turn, "spent">): Clock {
  const fresh = { ...clock, used: 0, since: undefined };
  const most = turn.moved ? Math.max(0, allowance(fresh, turn.side) - 1) : Infinity;
  const ended = { ...turn, spent: Math.min(spent(clock), most) };
  return { ...fresh, due: [...(clock.due ?? []), ended] };
}

/** Asks for the oldest turn that is due. */
export function chargeRequest(clock: Clock): ChargeClockRequest {
  const { side, spent, moved } = clock.due![0]!;
  const left = leftOf(clock, side);
  const time_control = {
    // A turn's charge does not depend on the time that the game began with.
    main_seconds: 1,
    increment_seconds: clock.increment / 1000,
    periods: left.periods,
    period_seconds: left.periods && clock.period! / 1000,
  };
  return { time_control, left, spent_seconds: spent / 1000, moved };
}

/** With the answer to that. */
export function charged(clock: Clock, left: TimeLeft): Clock {
  const [{ ply, side }, ...due] = clock.due as [Turn, ...Turn[]];
  const earlier = [...(clock.earlier ?? []), { ply, side, left: leftOf(clock, side) }];
  return { ...withLeft(clock, side, left), due, earlier };
}

/** As it stood when the move after `ply` others was due. */
export function setBack(clock: Clock, ply: number): Clock {
  const stays = (turn: { ply: number }): boolean => turn.ply < ply;
  const { due = [], earlier = [] } = clock;
  const restored = earlier
    .filter((turn) => !stays(turn))
    .reduceRight((now, { side, left }) => withLeft(now, side, left), clock);
  const kept = { due: due.filter(stays), earlier: earlier.filter(stays) };
  return { ...restored, ...kept, used: 0, since: undefined };
}
