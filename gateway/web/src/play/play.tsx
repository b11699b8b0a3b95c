// One game's screen: the board, the players, the moves, and any analysis.
import type { ComponentChildren, JSX } from "preact";

import { ReviewGraph } from "../analysis/graph";
import { AnalysisPanel } from "../analysis/panel";
import { useReview } from "../analysis/review";
import { marksOf, useAnalysis } from "../analysis/search";
import type { GameInfo, MoveInfo } from "../api";
import { Board } from "../board/board";
import type { Mark } from "../board/marks";
import { skinOf } from "../board/skins";
import { keyOf, positionAt } from "../game";
import { useShortcuts } from "../hooks";
import { useGameState } from "../states";
import { useStored } from "../storage";
import type { Toggle } from "./actions";
import { Actions } from "./actions";
import { Comments } from "./comments";
import { useHint } from "./hint";
import { MoveEntry } from "./move_entry";
import { MoveList, Stepper } from "./move_list";
import { PlayerBar } from "./player_bar";
import type { Session } from "./session";
import { Status } from "./status";
import { useViewer } from "./viewer";

interface Props {
  info: GameInfo;
  /** The longest that the gateway lets a search run. */
  mostSeconds: number;
  session: Session;
  /** Whether the machine's help is kept from this person for now. */
  unaided?: boolean;
  /** They go under the status. */
  children?: ComponentChildren;
}

const NO_MOVES: MoveInfo[] = [];

function useToggle(name: string, id: string): Toggle {
  const [on, change] = useStored(`${name}.${id}`, false, sessionStorage);
  return { on, toggle: () => change((old) => !old) };
}

export function Play({ info, mostSeconds, session, unaided, children }: Props): JSX.Element {
  const { game } = session;
  const marking =
    game.dead && !game.disputed.length ? { dead: game.dead } : { disputed: game.disputed };
  const head = useGameState(positionAt(game), marking).shown;
  const viewer = useViewer(game, head?.history ?? NO_MOVES);
  const isCounted = viewer.atHead && keyOf(viewer.position) === keyOf(game);
  const { now, shown: state } = useGameState(viewer.position, isCounted ? marking : {});
  const [analysing, noting, turned] = [
    useToggle("analysing", game.id),
    useToggle("noting", game.id),
    useToggle("turned", game.id),
  ];
  const analyses = analysing.on && !unaided;
  const analysis = useAnalysis(viewer.position, info, analyses && !!now && !now.end, mostSeconds);
  const review = useReview({ game, viewer, player: analysis.player, wanted: analyses });
  const [hint, askForHint] = useHint(viewer.position, info, mostSeconds);

  const { play } = session;
  const playLive =
    play &&
    (({ move }: MoveInfo): void => {
      play(move);
      viewer.goToGame();
    });
  const mover =
    viewer.atHead && session.isLive ? playLive : (move: MoveInfo): void => viewer.tryMove(move);
  const onMove = now && !now.end && viewer.isReady ? mover : undefined;
  const passMove = now?.legal_moves.find((move) => move.to_cell === undefined);
  const undo =
    session.undo &&
    ((): void => {
      session.undo!();
      viewer.goToGame();
    });

  const { flips } = skinOf(info.name);
  const bottom = turned.on ? 1 - session.ownSide : session.ownSide;
  const flip = flips ? turned.toggle : undefined;
  const hinted =
    now?.legal_moves
      .filter(({ move }) => move === hint)
      .map((move): Mark => ({ move, kind: "hint" })) ?? [];
  const next = viewer.nodes[viewer.ply + 1];
  const played = next?.move && next.start === undefined ? next : undefined;
  // The answer stays hidden while a mistake is being tried again.
  const news = review.retry ? undefined : analysis.news;
  const marks = [
    ...hinted,
    ...(now && news ? marksOf(news, now, played?.move, review.ofLine[viewer.ply]) : []),
  ];

  useShortcuts({
    ArrowLeft: () => viewer.goTo(viewer.ply - 1),
    ArrowRight: () => viewer.goTo(viewer.ply + 1),
    Home: () => viewer.goTo(0),
    End: () => viewer.goTo(Infinity),
    f: flip,
  });

  const bar = (side: number, place: "top" | "bottom"): JSX.Element => (
    <PlayerBar {...{ game, info, state, side, place }} toMove={session.mover === side} />
  );
  return (
    <main class={analyses ? "play analysing" : "play"} aria-busy={!now || !viewer.isReady}>
      {bar(1 - bottom, "top")}
      <div class={session.isLive && !viewer.atHead ? "stage aside" : "stage"}>
        {state && (
          <Board
            {...{ info, state, marks, onMove }}
            flipped={!!flips && bottom === 1}
            ownership={news?.ownership}
            onDispute={viewer.atHead ? session.dispute : undefined}
          />
        )}
      </div>
      {bar(bottom, "bottom")}
      <section class="panel" aria-label="Game">
        <Status {...{ info, state, session, viewer }} />
        {children}
        <MoveList {...{ game, info, viewer }} verdicts={review.ofLine} />
        <Comments viewer={viewer} editing={noting.on && !session.isLive} />
        <Stepper viewer={viewer} onFlip={flip} />
        <Actions
          {...{ info, session, undo, noting }}
          pass={onMove && passMove && (() => onMove(passMove))}
          hint={onMove && !unaided ? askForHint : undefined}
          analysing={unaided ? undefined : analysing}
        />
        <MoveEntry position={viewer.position} onMove={onMove} />
      </section>
      {analyses && <ReviewGraph {...{ info, review, viewer }} />}
      {analyses && (
        <AnalysisPanel {...{ game, info, analysis, review, viewer, state, played, onMove }} />
      )}
    </main>
  );
}
