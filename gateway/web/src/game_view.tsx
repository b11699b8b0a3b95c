// What is at a game's address: one of this browser's, or else one that the gateway keeps.
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";

import type { GameInfo } from "./api";
import type { Game } from "./game";
import { keyOf } from "./game";
import type { Entry } from "./games/library";
import { keyFor } from "./games/library";
import { HostedGameView } from "./hosted/hosted_game";
import { useLocalSession } from "./play/local_session";
import { Play } from "./play/play";
import type { Change } from "./storage";
import { save, useStored } from "./storage";

interface Props {
  id: string;
  infoOf: (game: string) => GameInfo | undefined;
  mostSeconds: number;
}

function LocalGame(props: {
  game: Game;
  info: GameInfo;
  update: Change<Game>;
  mostSeconds: number;
}): JSX.Element {
  const { game, info, update, mostSeconds } = props;
  return <Play {...{ info, mostSeconds }} session={useLocalSession(game, info, update)} />;
}

export function GameView(props: Props): JSX.Element {
  const { id, infoOf, mostSeconds } = props;
  const [game, change] = useStored<Entry | undefined>(keyFor(id), undefined);
  useLayoutEffect(() => {
    for (const area of [localStorage, sessionStorage]) save("last", id, area);
  }, []);
  const info = game && infoOf(game.game);
  if (!info) return <HostedGameView {...props} />;
  // A game that is played on is back in the list.
  const update: Change<Game> = (how) =>
    change((old) => {
      const next = old && { ...old, ...how(old) };
      return next && keyOf(next) !== keyOf(old) ? { ...next, removed: undefined } : next;
    });
  return <LocalGame {...{ game, info, update, mostSeconds }} />;
}
