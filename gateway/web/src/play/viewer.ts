// Which position is on the board: one of the game's, or of a variation that is being tried.
import { useState } from "preact/hooks";

import type { Position } from "../api";
import type { Game } from "../game";
import { positionAt } from "../game";

interface View {
  id: string;
  /** Absent to follow the last move. */
  ply?: number;
  variation?: { from: number; moves: string[] };
}

export interface Viewer {
  line: Position;
  ply: number;
  position: Position;
  /** Whether the game's own last position is on the board. */
  atHead: boolean;
  /** The ply at which the variation leaves the game. */
  fork?: number;
  goTo: (ply: number) => void;
  /** Follows the line if that is its next move, and otherwise starts a variation. */
  tryMove: (move: string) => void;
  backToGame: () => void;
  follow: () => void;
}

export function useViewer(game: Game): Viewer {
  const [stored, setView] = useState<View>({ id: game.id });
  const view = stored.id === game.id ? stored : { id: game.id };
  const line = { ...positionAt(game), moves: view.variation?.moves ?? game.moves };
  const ply = Math.min(view.ply ?? Infinity, line.moves.length);
  const goTo = (to: number): void =>
    setView({ ...view, ply: to >= line.moves.length ? undefined : Math.max(0, to) });
  const tryMove = (move: string): void => {
    if (line.moves[ply] === move) return goTo(ply + 1);
    const from = Math.min(ply, view.variation?.from ?? ply);
    setView({ id: game.id, variation: { from, moves: [...line.moves.slice(0, ply), move] } });
  };
  return {
    line,
    ply,
    position: positionAt(line, ply),
    atHead: !view.variation && ply === game.moves.length,
    fork: view.variation?.from,
    goTo,
    tryMove,
    backToGame: () =>
      setView({
        id: game.id,
        ply: view.variation!.from < game.moves.length ? view.variation!.from : undefined,
      }),
    follow: () => setView({ id: game.id }),
  };
}
