// Which position is on the board: one of the game's, or of a variation. A reload keeps it.
import { useMemo, useState } from "preact/hooks";

import type { Position, RecordTree } from "../api";
import type { Game } from "../game";
import { keyOf } from "../game";
import { additionsKey, changeEntry } from "../games/library";
import { useTask } from "../hooks";
import { recordOf } from "../records/files";
import { migrated } from "../records/migration";
import type { Node, Step } from "../records/node";
import { childFor, lineFrom } from "../records/node";
import type { Addition, Tree } from "../records/tree";
import { treeOf, withAdditions, withLine, withoutVariation } from "../records/tree";
import type { Change } from "../storage";
import { useStored } from "../storage";

interface View {
  /** Absent to follow the last move. */
  ply?: number;
  /** The keys of the steps into a variation, from the start. */
  branch?: string[];
}

/** Places on a line are counted in steps from the root, and called plies. */
export interface Viewer {
  tree: Tree;
  /** False until the gateway has read the game's file. */
  isReady: boolean;
  /** The line on the board: the root, and then a node for each step. */
  nodes: Node[];
  ply: number;
  position: Position;
  /** Whether the game's own last position is on the board. */
  atHead: boolean;
  /** The ply at which the line leaves the game. */
  fork?: number;
  goTo: (ply: number) => void;
  /** Goes to that ply of the game itself, or else to its end. */
  goToGame: (ply?: number) => void;
  /** Takes the step after `from` of the line. A move that the tree lacks is added to it. */
  tryMove: (step: Step, from?: number) => void;
  setNote: (note: string) => void;
  /** Absent unless a variation's position is on the board. */
  removeVariation?: () => void;
}

/** At the end of a line from the root. */
export function positionAfter(game: string, nodes: Node[]): Position {
  const first = nodes.findLastIndex(({ start }) => start !== undefined);
  const moves = nodes.slice(first).flatMap(({ move }) => move || []);
  return { game, start: nodes[first]!.start!, moves };
}

function nodesOf(tree: Tree, branch: string[] = []): Node[] {
  const nodes = [tree.root];
  for (const key of branch) {
    const next = childFor(nodes.at(-1)!, { key, move: "", label: "" });
    if (next) nodes.push(next);
    else break;
  }
  const isOnTrunk = nodes.slice(1).every((node, ply) => node === tree.trunk[ply]);
  return isOnTrunk ? [tree.root, ...tree.trunk] : [...nodes, ...lineFrom(nodes.at(-1)!)];
}

function useTree(game: Game, known: Step[]): [Tree, Change<Addition[]>, boolean] {
  const [read, setRead] = useState<{ record?: RecordTree }>();
  useTask(async (signal) => setRead({ record: await recordOf(game, signal) }), []);
  const [stored, change] = useStored<Addition[]>(additionsKey(game.id), []);
  const current = (additions: Addition[]): Addition[] =>
    migrated(additions, treeOf(game, read?.record), game);
  const isReady = !game.source || !!read;
  const tree = useMemo(
    () => withAdditions(treeOf(game, read?.record, known), isReady ? current(stored) : []),
    [keyOf(game), read, known, stored],
  );
  const edit: Change<Addition[]> = (how) => {
    change((all) => how(current(all)));
    changeEntry(game.id, { removed: undefined });
  };
  return [tree, edit, isReady];
}

/** `known` has the game's own moves as people write them. */
export function useViewer(game: Game, known: Step[]): Viewer {
  const [view, setView] = useStored<View>(`view.${game.id}`, {}, sessionStorage);
  const [tree, edit, isReady] = useTree(game, known);
  const nodes = useMemo(() => nodesOf(tree, view.branch), [tree, view.branch]);
  const steps = nodes.slice(1);
  const ply = Math.min(view.ply ?? Infinity, steps.length);
  const strayed = steps.findIndex((node, i) => node !== tree.trunk[i]);
  const fork = strayed < 0 ? undefined : strayed;
  const keysTo = (end: number): string[] => steps.slice(0, end).map(({ key }) => key);
  const clamped = (to: number, end: number): number | undefined =>
    to >= end ? undefined : Math.max(0, to);

  const tryMove = (step: Step, from = ply): void => {
    const child = childFor(nodes[from]!, step);
    if (!child) edit((all) => withLine(all, [...steps.slice(0, from), step]));
    const branch =
      child && child === steps[from] ? view.branch : [...keysTo(from), child?.key ?? step.move];
    const isHead = !!child && child === tree.trunk.at(-1) && child === nodesOf(tree, branch).at(-1);
    setView(() => ({ branch, ply: isHead ? undefined : from + 1 }));
  };
  const first = steps.slice(0, ply).findLastIndex(({ variation }) => variation);
  const removeVariation = (): void => {
    edit((all) => withoutVariation(all, steps.slice(0, first + 1)));
    const isHead = first === fork && first === tree.trunk.length;
    setView(() => ({ branch: keysTo(first), ply: isHead ? undefined : first }));
  };
  return {
    tree,
    isReady,
    nodes,
    ply,
    position: positionAfter(game.game, nodes.slice(0, ply + 1)),
    atHead: ply === tree.trunk.length && ply <= (fork ?? Infinity),
    fork,
    goTo: (to) => setView((old) => ({ ...old, ply: clamped(to, steps.length) })),
    goToGame: (to = Infinity) => setView(() => ({ ply: clamped(to, tree.trunk.length) })),
    tryMove,
    setNote: (note) => edit((all) => withLine(all, steps.slice(0, ply), note.trim())),
    removeVariation: first < 0 ? undefined : removeVariation,
  };
}
