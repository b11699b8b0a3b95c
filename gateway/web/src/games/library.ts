// The games and records in this browser, each under its own key.
import { useMemo } from "preact/hooks";

import type { Game } from "../game";
import { randomId } from "../game";
import { keysFrom, read, save, useChanges } from "../storage";

const PREFIX = "games.";
const MOST_RECORDS = 30;
const WEEK_MS = 7 * 86_400_000;

export interface Entry extends Game {
  created: number;
  /** When it was taken off the list. It can be put back for a week. */
  removed?: number;
  /** Identifies what the gateway last got of it. */
  uploaded?: string;
}

/** By this, the gateway knows this browser's seats and games. */
export function secret(): string {
  if (!read("secret")) save("secret", randomId(16));
  return read<string>("secret")!;
}

export function keyFor(id: string): string {
  return PREFIX + id;
}

export function additionsKey(id: string): string {
  return `additions.${id}`;
}

/** A game that was only begun is not worth a place in the list. */
export function isBlank({ id, moves, start, imported }: Game): boolean {
  return !moves.length && !start && !imported && !read(additionsKey(id));
}

/** Newest first. */
export function entries(): Entry[] {
  return keysFrom(PREFIX)
    .flatMap((key) => read<Entry>(key) ?? [])
    .sort((a, b) => b.created - a.created);
}

export function useEntries(): Entry[] {
  return useMemo(entries, [useChanges(PREFIX)]);
}

export function changeEntry(id: string, change: Partial<Entry>): void {
  const entry = read<Entry>(keyFor(id));
  if (entry) save(keyFor(id), { ...entry, ...change });
}

/** Stores the game, and goes to its address. */
export function begin(game: Game): void {
  tidy();
  save(keyFor(game.id), { ...game, created: Date.now(), uploaded: undefined, removed: undefined });
  location.hash = `game/${game.id}`;
}

/** Drops what was removed long ago, blank games, and old records that nobody added to. */
function tidy(): void {
  const untouched = entries().filter(({ id }) => !read(additionsKey(id)));
  const stale = [
    ...entries().filter(({ removed }) => removed && Date.now() - removed > WEEK_MS),
    ...untouched.filter(({ imported }) => imported).slice(MOST_RECORDS),
    ...entries().filter((game) => isBlank(game) && Date.now() - game.created > WEEK_MS),
  ];
  for (const { id } of stale)
    for (const key of [keyFor(id), additionsKey(id)]) save(key, undefined);
}

/** Release 0.1 had one game under "game", and the finished ones in a list under "finished". */
export function migrate(): void {
  const current = read<Game>("game");
  const old = [...(read<Game[]>("finished") ?? []), ...(current ? [current] : [])];
  const moved = old.map(
    (game) =>
      read(keyFor(game.id)) || save(keyFor(game.id), { ...game, created: parseInt(game.id) || 0 }),
  );
  if (current) save("last", current.id);
  if (old.length && moved.every(Boolean))
    for (const key of ["game", "finished"]) save(key, undefined);
}
