// Gives the gateway a copy of each game that this browser runs.
import type { HostedGame } from "../api";
import { call, Refusal } from "../api";
import { keyOf, positionAt } from "../game";
import { sleep, useTask } from "../hooks";
import { hashOf } from "../words";
import type { Entry } from "./library";
import { changeEntry, secret, useEntries } from "./library";

const PAUSE_MS = 700;
const RETRY_MS = 10_000;

function versionOf(game: Entry): string {
  return hashOf(JSON.stringify([keyOf(game), game.result, game.dead]));
}

function asHosted(game: Entry): Partial<HostedGame> {
  const { id, date, result, dead } = game;
  return {
    id,
    date,
    position: positionAt(game),
    seats: game.seats.map(({ name }) => ({ name })) as HostedGame["seats"],
    time_control: game.control,
    end: result as HostedGame["end"],
    dead: dead && { cells: dead },
  };
}

/** The browser's own copy is whole, so a failure here is no reason to trouble anyone. */
async function upload(game: Entry, signal: AbortSignal): Promise<void> {
  for (; !signal.aborted; await sleep(RETRY_MS)) {
    try {
      await call("KeepGame", { secret: secret(), game: asHosted(game) }, signal);
      return changeEntry(game.id, { uploaded: versionOf(game) });
    } catch (error) {
      if (!(error instanceof Refusal && error.passes)) return;
    }
  }
}

export function useUploads(wanted: boolean): void {
  const due = useEntries().filter(
    (game) =>
      !game.imported && !game.removed && game.moves.length && game.uploaded !== versionOf(game),
  );
  // The oldest go first, so that the gateway lists them in the same order.
  const newest = due[0];
  useTask(
    async (signal) => {
      await sleep(newest?.result ? 0 : PAUSE_MS);
      for (const game of wanted ? due.toReversed() : []) await upload(game, signal);
    },
    [wanted, newest && newest.id + versionOf(newest)],
  );
}
