import type { JSX } from "preact";

import type { GameInfo, GetStateResponse } from "../api";
import type { Result } from "../game";
import { describeResult, positionAt } from "../game";
import { describeSetup } from "../setup/go";
import { useGameState } from "../states";
import { capital, sideName, titleOf } from "../words";
import type { Session } from "./session";
import type { Viewer } from "./viewer";

interface Props {
  info: GameInfo;
  state?: GetStateResponse;
  session: Session;
  viewer: Viewer;
}

/** The ending of the position on the board. A file's own margin counts over the gateway's. */
function resultAt({ state, session: { game, isLive }, viewer }: Props): Result | undefined {
  if (!viewer.atHead)
    return !isLive && viewer.ply > (viewer.fork ?? Infinity) ? state?.end : undefined;
  if (isLive || !game.result || viewer.nodes[viewer.ply]!.fault) return undefined;
  const { reason, margin = game.result.margin } = viewer.tree.record ?? {};
  return { ...game.result, reason: reason || game.result.reason, margin };
}

function words({ info, state, session, viewer }: Props, about: string): [string, string] {
  if (!state) return ["", about];
  const side = sideName(info.name, state.to_move);
  const last = state.history.at(-1);
  const passed =
    last && last.to_cell === undefined ? `${sideName(info.name, last.side)} passed` : "";
  const detail = state.highlights.length ? "Check" : passed || about;
  if (session.waiting && viewer.atHead)
    return [session.waiting, state.end ? describeResult(info.name, state.end)[0] : detail];
  if (session.isLive && !viewer.atHead) {
    const isVariation = viewer.ply > (viewer.fork ?? Infinity);
    return [
      isVariation ? "A variation" : "An earlier position",
      "Moves here are not played in the game",
    ];
  }
  const thinks = viewer.atHead && session.game.seats[session.mover]?.player;
  return [thinks ? `${side} is thinking…` : `${side} to move`, detail];
}

export function Status(props: Props): JSX.Element {
  const { info, session, viewer } = props;
  const { game } = session;
  const start = useGameState(positionAt(game, 0)).now;
  const setup = start && info.komi !== undefined ? describeSetup(start, info) : [];
  const about = [titleOf(info.name), ...setup, game.event].filter(Boolean).join(" · ");
  const result = resultAt(props);
  const [headline, detail] = result ? describeResult(info.name, result) : words(props, about);
  const last = props.state?.history.at(-1);
  const { fault } = viewer.nodes[viewer.ply]!;
  const isAway = session.isLive ? !viewer.atHead : viewer.fork !== undefined;
  return (
    <div class={result ? "status over" : "status"}>
      <p role="status">
        <strong>{headline}</strong> <small>{capital(detail)}</small>
        <span class="unseen">{last ? ` Last move: ${last.label}` : ""}</span>
      </p>
      {viewer.atHead && session.dispute && <small>Pick a group to mark it dead or alive.</small>}
      {fault && <small class="fault">The file goes on, but cannot be followed: {fault}.</small>}
      {isAway && (
        <div class="fields">
          <button
            type="button"
            class={session.isLive ? "primary" : undefined}
            onClick={() => viewer.goToGame(session.isLive ? undefined : viewer.fork)}
          >
            Back to the game
          </button>
          {viewer.removeVariation && (
            <button type="button" onClick={viewer.removeVariation}>
              Remove variation
            </button>
          )}
        </div>
      )}
    </div>
  );
}
