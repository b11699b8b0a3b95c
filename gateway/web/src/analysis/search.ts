import { useState } from "preact/hooks";

import type { AnalyzeResponse, CandidateMove, GameInfo, GetStateResponse, Position } from "../api";
import { analyze } from "../api";
import type { Mark } from "../board/marks";
import { keyOf } from "../game";
import { sleep, useTask } from "../hooks";
import { percent } from "../words";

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
  const [chosen, setPlayer] = useState("");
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

/** The best few, and the move that was really played. */
export function topMoves({ candidates }: AnalyzeResponse, played?: string): CandidateMove[] {
  const searched = (each: CandidateMove): boolean => each.visits > 0 || each.score !== undefined;
  return candidates.filter(
    (each, i) => i === 0 || (i < MOVES_SHOWN && searched(each)) || each.move === played,
  );
}

/** A model's moves are marked with their probabilities, and a classical player's with their win rates. */
export function marksOf(news: AnalyzeResponse, state: GetStateResponse, played?: string): Mark[] {
  const top = topMoves(news, played);
  const names = new Set([...top.map(({ move }) => move), ...(played ? [played] : [])]);
  return [...names].flatMap((name, i): Mark[] => {
    const move = state.legal_moves.find((each) => each.move === name);
    const candidate = top[i];
    const text = candidate && percent(news.model ? candidate.prior : winRate(candidate.value));
    return move
      ? [{ move, text, kind: name === played ? "played" : i === 0 ? "best" : "other" }]
      : [];
  });
}
