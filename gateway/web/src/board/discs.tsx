import type { JSX } from "preact";

import type { GameInfo } from "../api";
import type { Skin, SkinProps } from "./skin";
import { cellsOf, centreOf, viewBox } from "./skin";

const MARGIN = 0.4;

function Labels({ info }: { info: GameInfo }): JSX.Element {
  return (
    <g class="labels">
      {info.column_labels.map((label, x) => (
        <text key={x} x={x + 0.5} y={info.rows + MARGIN / 2 + 0.05}>
          {label}
        </text>
      ))}
      {info.row_labels.map((label, y) => (
        <text key={-1 - y} x={-MARGIN / 2} y={y + 0.57}>
          {label}
        </text>
      ))}
    </g>
  );
}

// A disc that changes sides is a new element, so its animation runs again.
function Discs({ info, state }: SkinProps): JSX.Element {
  const last = state.history.at(-1)?.to_cell;
  return (
    <>
      {state.pieces.map(({ cell, side, kind }) => {
        const { x, y } = centreOf(cell, info);
        const classes = `piece side-${info.sides.indexOf(side)} ${cell === last ? "newest" : ""}`;
        return (
          <g key={`${cell} ${side}`} transform={`translate(${x} ${y})`}>
            <g class={classes} style={{ "--fall": `${-y - 0.5}px` }}>
              <circle r={0.43} />
              <circle class="rim" r={0.31} />
              {kind !== "disc" && kind !== "stone" && <text y={0.15}>{kind[0]}</text>}
              {cell === last && <circle class="last-move" r={0.08} />}
              {state.highlights.includes(cell) && <circle class="winning" r={0.22} />}
            </g>
          </g>
        );
      })}
    </>
  );
}

function Flat(props: SkinProps): JSX.Element {
  const { info } = props;
  const lines = [
    ...info.column_labels.map((_, x) => `M${x} 0v${info.rows}`),
    ...Array.from({ length: info.rows }, (_, y) => `M0 ${y}h${info.columns}`),
  ];
  return (
    <svg class="flat" viewBox={viewBox(info, MARGIN)}>
      <rect class="cloth" width={info.columns} height={info.rows} />
      <path class="lines" d={lines.join("")} />
      <Labels info={info} />
      <Discs {...props} />
    </svg>
  );
}

// The discs fall behind a plate with holes in it.
function Upright(props: SkinProps): JSX.Element {
  const { info } = props;
  const holes = cellsOf(info).map((cell) => {
    const { x, y } = centreOf(cell, info);
    return `M${x - 0.41} ${y}a.41 .41 0 1 0 .82 0a.41 .41 0 1 0 -.82 0`;
  });
  return (
    <svg class="upright" viewBox={viewBox(info, MARGIN)}>
      <Discs {...props} />
      <path class="plate" d={`M-1-1H${info.columns + 1}V${info.rows + 1}H-1z${holes.join("")}`} />
      <Labels info={info} />
    </svg>
  );
}

export const discs: Skin = { Surface: Flat, margin: MARGIN, dots: true };
export const connect4: Skin = { Surface: Upright, margin: MARGIN, dots: true };
