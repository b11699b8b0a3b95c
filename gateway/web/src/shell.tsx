// The header, and which of the three views is under it.
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

import type { GameInfo, ListGamesResponse, RecordedGame } from "./api";
import { readFile } from "./files";
import type { FinishedGame, Game } from "./game";
import { fromRecord } from "./game";
import { GameList } from "./game_list";
import { useShortcuts } from "./hooks";
import { Play } from "./play/play";
import { useSession } from "./play/session";
import { NewGame } from "./setup/new_game";
import { gameFrom, usualPlan } from "./setup/plan";
import { useStored, useTabState } from "./storage";
import { Training } from "./training/training";
import { Dialog } from "./ui/dialog";
import { IconButton } from "./ui/icon";
import { capital } from "./words";

const MOST_KEPT = 200;

function useView(views: string[]): string {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const listener = (): void => setHash(location.hash);
    addEventListener("hashchange", listener);
    return () => removeEventListener("hashchange", listener);
  }, []);
  return views.find((view) => `#${view}` === hash) ?? "play";
}

function ThemeButton(): JSX.Element {
  const [theme, setTheme] = useStored("theme", "");
  useLayoutEffect(() => void (document.documentElement.style.colorScheme = theme), [theme]);
  const dark = theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  return (
    <IconButton
      class="quiet"
      bare
      icon="theme"
      label="Light or dark"
      onClick={() => setTheme(() => (dark ? "light" : "dark"))}
    />
  );
}

function OpenButton({ onFile }: { onFile: (file: File) => void }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const take = (): void => {
    const file = input.current!.files?.[0];
    if (file) onFile(file);
    input.current!.value = "";
  };
  return (
    <>
      <IconButton icon="open" label="Open" onClick={() => input.current!.click()} />
      <input ref={input} type="file" hidden onChange={take} />
    </>
  );
}

export function Shell({
  listing,
  refresh,
}: {
  listing: ListGamesResponse;
  refresh: () => void;
}): JSX.Element {
  const { games, run } = listing;
  const infoOf = (name: string): GameInfo | undefined => games.find((info) => info.name === name);
  const views = ["play", "games", ...(run ? ["training"] : [])];
  const view = useView(views);
  const usual = usualPlan(listing);
  const [plan, setPlan] = useStored("plan", usual);
  const [finished, setFinished] = useStored<FinishedGame[]>("finished", []);
  const [game, update] = useTabState<Game>("game", (kept) =>
    kept && infoOf(kept.game) ? kept : gameFrom(usual, infoOf(usual.game)!),
  );
  const [planning, setPlanning] = useState(false);
  const [offered, setOffered] = useState<Game[]>([]);

  const show = (next: Game): void => {
    update(() => next);
    setPlanning(false);
    setOffered([]);
    location.hash = "play";
  };
  const gameOf = (record: RecordedGame): Game => fromRecord(record, infoOf(record.position!.game)!);
  const open = async (file: File): Promise<void> => {
    const found = (await readFile(file, listing.caps!.request_bytes)).map(gameOf);
    if (found.length === 1) show(found[0]!);
    else setOffered(found);
  };
  const keep = (done: FinishedGame): void =>
    setFinished((all) =>
      all.some(({ id }) => id === done.id)
        ? all.map((each) => (each.id === done.id ? done : each))
        : [done, ...all].slice(0, MOST_KEPT),
    );
  // The game goes on while another view is shown.
  const session = useSession(game, infoOf(game.game)!, update);
  useEffect(() => {
    if (!session.result || game.imported) return;
    const { winner, reason, margin } = session.result;
    keep({ ...game, result: { winner, reason, margin } });
  }, [game.id, session.result]);
  // A run may have promoted its first model since the page was loaded.
  const beginPlanning = (): void => {
    refresh();
    setPlanning(true);
  };
  useShortcuts({ n: beginPlanning });

  return (
    <>
      <header>
        <span class="brand">
          <img src="icon.svg" alt="" />
          <span>Ludus</span>
        </span>
        <nav>
          {views.map((name) => (
            <a key={name} href={`#${name}`} aria-current={name === view ? "page" : undefined}>
              {capital(name)}
            </a>
          ))}
        </nav>
        <IconButton
          class="primary"
          icon="plus"
          label="New game"
          shortcut="N"
          onClick={beginPlanning}
        />
        <OpenButton onFile={(file) => void open(file)} />
        <ThemeButton />
      </header>
      {view === "play" && (
        <Play
          game={game}
          info={infoOf(game.game)!}
          mostSeconds={listing.caps!.seconds}
          update={update}
          session={session}
        />
      )}
      {view === "games" && (
        <main class="page">
          <h1>
            Finished games <small>The last {MOST_KEPT} are kept in this browser.</small>
          </h1>
          {!finished.length && <p>There are none yet.</p>}
          <GameList
            games={finished.filter((each) => infoOf(each.game))}
            onOpen={show}
            onRemove={({ id }) => setFinished((all) => all.filter((each) => each.id !== id))}
          />
        </main>
      )}
      {view === "training" && (
        <Training name={run} games={games} onOpen={(record) => show(gameOf(record))} />
      )}
      <footer>
        <a href="openapi.json">API</a> · <a href="licences.txt">Credits and licences</a>
      </footer>
      {planning && (
        <NewGame
          games={games}
          initial={plan}
          onClose={() => setPlanning(false)}
          onStart={(chosen, info) => {
            setPlan(() => chosen);
            show(gameFrom(chosen, info));
          }}
        />
      )}
      {offered.length > 0 && (
        <Dialog title="Choose a game" onClose={() => setOffered([])}>
          <GameList games={offered} onOpen={show} />
        </Dialog>
      )}
    </>
  );
}
