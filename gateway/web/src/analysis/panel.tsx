import type { JSX } from "preact";

import type { GameInfo, GetStateResponse, MoveInfo } from "../api";
import type { Viewer } from "../play/viewer";
import { Select } from "../ui/choice";
import { count, percent, sideName } from "../words";
import { WinRateGraph } from "./graph";
import type { Analysis } from "./search";
import { topMoves } from "./search";
import { Branch } from "./tree";

interface Props {
  info: GameInfo;
  analysis: Analysis;
  viewer: Viewer;
  history: MoveInfo[];
  state?: GetStateResponse;
  played?: string;
  onMove?: (move: string) => void;
}

export function AnalysisPanel({
  info,
  analysis,
  viewer,
  history,
  state,
  played,
  onMove,
}: Props): JSX.Element {
  const { news, player } = analysis;
  const players = info.players.filter(({ name }) => name !== "random");
  return (
    <section class="analysis" aria-label="Analysis">
      <Select
        label="Analyse with"
        options={players.map((each) => [each.name, each.description])}
        value={player}
        onChange={analysis.setPlayer}
      />
      <p class="verdict">
        {news && state ? (
          <>
            <strong>{percent(news.win_rate)}</strong> for {sideName(info.name, state.to_move)}
            <small>
              {news.proven ? "certain" : `${count(news.nodes)} nodes · depth ${news.depth}`}
            </small>
          </>
        ) : (
          <small>{state?.end ? "The game is over here." : "Searching…"}</small>
        )}
      </p>
      <div class="branch heading">
        <span>Move</span>
        <span title="For the side that makes the move">Wins</span>
        <span title="The network’s probability before searching">Policy</span>
        <span>{news?.candidates[0]?.score === undefined ? "Visits" : "Score"}</span>
      </div>
      <ul class="tree" aria-label="Top moves">
        {news &&
          topMoves(news, played).map((each) => (
            <Branch
              key={each.move}
              candidate={each}
              played={each.move === played}
              onPick={onMove}
            />
          ))}
      </ul>
      <WinRateGraph {...{ info, player, viewer, history }} />
    </section>
  );
}
