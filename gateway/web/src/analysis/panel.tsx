import type { JSX } from "preact";

import type { AnalyzeResponse, CandidateMove, GameInfo, GetStateResponse, MoveInfo } from "../api";
import type { Game } from "../game";
import type { Viewer } from "../play/viewer";
import type { Step } from "../records/node";
import { Select } from "../ui/choice";
import { count, percent, sideName, signed } from "../words";
import { Mistakes, Retry } from "./mistakes";
import type { Review } from "./review";
import type { Analysis } from "./search";
import { isSearched, topMoves } from "./search";
import { Branch } from "./tree";

interface Props {
  game: Game;
  info: GameInfo;
  analysis: Analysis;
  review: Review;
  viewer: Viewer;
  state?: GetStateResponse;
  played?: Step;
  onMove?: (move: MoveInfo) => void;
}

/** If the search passed over the move that was played, the review of the next position values it. */
function candidatesOf(
  news: AnalyzeResponse,
  { info, played, review, viewer }: Props,
): CandidateMove[] {
  const top = topMoves(news, played?.move);
  const listed = top.find(({ move }) => move === played?.move);
  const next = review.judgements[viewer.ply + 1];
  if (!played || !next || (listed && isSearched(listed))) return top;
  const sign = played.side === info.sides[0] ? 1 : -1;
  const value = sign * (2 * next.win_rate - 1);
  const blank = {
    prior: 0,
    visits: 0,
    line: [],
    replies: [],
    move: played.move,
    label: played.label,
  };
  return [
    ...top.filter((each) => each !== listed),
    { ...blank, ...listed, value, lead: next.lead && sign * next.lead },
  ];
}

/** It is always the first side's, so that it does not change sides at every move. */
function Headline({ info, analysis: { news }, state }: Props): JSX.Element {
  if (!news || !state) return <small>{state?.end ? "The game is over here." : "Searching…"}</small>;
  const isFirst = state.to_move === info.sides[0];
  const lead = news.candidates[0]?.lead;
  return (
    <>
      <strong>{percent(isFirst ? news.win_rate : 1 - news.win_rate)}</strong> for{" "}
      {sideName(info.name, info.sides[0]!)}
      {lead !== undefined && `, ${signed(isFirst ? lead : -lead)} points`}
      <small>{news.proven ? "certain" : `${count(news.nodes)} nodes`}</small>
    </>
  );
}

function TopMoves(props: Props): JSX.Element {
  const { analysis, review, viewer, state, played, onMove } = props;
  const { news } = analysis;
  const first = news?.candidates[0];
  const pick = (name: string): void =>
    onMove?.(state!.legal_moves.find(({ move }) => move === name)!);
  return (
    <>
      <p class="verdict">
        <Headline {...props} />
      </p>
      <div class="branch heading">
        <span>Move</span>
        <span title="For the side that makes the move">Wins</span>
        {first?.lead === undefined ? (
          <span title="The network’s probability before searching">Policy</span>
        ) : (
          <span title="In points, for the side that makes the move">Lead</span>
        )}
        <span>{first?.score === undefined ? "Visits" : "Score"}</span>
      </div>
      <ul class="tree" aria-label="Top moves">
        {news &&
          candidatesOf(news, props).map((each) => (
            <Branch
              key={each.move}
              candidate={each}
              played={each.move === played?.move}
              valued={each.move === played?.move && !!review.judgements[viewer.ply + 1]}
              onPick={onMove && pick}
            />
          ))}
      </ul>
    </>
  );
}

export function AnalysisPanel(props: Props): JSX.Element {
  const { info, analysis, review } = props;
  const players = info.players.filter(({ name }) => name !== "random");
  return (
    <section class="analysis" aria-label="Analysis">
      <Select
        label="Analyse with"
        options={players.map((each) => [each.name, each.description])}
        value={analysis.player}
        onChange={analysis.setPlayer}
      />
      {review.retry ? <Retry {...props} /> : <TopMoves {...props} />}
      <Mistakes {...props} />
    </section>
  );
}
