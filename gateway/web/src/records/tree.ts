// A game's tree: its own moves, the variations of its file, and what the person has changed.
import type { RecordTree, TreeEdits } from "../api";
import type { Game } from "../game";
import type { Node, Step } from "./node";
import { childFor, lineFrom, newNode } from "./node";

/** A line from the start, with what was done at its end. */
export interface Addition {
  steps: Step[];
  note?: string;
  /** It leads to a variation of the file that was removed. */
  removed?: boolean;
}

export interface Tree {
  root: Node;
  /** The nodes of the game itself. */
  trunk: Node[];
  /** What the gateway has read from the game's file. */
  record?: RecordTree;
  /** The numbers of the file's variations that were removed. */
  removed: number[];
}

function fromRecord(record: RecordTree): Node {
  const nodes = record.nodes.map((node, number): Node => ({
    ...node,
    number,
    key: "",
    children: [],
  }));
  // A file may give one move twice, or several set-ups.
  const seen = new Map<string, number>();
  record.nodes.slice(1).forEach(({ parent, move, label }, i) => {
    const [node, name] = [nodes[i + 1]!, move || label];
    const repeats = seen.get(`${parent} ${name}`) ?? 0;
    seen.set(`${parent} ${name}`, repeats + 1);
    node.key = repeats ? `${name}#${repeats}` : name;
    nodes[parent]!.children.push(node);
  });
  return nodes[0]!;
}

function fromMoves(game: Game, known: Step[]): Node {
  const steps = game.moves.map((move, ply) =>
    known[ply]?.move === move ? known[ply] : { move, label: move },
  );
  const nodes = [{ move: "", label: "" }, ...steps].map((step, ply): Node => ({
    ...newNode(step, ply),
    number: ply,
    comment: game.comments[ply] ?? "",
  }));
  nodes.slice(1).forEach((node, ply) => nodes[ply]!.children.push(node));
  return { ...nodes[0]!, start: game.start };
}

/** Before any change. `known` has the game's own moves as people write them. */
export function treeOf(game: Game, record?: RecordTree, known: Step[] = []): Tree {
  const root = record ? fromRecord(record) : fromMoves(game, known);
  return { root, trunk: lineFrom(root, ({ variation }) => !variation), record, removed: [] };
}

function addChild(parent: Node, step: Step): Node {
  const variation = parent.number !== undefined || parent.children.length > 0;
  const child = { ...newNode(step, parent.ply + 1), variation };
  parent.children.push(child);
  return child;
}

/** Changes the tree, and returns it. */
export function withAdditions(tree: Tree, additions: Addition[]): Tree {
  for (const { steps, note, removed } of additions) {
    const path = [tree.root];
    for (const step of steps) {
      const next =
        childFor(path.at(-1)!, step) ?? (step.move && !removed && addChild(path.at(-1)!, step));
      if (!next) break;
      path.push(next);
    }
    const [end, parent] = [path[steps.length], path[steps.length - 1]];
    if (end && note) end.note = note;
    if (end?.number === undefined || !removed) continue;
    parent!.children = parent!.children.filter((child) => child !== end);
    tree.removed.push(end.number);
  }
  return tree;
}

function pathOf(steps: Step[]): string {
  return steps.map(({ key, move }) => `${key ?? move} `).join("");
}

function stored(steps: Step[]): Step[] {
  return steps.map(({ move, label, side, key = move }) => ({ move, label, side, key }));
}

/** Without a note, it only makes sure that the line is there. */
export function withLine(all: Addition[], steps: Step[], note?: string): Addition[] {
  const path = pathOf(steps);
  const isReplaced = (each: Addition): boolean =>
    each.note
      ? note !== undefined && pathOf(each.steps) === path
      : !each.removed && path.startsWith(pathOf(each.steps));
  return [...all.filter((each) => !isReplaced(each)), { steps: stored(steps), note }];
}

/** Without the variation that the last of these nodes starts. */
export function withoutVariation(all: Addition[], nodes: Node[]): Addition[] {
  const path = pathOf(nodes);
  const isWithin = ({ steps, removed }: Addition): boolean =>
    pathOf(steps).startsWith(path) && !(removed && steps.length === nodes.length);
  const kept = all.filter((each) => !isWithin(each));
  return nodes.at(-1)!.number === undefined
    ? kept
    : [...kept, { steps: stored(nodes), removed: true }];
}

/** The person's changes, as the gateway takes them. */
export function editsOf({ root, trunk, record, removed }: Tree): TreeEdits {
  const edits: TreeEdits = { added: [], notes: {}, removed };
  const firstAdded = record?.nodes.length ?? trunk.length + 1;
  const waiting: [Node, number][] = [[root, 0]];
  for (let next; (next = waiting.pop());) {
    const [node, parent] = next;
    const number = node.number ?? firstAdded + edits.added.push({ parent, move: node.move }) - 1;
    if (node.note) edits.notes[number] = node.note;
    for (const child of node.children.toReversed()) waiting.push([child, number]);
  }
  return edits;
}
