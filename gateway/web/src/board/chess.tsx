import { Chessboard } from "cm-chessboard/src/Chessboard.js";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

import type { PlacedPiece } from "../api";
import type { Skin, SkinProps } from "./skin";
import { centreOf, nameOfCell } from "./skin";

function Figure({ piece }: { piece: Omit<PlacedPiece, "cell"> }): JSX.Element {
  const letter = piece.kind === "knight" ? "n" : piece.kind[0];
  return <use href={`#${piece.side[0]}${letter}`} transform="scale(0.025)" />;
}

// The library draws and animates the pieces. Its squares are clear, so that marks can lie under them.
function Surface({ info, state, flipped, lifted }: SkinProps): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const board = useRef<Chessboard>();
  const dragged = useRef(false);
  useLayoutEffect(() => {
    const still = matchMedia("(prefers-reduced-motion)").matches;
    board.current = new Chessboard(element.current!, {
      position: state.notation,
      orientation: flipped ? "b" : "w",
      assetsUrl: "",
      style: { pieces: { file: "pieces.svg" }, animationDuration: still ? 0 : 180 },
    });
    return () => board.current!.destroy();
  }, [flipped]);
  useLayoutEffect(
    () => void board.current!.setPosition(state.notation, !dragged.current),
    [state.notation],
  );
  useLayoutEffect(() => {
    dragged.current = lifted !== undefined;
    if (lifted === undefined) return;
    const piece = element.current!.querySelector(
      `.pieces [data-square="${nameOfCell(lifted, info)}"]`,
    );
    piece?.classList.add("lifted");
    return () => piece?.classList.remove("lifted");
  }, [lifted]);

  const last = state.history.at(-1);
  const square = (cell: number | undefined, kind: string): JSX.Element | undefined => {
    if (cell === undefined) return;
    const { x, y } = centreOf(cell, info, flipped);
    return <div class={kind} style={{ gridColumn: x + 0.5, gridRow: y + 0.5 }} />;
  };
  return (
    <>
      <div class="squares">
        {square(last?.from_cell, "last-move")}
        {square(last?.to_cell, "last-move")}
        {state.highlights.map((cell) => square(cell, "check"))}
      </div>
      <div ref={element} />
    </>
  );
}

export const chess: Skin = { Surface, Figure, margin: 0, flips: true };
