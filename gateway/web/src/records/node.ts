// A record as a tree of positions.

/** What leads from one position to the next. */
export interface Step {
  /** As the gateway takes it; empty where no move is made. */
  move: string;
  label: string;
  side?: string;
  /** Tells it from the other steps from the same position. Without one, the move does. */
  key?: string;
}

export interface Node extends Step {
  key: string;
  /** The gateway's number for it; absent if the person has added it. */
  number?: number;
  /** It takes the place of the position before, and any move is played from there. */
  start?: string;
  /** How many moves lead here. */
  ply: number;
  /** Whether it starts a variation. */
  variation: boolean;
  comment: string;
  facts: string[];
  /** Such as "!?". */
  glyph: string;
  /** Why a line that the file has after it is missing. */
  fault: string;
  children: Node[];
  /** What the person has written here. */
  note?: string;
}

export function newNode({ move, label, side }: Step, ply: number): Node {
  const remarks = { comment: "", facts: [], glyph: "", fault: "" };
  return { move, label, side, key: move, ply, variation: false, children: [], ...remarks };
}

export function childFor(parent: Node, step: Step): Node | undefined {
  return parent.children.find(({ key }) => key === (step.key ?? step.move));
}

/** The nodes after this one, for as long as a child is wanted. */
export function lineFrom(node: Node, wanted: (child: Node) => boolean = () => true): Node[] {
  const line = [];
  for (let next = node.children[0]; next && wanted(next); next = next.children[0]) line.push(next);
  return line;
}
