// The connection to a game that the gateway keeps. It catches up by itself after any break.
import { useRef, useState } from "preact/hooks";

import type { ActRequest, HostedGame } from "../api";
import { call, messageOf, Refusal, watch } from "../api";
import { secret } from "../games/library";
import { useTask } from "../hooks";
import { notify } from "../notices";
import { read } from "../storage";

export type Action = Partial<Omit<ActRequest, "id" | "secret" | "turn">>;

export interface Link {
  /** The newest that the gateway has told, and when it did. */
  known?: { hosted: HostedGame; received: number };
  /** The name of this browser's side; empty for a watcher. */
  side: string;
  /** Whether the connection is broken. */
  isLost: boolean;
  isMissing: boolean;
  /** Absent while an action is on its way. */
  act?: (action: Action) => void;
}

export function useLink(id: string): Link {
  const [known, setKnown] = useState<Link["known"]>();
  const [side, setSide] = useState("");
  const [isLost, setLost] = useState(false);
  const [isMissing, setMissing] = useState(false);
  const [pending, setPending] = useState<Partial<ActRequest>>();
  // An answer and the stream may overtake each other.
  const revision = useRef(0);
  const learn = (hosted: HostedGame): void => {
    if (hosted.revision < revision.current) return;
    revision.current = hosted.revision;
    setKnown({ hosted, received: Date.now() });
  };

  useTask(async (signal, recovered) => {
    const identity = { id, secret: secret() };
    try {
      const seen = revision.current;
      const joined = await call("JoinGame", { ...identity, name: read<string>("name") }, signal);
      setSide(joined.side);
      if (joined.game!.revision < seen) {
        notify("the gateway’s store has lost this game’s last changes");
        revision.current = 0;
      }
      learn(joined.game!);
      await watch(identity, signal, (hosted) => {
        recovered();
        setLost(false);
        learn(hosted);
      });
    } catch (error) {
      if (error instanceof Refusal && [400, 404].includes(error.status)) return setMissing(true);
      setLost(true);
      throw error;
    }
  }, []);

  // An action is sent until it is answered. The turn that it names makes a repeat harmless.
  useTask(
    async (signal) => {
      if (!pending) return;
      try {
        learn((await call("Act", pending, signal)).game!);
      } catch (error) {
        if (!(error instanceof Refusal) || error.passes) throw error;
        notify(messageOf(error));
      }
      setPending(undefined);
    },
    [pending],
  );

  const act = (action: Action): void =>
    setPending({ ...action, id, secret: secret(), turn: known!.hosted.turn });
  return { known, side, isLost, isMissing, act: side && !pending ? act : undefined };
}
