// Has the gateway judge each move of a game, and of the variation on the board. A reload keeps the
// verdicts.
import { useMemo } from "preact/hooks";

import type { Judgement, MoveVerdict } from "../api";
import { call } from "../api";
import type { Game } from "../game";
import { useTask } from "../hooks";
import type { Viewer } from "../play/viewer";
import { positionAfter } from "../play/viewer";
import type { Node } from "../records/node";
import { read, useStored } from "../storage";
import { hashOf } from "../words";
import type { Verdict } from "./verdicts";

export interface Review {
  /** For each position of the line on the board. */
  judgements: (Judgement | undefined)[];
  /** For each step of that line. */
  ofLine: (Verdict | undefined)[];
  /** On the moves of the game itself, and how many of those there are. */
  ofGame: Verdict[];
  moves: number;
  /** Whether any move of either line is still to be judged. */
  isBusy: boolean;
  /** The mistake that is being tried again. */
  retry?: Verdict;
  setRetry: (ply?: number) => void;
}

type Found = Record<string, MoveVerdict>;

/** From the root. Each node has a key for the moves that lead to it. */
interface Line {
  nodes: Node[];
  keys: string[];
}

function lineOf(nodes: Node[]): Line {
  const keys: string[] = [];
  for (const { start, move } of nodes) keys.push(hashOf(`${start ?? keys.at(-1)!} ${move}`));
  return { nodes, keys };
}

/** The first run of moves without a verdict that follow one from another. */
function unjudged({ nodes, keys }: Line, found: Found): { first: number; end: number } | undefined {
  const isOpen = (i: number): boolean => !!nodes[i]?.move && !found[keys[i]!];
  const first = nodes.findIndex((_, i) => isOpen(i));
  let end = first + 1;
  while (isOpen(end) && nodes[end]!.start === undefined) ++end;
  return first < 0 ? undefined : { first, end };
}

interface Subject {
  game: Game;
  viewer: Viewer;
  player: string;
  wanted: boolean;
}

export function useReview({ game, viewer, player, wanted }: Subject): Review {
  const name = `verdicts.${game.id}.${player}`;
  const [found, change] = useStored<Found>(name, {}, sessionStorage);
  const [retried, changeRetried] = useStored<number | null>(
    `retry.${game.id}`,
    null,
    sessionStorage,
  );
  const { tree, nodes, isReady } = viewer;
  const lines = useMemo(() => [nodes, [tree.root, ...tree.trunk]].map(lineOf), [nodes]);
  useTask(
    async (signal) => {
      for (const line of wanted && isReady ? lines : []) {
        for (let run; (run = unjudged(line, read<Found>(name, sessionStorage) ?? {}));) {
          const { first, end } = run;
          const position = positionAfter(game.game, line.nodes.slice(0, end));
          const from = position.moves.length - (end - first);
          const { verdicts } = await call("Review", { position, player, from }, signal);
          const news = verdicts.map((verdict, i) => [line.keys[first + i]!, verdict] as const);
          change((all) => ({ ...all, ...Object.fromEntries(news) }));
        }
      }
    },
    [name, wanted, isReady, ...lines.map(({ keys }) => keys.at(-1))],
  );

  const [ofLine, ofTrunk] = lines.map(({ nodes, keys }) =>
    nodes.slice(1).map((move, ply) => {
      const verdict = wanted && move.side ? found[keys[ply + 1]!] : undefined;
      return verdict && { ...verdict, ply, move };
    }),
  );
  const isNear = retried !== null && (viewer.ply === retried || viewer.ply === retried + 1);
  return {
    judgements: nodes.map((_, ply) => ofLine![ply - 1]?.after ?? ofLine![ply]?.before),
    ofLine: ofLine!,
    ofGame: ofTrunk!.flatMap((verdict) => verdict ?? []),
    moves: tree.trunk.filter(({ move }) => move).length,
    isBusy: lines.some((line) => unjudged(line, found)),
    retry: isNear ? ofTrunk![retried] : undefined,
    setRetry: (ply) => changeRetried(() => ply ?? null),
  };
}
