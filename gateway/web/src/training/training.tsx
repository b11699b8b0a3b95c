import type { JSX } from "preact";
import { useState } from "preact/hooks";

import type { GameInfo, GetTrainingResponse, RecordedGame, Verdict } from "../api";
import { call } from "../api";
import { Board } from "../board/board";
import { positionAt } from "../game";
import { sleep, useTask } from "../hooks";
import { useGameState } from "../states";
import { capital, count } from "../words";
import { Curves } from "./curves";
import { ratingText, scaleText } from "./rating";

interface Props {
  name: string;
  games: GameInfo[];
  onOpen: (record: RecordedGame) => void;
}

/** Plays a game through, and then takes up the newest. */
function Replay({
  newest,
  games,
  onOpen,
}: Omit<Props, "name"> & { newest: RecordedGame }): JSX.Element {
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

export function Training({ name, games, onOpen }: Props): JSX.Element {
  const [run, setRun] = useState<GetTrainingResponse>();
  useTask(async (signal) => {
    for (; !signal.aborted; await sleep(2000)) setRun(await call("GetTraining", {}, signal));
  }, []);
  const rating = run?.promotions.at(-1)?.rating;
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
        {name} <small>{capital(status?.activity ?? "waiting for the learner")}</small>
      </h1>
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
          {run.recent_game && <Replay newest={run.recent_game} games={games} onOpen={onOpen} />}
          <Verdicts verdicts={run.verdicts} />
        </div>
      )}
    </main>
  );
}
