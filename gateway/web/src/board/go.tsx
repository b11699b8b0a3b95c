import { Goban } from "@sabaki/shudan";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";

import { useWidth } from "../hooks";
import type { Skin, SkinProps } from "./skin";

// Shudan's coordinates take a cell on each side.
const MARGIN = 1;

function Surface({ info, state }: SkinProps): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const wanted = useWidth(element) / (info.columns + 2 * MARGIN);
  // Its lines are only even at a whole number of pixels.
  const size = Math.max(1, Math.round(wanted));
  const signs = new Map(
    state.pieces.map(({ cell, side }) => [cell, side === "black" ? 1 : -1] as const),
  );
  const grid = <Item,>(itemAt: (cell: number) => Item): Item[][] =>
    info.row_labels.map((_, y) => info.column_labels.map((_, x) => itemAt(y * info.columns + x)));
  const last = state.history.at(-1)?.to_cell;
  return (
    <div ref={element}>
      <Goban
        vertexSize={size}
        style={{ transform: `scale(${wanted / size})` }}
        showCoordinates
        signMap={grid((cell) => signs.get(cell) ?? 0)}
        markerMap={grid((cell) => (cell === last ? { type: "circle" } : null))}
        dimmedVertices={state.end?.dead_cells.map((cell) => [
          cell % info.columns,
          Math.floor(cell / info.columns),
        ])}
      />
    </div>
  );
}

export const go: Skin = { Surface, margin: MARGIN };
