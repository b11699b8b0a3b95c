import type { JSX } from "preact";

import type { GameInfo, GetStateResponse } from "../api";
import type { Game } from "../game";
import { describeResult } from "../game";
import { capital, sideName, titleOf } from "../words";
import type { Session } from "./session";
import type { Viewer } from "./viewer";

interface Props {
  game: Game;
  info: GameInfo;
  state?: GetStateResponse;
  session: Session;
  viewer: Viewer;
}

function words({ game, info, state, session, viewer }: Props): [string, string] {
  const result = viewer.fork === undefined ? session.result : state?.end;
  if (result) return describeResult(info.name, result);
  const about = [titleOf(info.name), game.event].filter(Boolean).join(" · ");
  if (!state) return ["", about];
  const side = sideName(info.name, state.to_move);
  const last = state.history.at(-1);
  const passed =
    last && last.to_cell === undefined ? `${sideName(info.name, last.side)} passed` : "";
  const detail = state.highlights.length ? "Check" : passed || about;
  if (session.paused) return ["Paused", detail];
  const thinks = viewer.atHead && game.seats[info.sides.indexOf(state.to_move)]!.player;
  return [thinks ? `${side} is thinking…` : `${side} to move`, detail];
}

export function Status(props: Props): JSX.Element {
  const { game, state, session, viewer } = props;
  const [headline, detail] = words(props);
  const comment = viewer.ply <= (viewer.fork ?? Infinity) ? game.comments[viewer.ply] : undefined;
  return (
    <div class={session.result && viewer.fork === undefined ? "status over" : "status"}>
      <p role="status">
        <strong>{headline}</strong> <small>{capital(detail)}</small>
        <span class="unseen">
          {state?.history.length ? ` Last move: ${state.history.at(-1)!.label}` : ""}
        </span>
      </p>
      {viewer.atHead && !!state?.end?.territory.length && (
        <small>Pick a group to mark it dead or alive.</small>
      )}
      {comment && <p class="comment">{comment}</p>}
      {viewer.fork !== undefined && (
        <button type="button" onClick={viewer.backToGame}>
          Back to the game
        </button>
      )}
    </div>
  );
}
