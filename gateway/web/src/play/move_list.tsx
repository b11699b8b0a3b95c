import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";

import type { Verdict } from "../analysis/verdicts";
import { GLYPHS } from "../analysis/verdicts";
import type { GameInfo } from "../api";
import type { Game } from "../game";
import { numberOf, pliesBefore } from "../game";
import type { Node } from "../records/node";
import { IconButton } from "../ui/icon";
import type { Viewer } from "./viewer";

interface Props {
  game: Game;
  info: GameInfo;
  viewer: Viewer;
  /** For each step of the line that has been reviewed. */
  verdicts: (Verdict | undefined)[];
}

/** A row for each turn of both sides. Turns need not alternate, and a set-up has a row of its own. */
function rowsOf(steps: Node[], info: GameInfo): number[][][] {
  const rows: number[][][] = [];
  steps.forEach(({ side }, ply) => {
    const column = Math.max(0, info.sides.indexOf(side ?? ""));
    const isNew = !side || !steps[ply - 1]?.side || (column === 0 && rows.at(-1)![1]!.length);
    if (isNew) rows.push([[], []]);
    rows.at(-1)![column]!.push(ply);
  });
  return rows;
}

export function MoveList({ game, info, viewer, verdicts }: Props): JSX.Element {
  const list = useRef<HTMLOListElement>(null);
  // scrollIntoView would move the whole page on a phone.
  useEffect(() => {
    const current = list.current!.querySelector<HTMLElement>("[aria-current=true]");
    list.current!.scrollTop = current ? current.offsetTop - list.current!.clientHeight / 2 : 0;
  }, [viewer.ply, viewer.nodes]);

  // A game's newest move is listed once the gateway has said whose it is.
  const unknown = viewer.nodes.findIndex(({ move, side }) => move && !side);
  const steps = viewer.nodes.slice(1, unknown < 0 ? undefined : unknown);
  const button = (ply: number): JSX.Element => {
    const { label, comment, facts, note, glyph } = steps[ply]!;
    const severity = verdicts[ply]?.severity;
    const kinds = [
      "move",
      ply >= (viewer.fork ?? Infinity) && "variation",
      severity,
      (comment || facts.length || note) && "noted",
    ];
    return (
      <button
        key={ply}
        type="button"
        tabIndex={-1}
        class={kinds.filter(Boolean).join(" ")}
        data-glyph={glyph || (severity && GLYPHS[severity]) || undefined}
        aria-current={ply + 1 === viewer.ply}
        onClick={() => viewer.goTo(ply + 1)}
      >
        {label}
      </button>
    );
  };
  const alternatives = (ply: number): JSX.Element[] =>
    viewer.nodes[ply]!.children.filter((node) => node !== viewer.nodes[ply + 1]).map((node) => (
      <button key={`${ply} ${node.key}`} type="button" onClick={() => viewer.tryMove(node, ply)}>
        {node.side && numberOf(game, node.ply - 1)} {node.label}
      </button>
    ));
  // Go counts each side's move.
  const numberFor = (row: number[][], i: number): number | undefined => {
    const { side, ply } = steps[row.flat()[0]!]!;
    if (!side) return undefined;
    return info.komi === undefined ? Math.floor(pliesBefore(game) / 2) + 1 + i : ply;
  };
  const rows = rowsOf(steps, info);
  const last = alternatives(steps.length);
  return (
    <ol ref={list} class="moves" aria-label="Moves">
      {rows.map((row, i) => {
        const others = row.flat().flatMap(alternatives);
        return (
          <li key={i}>
            <span class="number">{numberFor(row, i)}</span>
            {row.map((plies, side) => (
              <span key={side}>{plies.map(button)}</span>
            ))}
            {others.length > 0 && <span class="alternatives">{others}</span>}
          </li>
        );
      })}
      {last.length > 0 && (
        <li>
          <span class="alternatives">{last}</span>
        </li>
      )}
    </ol>
  );
}

export function Stepper({ viewer, onFlip }: { viewer: Viewer; onFlip?: () => void }): JSX.Element {
  const { ply, goTo } = viewer;
  const atEnd = ply === viewer.nodes.length - 1;
  return (
    <div class="stepper">
      <IconButton
        bare
        icon="first"
        label="First position"
        shortcut="Home"
        disabled={!ply}
        onClick={() => goTo(0)}
      />
      <IconButton
        bare
        icon="back"
        label="Previous move"
        shortcut="←"
        disabled={!ply}
        onClick={() => goTo(ply - 1)}
      />
      <IconButton
        bare
        icon="forward"
        label="Next move"
        shortcut="→"
        disabled={atEnd}
        onClick={() => goTo(ply + 1)}
      />
      <IconButton
        bare
        icon="last"
        label="Last position"
        shortcut="End"
        disabled={atEnd}
        onClick={() => goTo(Infinity)}
      />
      {onFlip && (
        <IconButton bare icon="flip" label="Flip the board" shortcut="F" onClick={onFlip} />
      )}
    </div>
  );
}
