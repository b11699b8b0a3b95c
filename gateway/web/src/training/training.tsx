import type { JSX } from "preact";
import { useState } from "preact/hooks";

import type { GameInfo, GetTrainingResponse, RecordedGame, RunStatus, Verdict } from "../api";
import { call, Refusal } from "../api";
import { Board } from "../board/board";
import { positionAt } from "../game";
import { sleep, useTask } from "../hooks";
import { useGameState } from "../states";
import { capital, count } from "../words";
import { Curves } from "./curves";
import { ratingText, scaleText } from "./rating";

const FEW_POINTS = 20;

interface Props {
  name: string;
  games: GameInfo[];
  onOpen: (record: RecordedGame) => void;
  onPlay: (game: string) => void;
}

/** Plays a game through, and then takes up the newest. */
function Replay({
  newest,
  games,
  onOpen,
}: Omit<Props, "name" | "onPlay"> & { newest: RecordedGame }): JSX.Element {
  const [{ record, ply }, setShown] = useState({ record: newest, ply: 0 });
  const position = record.position!;
  const over = ply >= position.moves.length;
  const { now, shown } = useGameState(positionAt(position, ply));
  useTask(
    async (signal) => {
      if (!now) return;
      await sleep(over ? 1500 : 450);
      if (!signal.aborted) setShown(over ? { record: newest, ply: 0 } : { record, ply: ply + 1 });
    },
    [record, ply, now],
  );
  return (
    <figure class="card replay">
      <figcaption>A recent self-play game</figcaption>
      <div inert>
        {shown && <Board info={games.find(({ name }) => name === position.game)!} state={shown} />}
      </div>
      <button type="button" onClick={() => onOpen(record)}>
        Study this game
      </button>
    </figure>
  );
}

function Verdicts({ verdicts }: { verdicts: Verdict[] }): JSX.Element {
  return (
    <figure class="card verdicts">
      <figcaption>Recent verdicts</figcaption>
      <table>
        <thead>
          <tr>
            <th>Step</th>
            <th>Verdict</th>
            <th>Why</th>
          </tr>
        </thead>
        <tbody>
          {verdicts.map(({ candidate, decision, reason, time }) => {
            const word = decision.replace("DECISION_", "").toLowerCase();
            return (
              <tr key={time}>
                <td>{candidate?.step}</td>
                <td>
                  <span class={`badge ${word}`}>{word}</span>
                </td>
                <td>{reason}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </figure>
  );
}

/**
 * A run's history has a point only for each published model, so the first minutes are filled in from
 * what the page sees. A gateway that stops answering has most likely ended with its run.
 */
function useRun(): { run?: GetTrainingResponse; isGone: boolean } {
  const [run, setRun] = useState<GetTrainingResponse>();
  const [isGone, setGone] = useState(false);
  useTask(async (signal) => {
    const stepOf = (status: RunStatus): number => Number(status.progress?.step ?? 0);
    const seen = new Map<number, RunStatus>();
    for (; !signal.aborted; await sleep(2000)) {
      const news = await call("GetTraining", {}, signal).catch((error: unknown) => {
        if (!(error instanceof Refusal && error.passes)) throw error;
      });
      setGone(!news);
      if (!news) continue;
      if (news.history.length >= FEW_POINTS) seen.clear();
      for (const status of [...(news.status ? [news.status] : []), ...news.history])
        seen.set(stepOf(status), status);
      setRun({ ...news, history: [...seen.values()].sort((a, b) => stepOf(a) - stepOf(b)) });
    }
  }, []);
  return { run, isGone };
}

export function Training({ name, games, onOpen, onPlay }: Props): JSX.Element {
  const { run, isGone } = useRun();
  const game =
    run?.recent_game?.position!.game ??
    games.find(({ players }) => players[0]!.name === `net:${name}`)?.name;
  // A run promotes its last model as it ends, which the page does not get to see.
  const rating = isGone ? undefined : run?.promotions.at(-1)?.rating;
  const status = run?.status;
  const facts = {
    games: status && count(status.games),
    positions: status && count(status.positions),
    steps: status?.progress && count(status.progress.step),
    Elo: rating && ratingText(rating),
  };
  return (
    <main class="page training">
      <h1>
        {name}{" "}
        <small>
          {isGone
            ? "The run has ended, or cannot be reached"
            : capital(status?.activity ?? "waiting for the learner")}
        </small>
      </h1>
      {isGone ? (
        <p>
          Its models stay in its folder. To play the best one, run{" "}
          <code>ludus serve runs/{name}</code>, or give the folder that <code>--dir</code> named.{" "}
          <code>ludus status</code> gives its last figures and its Elo.
        </p>
      ) : (
        <p>
          <button
            type="button"
            class="primary"
            disabled={!game || !run?.promotions.length}
            onClick={() => onPlay(game!)}
          >
            Play the best model
          </button>
        </p>
      )}
      <dl class="facts">
        {Object.entries(facts).map(([label, value]) => (
          <div key={label} class="card">
            <dt>{capital(label)}</dt>
            <dd>{value ?? "–"}</dd>
          </div>
        ))}
      </dl>
      {rating && <p>{scaleText(rating)}</p>}
      {status?.warnings.map((warning) => (
        <p key={warning} role="alert">
          {capital(warning)}
        </p>
      ))}
      {run && (
        <div class="cards">
          <Curves run={run} />
          {run.recent_game && !isGone && (
            <Replay newest={run.recent_game} games={games} onOpen={onOpen} />
          )}
          <Verdicts verdicts={run.verdicts} />
        </div>
      )}
    </main>
  );
}
