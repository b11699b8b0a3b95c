// What is drawn over a board, in cells.
import type { JSX } from "preact";

import type { GameInfo, MoveInfo } from "../api";
import type { Point } from "./skin";
import { centreOf } from "./skin";

export interface Mark {
  move: MoveInfo;
  kind: "best" | "other" | "played" | "hint";
  text?: string;
}

interface Place {
  info: GameInfo;
  flipped: boolean;
}

function Arrow({ from, to }: { from: Point; to: Point }): JSX.Element {
  const length = Math.hypot(to.x - from.x, to.y - from.y) - 0.16;
  const angle = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
  const outline = `M.25-.06H${length - 0.3}v-.12L${length} 0l-.3 .18V.06H.25z`;
  return <path d={outline} transform={`translate(${from.x} ${from.y}) rotate(${angle})`} />;
}

export function Marks({ marks, info, flipped }: Place & { marks: Mark[] }): JSX.Element {
  // The first lies on top.
  const drawn = marks
    .filter(({ move }) => move.to_cell !== undefined)
    .sort((a, b) => Number(b.kind === "played") - Number(a.kind === "played"));
  return (
    <>
      {drawn
        .map(({ move, kind, text }, i) => {
          const to = centreOf(move.to_cell!, info, flipped);
          const from =
            move.from_cell === undefined ? undefined : centreOf(move.from_cell, info, flipped);
          // Moves that end on one cell get their labels on their own arrows.
          const shared =
            from && drawn.slice(0, i).some((earlier) => earlier.move.to_cell === move.to_cell);
          const at = shared ? { x: (to.x + from.x) / 2, y: (to.y + from.y) / 2 } : to;
          const radius = from ? 0.25 : Math.min(0.47, info.columns / 22);
          return (
            <g key={`${move.move} ${kind}`} class={`mark ${kind}`}>
              {from && <Arrow from={from} to={to} />}
              {(text || !from) && <circle cx={at.x} cy={at.y} r={radius} />}
              <text x={at.x} y={at.y + radius * 0.25} font-size={radius * 0.68}>
                {text}
              </text>
            </g>
          );
        })
        .reverse()}
    </>
  );
}

/** `owners` run from 1 for the first side to -1. A stone in its own area needs no mark. */
export function Territory({
  owners,
  sides,
  info,
}: {
  owners: number[];
  sides: Map<number, string>;
  info: GameInfo;
}): JSX.Element {
  return (
    <g class="territory">
      {owners.map((owner, cell) => {
        const side = info.sides[owner > 0 ? 0 : 1];
        if (Math.abs(owner) < 0.2 || sides.get(cell) === side) return null;
        const { x, y } = centreOf(cell, info);
        const size = 0.42 * Math.sqrt(Math.abs(owner));
        return (
          <rect
            key={cell}
            class={`tone-${side}`}
            x={x - size / 2}
            y={y - size / 2}
            width={size}
            height={size}
          />
        );
      })}
    </g>
  );
}

export function Targets({
  moves,
  sides,
  info,
  flipped,
}: Place & { moves: MoveInfo[]; sides: Map<number, string> }): JSX.Element {
  const cells = new Set(moves.flatMap((move) => move.to_cell ?? []));
  return (
    <>
      {[...cells].map((cell) => {
        const { x, y } = centreOf(cell, info, flipped);
        const taken = sides.has(cell);
        return (
          <circle
            key={cell}
            class={taken ? "target taken" : "target"}
            cx={x}
            cy={y}
            r={taken ? 0.44 : 0.13}
          />
        );
      })}
    </>
  );
}
