// Release 0.2 stored a line of a record without keys. It spelled the file's moves as the file
// does, and began after any handicap that the file plays as moves.
import type { Game } from "../game";
import type { Node, Step } from "./node";
import type { Addition, Tree } from "./tree";

const MOST_HANDICAP_MOVES = 20;

function plain(label: string): string {
  return label.replace(/[+#=x!?]/g, "").replaceAll("0", "O");
}

function handicapOf({ trunk }: Tree, { moves }: Game): Node[] {
  const fits = (_: Node, first: number): boolean =>
    moves.every((move, ply) => trunk[first + ply]?.move === move);
  return trunk.slice(0, Math.max(0, trunk.slice(0, MOST_HANDICAP_MOVES).findIndex(fits)));
}

/** The nodes up to that move. A set-up on the way was no step of its own. */
function pathTo(from: Node, step: Step): Node[] | undefined {
  const child = from.children.find(
    ({ move, label }) => move === step.move || plain(label) === plain(step.label),
  );
  if (child) return [child];
  for (const setup of from.children.filter(({ side }) => !side)) {
    const rest = pathTo(setup, step);
    if (rest) return [setup, ...rest];
  }
  return undefined;
}

/** The tree must be as the gateway has read it. */
export function migrated(additions: Addition[], tree: Tree, game: Game): Addition[] {
  return additions.map((addition) => {
    if (!tree.record || addition.steps.every(({ key }) => key)) return addition;
    const nodes = handicapOf(tree, game);
    const rest = [...addition.steps];
    for (let path; rest[0] && (path = pathTo(nodes.at(-1) ?? tree.root, rest[0])); rest.shift())
      nodes.push(...path);
    const steps = [...nodes, ...rest].map(({ move, label, side, key = move }) => ({
      move,
      label,
      side,
      key,
    }));
    return { ...addition, steps };
  });
}
