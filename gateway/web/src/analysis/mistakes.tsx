import type { JSX } from "preact";

import type { GameInfo } from "../api";
import type { Game } from "../game";
import { numberOf } from "../game";
import type { Viewer } from "../play/viewer";
import { capital, percent, sideName } from "../words";
import type { Review } from "./review";
import type { Verdict } from "./verdicts";
import { accuracyOf, GLYPHS, worstFirst } from "./verdicts";

interface Props {
  game: Game;
  info: GameInfo;
  review: Review;
  viewer: Viewer;
}

function costOf({ cost, points }: Verdict): string {
  return percent(cost) + (points === undefined ? "" : `, ${points.toFixed(1)} points`);
}

/** Each side's accuracy, and the game's mistakes with the dearest first. */
export function Mistakes({ game, info, review, viewer }: Props): JSX.Element {
  const verdicts = review.ofGame;
  const mistakes = verdicts.filter(({ severity }) => severity).sort(worstFirst);
  const isDone = verdicts.length === review.moves;
  const show = (ply: number, retry: boolean): void => {
    review.setRetry(retry ? ply : undefined);
    viewer.goToGame(ply);
  };
  return (
    <section class="mistakes" aria-label="Mistakes" aria-busy={!isDone}>
      <dl class="accuracy">
        {info.sides.map((side) => {
          const own = verdicts.filter(({ move }) => move.side === side);
          return (
            <div key={side}>
              <dt>{sideName(info.name, side)}’s accuracy</dt>
              <dd>{own.length ? percent(accuracyOf(own)) : "–"}</dd>
            </div>
          );
        })}
      </dl>
      {!isDone && (
        <small>
          Reviewing move {verdicts.length + 1} of {review.moves}…
        </small>
      )}
      {isDone && !mistakes.length && <small>The review found no mistake.</small>}
      <ol>
        {mistakes.map((verdict) => (
          <li key={verdict.ply}>
            <button type="button" class="quiet" onClick={() => show(verdict.ply, false)}>
              <strong class={verdict.severity}>
                {numberOf(game, verdict.move.ply - 1)} {verdict.move.label}
                {GLYPHS[verdict.severity]}
              </strong>
              <small>
                {sideName(info.name, verdict.move.side!)} lost {costOf(verdict)}
              </small>
            </button>
            <button type="button" onClick={() => show(verdict.ply, true)}>
              Retry
            </button>
          </li>
        ))}
      </ol>
    </section>
  );
}

function feedback(retry: Verdict, attempt?: Verdict): string {
  if (!attempt) return "Thinking about that…";
  const { label } = attempt.move;
  if (label === retry.move.label) return `${label} is the move that was played.`;
  if (attempt.severity) return `${label} still loses ${costOf(attempt)}.`;
  return `${label} is ${label === retry.best ? "the best move" : "good"}.`;
}

/** Takes the place of the top moves while a mistake is tried again. */
export function Retry({ info, review, viewer }: Omit<Props, "game">): JSX.Element {
  const retry = review.retry!;
  const hasTried = viewer.ply > retry.ply;
  const end = (): void => {
    review.setRetry();
    viewer.goToGame(retry.ply);
  };
  return (
    <section class="retry" aria-label="Retry" aria-live="polite">
      <p>
        {capital(retry.severity)}: {retry.move.label} lost {costOf(retry)}.
      </p>
      <strong>
        {hasTried
          ? feedback(retry, review.ofLine[retry.ply])
          : `Find a better move for ${sideName(info.name, retry.move.side!)}.`}
      </strong>
      <div class="fields">
        <button type="button" disabled={!hasTried} onClick={() => viewer.goToGame(retry.ply)}>
          Try another
        </button>
        <button type="button" onClick={end}>
          Show the answer
        </button>
      </div>
    </section>
  );
}
