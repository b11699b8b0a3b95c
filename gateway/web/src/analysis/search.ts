import { useState } from "preact/hooks";

import type {
  AnalyzeResponse,
  CandidateMove,
  GameInfo,
  GetStateResponse,
  MoveVerdict,
  Position,
} from "../api";
import { analyze } from "../api";
import type { Mark } from "../board/marks";
import { keyOf } from "../game";
import { sleep, useTask } from "../hooks";
import { useStored } from "../storage";
import { percent, signed } from "../words";

const SECONDS = 10;
const MOVES_SHOWN = 5;

export interface Analysis {
  player: string;
  setPlayer: (player: string) => void;
  /** Of the position on the board. */
  news?: AnalyzeResponse;
}

export function useAnalysis(
  position: Position,
  info: GameInfo,
  wanted: boolean,
  mostSeconds: number,
): Analysis {
  const [chosen, change] = useStored(`analyst.${info.name}`, "", sessionStorage);
  const setPlayer = (name: string): void => change(() => name);
  const player = (info.players.find(({ name }) => name === chosen) ?? info.players[0]!).name;
  const key = `${player} ${keyOf(position)}`;
  const [found, setFound] = useState<{ key: string; news: AnalyzeResponse }>();
  useTask(
    async (signal) => {
      // Someone who steps through a game starts no search at each move.
      await sleep(80);
      if (!wanted || signal.aborted) return;
      const request = {
        position,
        player,
        seconds: Math.min(SECONDS, mostSeconds),
        lines: MOVES_SHOWN,
      };
      await analyze(request, signal, (news) => setFound({ key, news }));
    },
    [key, wanted],
  );
  return { player, setPlayer, news: wanted && found?.key === key ? found.news : undefined };
}

export function winRate(value: number): number {
  return (1 + value) / 2;
}

export function isSearched({ visits, score }: CandidateMove): boolean {
  return visits > 0 || score !== undefined;
}

/** The best few, and the move that was really played. */
export function topMoves({ candidates }: AnalyzeResponse, played?: string): CandidateMove[] {
  return candidates.filter(
    (each, i) => i === 0 || (i < MOVES_SHOWN && isSearched(each)) || each.move === played,
  );
}

/** In points where those are known, and otherwise as a chance to win. */
function costText({ cost, points }: Pick<MoveVerdict, "cost" | "points">): string {
  if (points !== undefined) return signed(-points);
  const share = Math.round(100 * cost);
  return share ? `${share > 0 ? "−" : "+"}${Math.abs(share)}%` : "0%";
}

function textOf(candidate: CandidateMove, best: CandidateMove): string {
  if (candidate === best) return percent(winRate(best.value));
  const hasLeads = candidate.lead !== undefined && best.lead !== undefined;
  const points = hasLeads ? best.lead! - candidate.lead! : undefined;
  return costText({ cost: winRate(best.value) - winRate(candidate.value), points });
}

/**
 * The best move is marked with its chance to win, and the others with what they cost. If the search
 * passed over the move that was played, the review's verdict on it tells that.
 */
export function marksOf(
  news: AnalyzeResponse,
  state: GetStateResponse,
  played?: string,
  verdict?: MoveVerdict,
): Mark[] {
  const top = topMoves(news, played);
  const names = new Set([...top.map(({ move }) => move), ...(played ? [played] : [])]);
  return [...names].flatMap((name, i): Mark[] => {
    const move = state.legal_moves.find((each) => each.move === name);
    const candidate = top[i];
    const isValued = candidate && (i === 0 || isSearched(candidate));
    const text = isValued ? textOf(candidate, top[0]!) : verdict && costText(verdict);
    return move
      ? [{ move, text, kind: name === played ? "played" : i === 0 ? "best" : "other" }]
      : [];
  });
}
