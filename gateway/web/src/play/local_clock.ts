// Runs the clock of a game in this browser, so that nobody loses for an outage.
import { useState } from "preact/hooks";

import { call } from "../api";
import type { Clock } from "../clock";
import { allowance, charged, chargeRequest, stopped } from "../clock";
import type { Game } from "../game";
import { keyOf } from "../game";
import { sleep, useTask } from "../hooks";
import type { Change } from "../storage";

const CHECK_MS = 2000;

export function changeClock(update: Change<Game>, change: (clock: Clock) => Clock): void {
  update((game) => ({ ...game, clock: game.clock && change(game.clock) }));
}

/** Has the gateway charge each turn that is over. Returns whether it is away. */
export function useCharges({ clock }: Game, update: Change<Game>): boolean {
  const [isAway, setAway] = useState(false);
  const oldest = (each?: Clock): string | undefined => JSON.stringify(each?.due?.[0]);
  useTask(
    async (signal) => {
      if (!oldest(clock)) return setAway(false);
      try {
        const { left } = await call("ChargeClock", chargeRequest(clock!), signal);
        // Another tab may have been quicker.
        changeClock(update, (now) => (oldest(now) === oldest(clock) ? charged(now, left!) : now));
      } catch (error) {
        setAway(!signal.aborted);
        throw error;
      }
    },
    [oldest(clock)],
  );
  return isAway;
}

/**
 * Runs a person's clock. No move can be made without the gateway, so it is asked before the clock
 * starts, now and then, and before a flag falls. If it does not answer, the clock is set back to
 * when it last did. Returns whether it is away.
 */
export function usePersonsClock(
  game: Game,
  mover: number,
  update: Change<Game>,
  onFlag: () => void,
): boolean {
  const [isAway, setAway] = useState(false);
  const { clock } = game;
  const runs =
    mover >= 0 &&
    !game.seats[mover]!.player &&
    game.moves.length > 0 &&
    !!clock &&
    !clock.due?.length;
  useTask(
    async (signal, recovered) => {
      if (!runs) return setAway(false);
      for (let heard = Date.now(); !signal.aborted; heard = Date.now()) {
        if (clock.since) await sleep(Math.min(CHECK_MS, allowance(clock, mover)));
        try {
          await call("ListModels", {}, signal);
        } catch (error) {
          if (signal.aborted) return;
          setAway(true);
          if (clock.since) changeClock(update, (now) => stopped(now, heard));
          throw error;
        }
        if (signal.aborted) return;
        recovered();
        setAway(false);
        if (!clock.since) return changeClock(update, (now) => ({ ...now, since: Date.now() }));
        if (allowance(clock, mover) === 0) return onFlag();
      }
    },
    [runs, keyOf(game), mover, clock?.since],
  );
  return isAway;
}
