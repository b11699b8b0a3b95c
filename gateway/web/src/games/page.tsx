// The list of a person's games, from this browser and from the gateway.
import type { JSX } from "preact";
import { useState } from "preact/hooks";

import type { GameInfo, ListGamesResponse } from "../api";
import { call, messageOf, Refusal } from "../api";
import type { Game } from "../game";
import { fromHosted } from "../hosted/game";
import { useTask } from "../hooks";
import { notify } from "../notices";
import { saveFiles } from "../records/files";
import { IconButton } from "../ui/icon";
import { plural } from "../words";
import { changeEntry, isBlank, secret, useEntries } from "./library";
import { captionOf, GameList } from "./list";

const MOST_SHOWN = 300;

type InfoOf = (game: string) => GameInfo | undefined;

function useKeptGames(wanted: boolean, infoOf: InfoOf): Game[] | undefined {
  const [kept, setKept] = useState<Game[] | undefined>(wanted ? undefined : []);
  useTask(async (signal) => {
    const found: Game[] = [];
    for (let from = 0, more = wanted; more; more = from > 0) {
      const { games, next } = await call("SearchGames", { secret: secret(), from }, signal);
      for (const game of games) {
        const info = infoOf(game.position!.game);
        if (info) found.push(fromHosted(game, info));
      }
      from = next;
      setKept([...found]);
    }
  }, []);
  return kept;
}

function matches(game: Game, query: string): boolean {
  const text = captionOf(game).join(" ").toLowerCase();
  return query
    .toLowerCase()
    .replace(/(?<=\d)x(?=\d|$)/g, "×")
    .split(" ")
    .every((word) => text.includes(word));
}

export function Games({
  listing,
  infoOf,
}: {
  listing: ListGamesResponse;
  infoOf: InfoOf;
}): JSX.Element {
  const [query, setQuery] = useState("");
  const [removed, setRemoved] = useState<string[]>([]);
  const own = useEntries().filter(({ game }) => infoOf(game));
  const kept = useKeptGames(listing.keeps_games, infoOf);
  const listed = own.filter((game) => (game.removed ? removed.includes(game.id) : !isBlank(game)));
  const others = kept?.filter(({ id }) => !own.some((game) => game.id === id)) ?? [];
  const games = [...others, ...listed.filter(({ imported }) => !imported)]
    .sort((a, b) => b.date.localeCompare(a.date))
    .filter((game) => matches(game, query));
  const records = listed.filter((game) => game.imported && matches(game, query));

  const remove = async ({ id, imported }: Game, undo: boolean): Promise<void> => {
    try {
      if (listing.keeps_games && !imported)
        await call("RemoveGame", { id, secret: secret(), undo });
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 404))
        return notify(`the game was not ${undo ? "put back" : "removed"}: ${messageOf(error)}`);
    }
    setRemoved((ids) => (undo ? ids.filter((each) => each !== id) : [...ids, id]));
    changeEntry(id, { removed: undo ? undefined : Date.now() });
  };
  const list = (some: Game[]): JSX.Element => (
    <GameList
      games={some.slice(0, MOST_SHOWN)}
      removed={removed}
      onOpen={({ id }) => (location.hash = `game/${id}`)}
      onRemove={(game, undo) => void remove(game, undo)}
    />
  );
  const remaining = games.filter(({ id }) => !removed.includes(id));
  return (
    <main class="page" aria-busy={!kept}>
      <h1>
        Your games <small>{plural(remaining.length, "game")}</small>
      </h1>
      <div class="fields">
        <input
          type="search"
          class="search"
          aria-label="Search the games"
          placeholder="A player, a game, a date or a result"
          onInput={(event) => setQuery(event.currentTarget.value)}
        />
        <IconButton
          icon="save"
          label="Export"
          disabled={!remaining.length}
          onClick={() => void saveFiles(remaining, "games")}
        />
      </div>
      {kept && !games.length && <p>{query ? "None of them matches." : "There are none yet."}</p>}
      {list(games)}
      {games.length > MOST_SHOWN && (
        <p>These are the newest {MOST_SHOWN}. A search finds the others.</p>
      )}
      {records.length > 0 && <h2>Records that you have opened</h2>}
      {list(records)}
    </main>
  );
}
