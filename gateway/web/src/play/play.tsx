import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { AnalysisPanel } from "../analysis/panel";
import { marksOf, useAnalysis } from "../analysis/search";
import type { GameInfo, Position } from "../api";
import { call } from "../api";
import { Board } from "../board/board";
import type { Mark } from "../board/marks";
import { skinOf } from "../board/skins";
import { saveFile } from "../files";
import type { Game } from "../game";
import { keyOf } from "../game";
import { useShortcuts, useTask } from "../hooks";
import { notify } from "../notices";
import { useGameState } from "../states";
import { Dialog } from "../ui/dialog";
import { IconButton } from "../ui/icon";
import { MoveEntry } from "./move_entry";
import { MoveList, Stepper } from "./move_list";
import { PlayerBar } from "./player_bar";
import type { Session, Update } from "./session";
import { Status } from "./status";
import { useViewer } from "./viewer";

interface Props {
  game: Game;
  info: GameInfo;
  /** The longest that the gateway lets a search run. */
  mostSeconds: number;
  update: Update;
  session: Session;
}

/** The move that was found for this position, and the way to ask for one. */
function useHint(
  position: Position,
  info: GameInfo,
  mostSeconds: number,
): [string | undefined, () => void] {
  const key = keyOf(position);
  const [hint, setHint] = useState<{ key: string; move?: string }>();
  useTask(
    async (signal) => {
      if (hint?.key !== key || hint.move) return;
      const request = {
        position,
        player: info.players[0]!.name,
        seconds: Math.min(0.7, mostSeconds),
      };
      const { move, candidates } = await call("ChooseMove", request, signal);
      notify(`try ${candidates[0]!.label}`);
      setHint({ key, move });
    },
    [hint, key],
  );
  return [hint?.key === key ? hint.move : undefined, () => setHint({ key })];
}

export function Play({ game, info, mostSeconds, update, session }: Props): JSX.Element {
  const viewer = useViewer(game);
  const { now, shown: state } = useGameState(viewer.position, viewer.atHead ? game.disputed : []);
  const history =
    useGameState(viewer.line, viewer.fork === undefined ? game.disputed : []).shown?.history ?? [];
  const [analysing, setAnalysing] = useState(false);
  const analysis = useAnalysis(viewer.position, info, analysing && !!now && !now.end, mostSeconds);
  const [hint, askForHint] = useHint(viewer.position, info, mostSeconds);
  const [turnedId, setTurnedId] = useState<string>();
  const [resigning, setResigning] = useState(false);

  const { result } = session;
  const live = viewer.atHead && !result;
  const open = now && !now.end;
  const liveMove = session.personToMove ? session.play : undefined;
  const onMove = open ? (live ? liveMove : viewer.tryMove) : undefined;
  const passMove = now?.legal_moves.find((move) => move.to_cell === undefined);
  const pass = onMove && passMove && ((): void => onMove(passMove.move));
  const undo =
    session.undo &&
    ((): void => {
      session.undo!();
      viewer.follow();
    });
  const dispute = (cell: number): void =>
    update((old) => ({ ...old, disputed: [...old.disputed, cell] }));

  const { flips } = skinOf(info.name);
  const ownSide = game.seats[0]!.player && !game.seats[1]!.player ? 1 : 0;
  const bottom = turnedId === game.id ? 1 - ownSide : ownSide;
  const flip = flips
    ? (): void => setTurnedId(turnedId === game.id ? undefined : game.id)
    : undefined;
  const hinted =
    now?.legal_moves
      .filter(({ move }) => move === hint)
      .map((move): Mark => ({ move, kind: "hint" })) ?? [];
  const played = viewer.line.moves[viewer.ply];
  const marks = [...hinted, ...(now && analysis.news ? marksOf(analysis.news, now, played) : [])];

  useShortcuts({
    ArrowLeft: () => viewer.goTo(viewer.ply - 1),
    ArrowRight: () => viewer.goTo(viewer.ply + 1),
    Home: () => viewer.goTo(0),
    End: () => viewer.goTo(Infinity),
    a: () => setAnalysing(!analysing),
    f: flip,
    h: onMove && askForHint,
    p: pass ?? session.togglePause,
    u: undo,
  });

  const bar = (side: number, place: "top" | "bottom"): JSX.Element => (
    <PlayerBar {...{ game, info, state, side, place }} toMove={session.mover === side} />
  );
  return (
    <main class={analysing ? "play analysing" : "play"} aria-busy={!now}>
      {bar(1 - bottom, "top")}
      <div class="stage">
        {state && (
          <Board
            {...{ info, state, marks }}
            flipped={!!flips && bottom === 1}
            ownership={analysis.news?.ownership}
            onMove={onMove && (({ move }) => onMove(move))}
            onDispute={viewer.atHead && now?.end?.territory.length ? dispute : undefined}
          />
        )}
      </div>
      {bar(bottom, "bottom")}
      <section class="panel" aria-label="Game">
        <Status {...{ game, info, state, session, viewer }} />
        <MoveList info={info} moves={history} viewer={viewer} />
        <Stepper viewer={viewer} onFlip={flip} />
        <div class="actions">
          {session.togglePause ? (
            <IconButton
              icon={session.paused ? "play" : "pause"}
              label={session.paused ? "Go on" : "Pause"}
              shortcut="P"
              onClick={session.togglePause}
            />
          ) : (
            <IconButton icon="undo" label="Undo" shortcut="U" disabled={!undo} onClick={undo} />
          )}
          <IconButton
            icon="hint"
            label="Hint"
            shortcut="H"
            disabled={!onMove}
            onClick={askForHint}
          />
          {(info.komi !== undefined || pass) && (
            <IconButton icon="pass" label="Pass" shortcut="P" disabled={!pass} onClick={pass} />
          )}
          <IconButton
            icon="resign"
            label="Resign"
            disabled={!session.resign}
            onClick={() => setResigning(true)}
          />
          <IconButton
            icon="analyse"
            label="Analyse"
            shortcut="A"
            aria-pressed={analysing}
            onClick={() => setAnalysing(!analysing)}
          />
          <IconButton icon="save" label="Save" onClick={() => void saveFile(game, result)} />
        </div>
        <MoveEntry position={viewer.position} onMove={onMove} />
      </section>
      {analysing && (
        <AnalysisPanel {...{ info, analysis, viewer, history, state, played }} onMove={onMove} />
      )}
      {resigning && (
        <Dialog title="Resign this game?" onClose={() => setResigning(false)}>
          <button
            type="button"
            class="primary"
            onClick={() => {
              session.resign?.();
              setResigning(false);
            }}
          >
            Yes, resign
          </button>
        </Dialog>
      )}
    </main>
  );
}
