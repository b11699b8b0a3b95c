import type { GameInfo, HostedGame } from "../api";
import type { Clock } from "../clock";
import { clockFor } from "../clock";
import type { Game } from "../game";

/** `received` is when the gateway said so, by this browser's clock. */
function clockOf(hosted: HostedGame, received: number): Clock | undefined {
  const { time_control: control, seats, running, turn_seconds } = hosted;
  const since = running ? received - 1000 * turn_seconds : undefined;
  return control && { ...clockFor(control, seats), since };
}

export function fromHosted(hosted: HostedGame, info: GameInfo, received = Date.now()): Game {
  const { id, position, date, end, dead } = hosted;
  const seats = hosted.seats.map(({ name, open }) => ({
    name: open ? "Open seat" : name || "Guest",
  }));
  return {
    ...position!,
    id,
    seats,
    date,
    control: hosted.time_control,
    clock: clockOf(hosted, received),
    result: end && { winner: end.winner, reason: end.reason, margin: end.margin },
    dead: info.komi === undefined ? undefined : dead?.cells,
    disputed: [],
    event: "",
    comments: {},
  };
}
