// A game that the gateway keeps, for its players and for watchers.
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";

import type { GameInfo, HostedGame } from "../api";
import { positionAt } from "../game";
import { Play } from "../play/play";
import type { Session } from "../play/session";
import { useGameState } from "../states";
import { Controls } from "./controls";
import { fromHosted } from "./game";
import type { Action, Link } from "./link";
import { useLink } from "./link";

function waitingFor(hosted: HostedGame, link: Link): string | undefined {
  if (hosted.end) return undefined;
  if (link.isLost) return "Reconnecting…";
  if (hosted.seats.some(({ open }) => open)) return "Waiting for an opponent";
  return hosted.dead && "Agree on the dead stones";
}

function useSession(link: Link, info: GameInfo): Session {
  const { hosted, received } = link.known!;
  const game = fromHosted(hosted, info, received);
  const { now: head } = useGameState(positionAt(game), { dead: game.dead });
  const isLive = !hosted.end && !hosted.unrefereed;
  const ownSide = info.sides.indexOf(link.side);
  const toMove = hosted.running || (isLive && !hosted.dead ? head?.to_move : undefined);
  const act = isLive ? link.act : undefined;
  const doing = (action: Action): (() => void) | undefined => act && (() => act(action));
  const hasMoved = head?.history.some(({ side }) => side === link.side);
  return {
    game,
    head,
    mover: info.sides.indexOf(toMove ?? ""),
    ownSide: Math.max(ownSide, 0),
    isLive,
    waiting: waitingFor(hosted, link),
    play: act && head && toMove === link.side ? (move) => act({ move }) : undefined,
    undo: hasMoved && !hosted.offer ? doing({ offer: "OFFER_KIND_TAKE_BACK" }) : undefined,
    resign: act && { side: ownSide, confirm: doing({ resign: true })! },
    dispute: act && hosted.dead ? (cell) => act({ toggle_dead: cell }) : undefined,
  };
}

interface Props {
  id: string;
  infoOf: (game: string) => GameInfo | undefined;
  mostSeconds: number;
}

function Table({
  link,
  info,
  mostSeconds,
}: {
  link: Link;
  info: GameInfo;
  mostSeconds: number;
}): JSX.Element {
  const { hosted } = link.known!;
  const session = useSession(link, info);
  // Only a rematch that is agreed now takes the players along, so that the old game can be studied.
  const wasAgreed = useRef(!!hosted.rematch);
  useEffect(() => {
    if (hosted.rematch && link.side && !wasAgreed.current) location.hash = `game/${hosted.rematch}`;
  }, [hosted.rematch]);
  return (
    <Play {...{ info, mostSeconds, session }} unaided={session.isLive && !!link.side}>
      {!hosted.unrefereed && <Controls {...{ hosted, info, link }} />}
    </Play>
  );
}

export function HostedGameView({ id, infoOf, mostSeconds }: Props): JSX.Element {
  const link = useLink(id);
  const info = link.known && infoOf(link.known.hosted.position!.game);
  if (info) return <Table {...{ link, info, mostSeconds }} />;
  const isMissing = link.isMissing || !!link.known;
  return (
    <main class="page" aria-busy={!isMissing}>
      <p>
        {isMissing
          ? "Neither this browser nor this gateway has a game at this address."
          : "Opening the game…"}
      </p>
    </main>
  );
}
