import type { ComponentType } from "preact";

import type { GameInfo, GetStateResponse, PlacedPiece } from "../api";

export interface SkinProps {
  info: GameInfo;
  state: GetStateResponse;
  flipped: boolean;
  /** The cell whose piece is being dragged. */
  lifted?: number;
}

/** How one kind of board looks. Input and marks are laid over it, alike for all. */
export interface Skin {
  Surface: ComponentType<SkinProps>;
  /** The margin around the grid, in cells. */
  margin: number;
  /** A piece by itself, in SVG from 0 to 1. Without it, pieces are discs. */
  Figure?: ComponentType<{ piece: Omit<PlacedPiece, "cell"> }>;
  /** Whether each side looks at it from its own end. */
  flips?: boolean;
  /** Whether legal placements are few enough to be worth a dot each. */
  dots?: boolean;
}

export interface Point {
  x: number;
  y: number;
}

/** The middle of a cell, in cells from the grid's top left corner. */
export function centreOf(cell: number, info: GameInfo, flipped = false): Point {
  const place = flipped ? info.rows * info.columns - 1 - cell : cell;
  return { x: (place % info.columns) + 0.5, y: Math.floor(place / info.columns) + 0.5 };
}

export function cellsOf(info: GameInfo): number[] {
  return Array.from({ length: info.rows * info.columns }, (_, cell) => cell);
}

export function nameOfCell(cell: number, info: GameInfo): string {
  const row = Math.floor(cell / info.columns);
  return (
    info.column_labels[cell % info.columns]! + (info.row_labels[row] ?? `, row ${info.rows - row}`)
  );
}

export function viewBox(info: GameInfo, margin: number): string {
  return `${-margin} ${-margin} ${info.columns + 2 * margin} ${info.rows + 2 * margin}`;
}
