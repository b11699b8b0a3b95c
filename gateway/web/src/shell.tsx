// Which view the address names, and the dialogs that start or open a game.
import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

import type { GameInfo, ListGamesResponse, RecordedGame } from "./api";
import { call } from "./api";
import type { Game } from "./game";
import { fromRecord } from "./game";
import { GameView } from "./game_view";
import { begin, keyFor, secret } from "./games/library";
import { GameList } from "./games/list";
import { Games } from "./games/page";
import { useUploads } from "./games/upload";
import { Header } from "./header";
import { useShortcuts } from "./hooks";
import { readFile } from "./records/files";
import { NewGame } from "./setup/new_game";
import type { Plan } from "./setup/plan";
import { gameFrom, timeControlOf, usualPlan } from "./setup/plan";
import { read, save, useStored } from "./storage";
import { Training } from "./training/training";
import { Dialog } from "./ui/dialog";
import { plural } from "./words";

function useAddress(): string {
  const [hash, setHash] = useState(location.hash);
  useLayoutEffect(() => {
    const listener = (): void => setHash(location.hash);
    addEventListener("hashchange", listener);
    return () => removeEventListener("hashchange", listener);
  }, []);
  return hash.slice(1);
}

async function invite(plan: Plan, info: GameInfo): Promise<void> {
  const { game } = await call("CreateGame", {
    secret: secret(),
    name: read<string>("name")?.trim(),
    position: { game: info.name, start: plan.start.trim() },
    side: info.sides[Number(plan.side)],
    time_control: timeControlOf(plan),
    utc_offset_minutes: -new Date().getTimezoneOffset(),
  });
  location.hash = `game/${game!.id}`;
}

export function Shell({
  listing,
  refresh,
}: {
  listing: ListGamesResponse;
  refresh: () => void;
}): JSX.Element {
  const { games, run, keeps_games: hosts } = listing;
  const infoOf = (name: string): GameInfo | undefined => games.find((info) => info.name === name);
  const views = ["play", "games", ...(run ? ["training"] : [])];
  const address = useAddress();
  const view = views.find((name) => name === address) ?? "play";
  const id = /^game\/([\w-]+)$/.exec(address)?.[1];
  const usual = usualPlan(listing);
  const [plan, setPlan] = useStored("plan", usual);
  const [planning, setPlanning] = useState<Plan>();
  const [offered, setOffered] = useState<{ games: Game[]; remark: string }>();
  useUploads(hosts);

  // "Play" stands for the game that was last on the board.
  useLayoutEffect(() => {
    if (id || view !== "play") return;
    const fresh = gameFrom(usual, infoOf(usual.game)!);
    const last = read<string>("last", sessionStorage) ?? read<string>("last");
    if (!last) save(keyFor(fresh.id), { ...fresh, created: Date.now() });
    location.replace(`#game/${last ?? fresh.id}`);
  }, [address]);

  const show = (game: Game): void => {
    setOffered(undefined);
    begin(game);
  };
  const gameOf = (record: RecordedGame): Game => fromRecord(record, infoOf(record.position!.game)!);
  const open = async (file: File): Promise<void> => {
    const answer = await readFile(file, listing.caps!.request_bytes);
    if (!answer) return;
    const { found, skipped } = answer;
    const opened = answer.games.map(gameOf);
    const remark =
      opened.length < found
        ? `${opened.length} of ${plural(found, "game")} can be opened. ${skipped[0] ?? ""}`
        : "";
    if (found === 1) show(opened[0]!);
    else setOffered({ games: opened, remark });
  };
  const start = async (chosen: Plan, info: GameInfo): Promise<void> => {
    if (chosen.mode === "friend") await invite(chosen, info);
    else begin(gameFrom(chosen, info));
    setPlan(() => chosen);
    setPlanning(undefined);
  };
  // A run may have promoted its first model since the page was loaded.
  const beginPlanning = (initial = plan): void => {
    refresh();
    setPlanning(initial);
  };
  useShortcuts({ n: () => beginPlanning() });

  return (
    <>
      <Header
        views={views}
        current={view}
        onNewGame={() => beginPlanning()}
        onFile={(file) => void open(file)}
      />
      {id && <GameView key={id} {...{ id, infoOf }} mostSeconds={listing.caps!.seconds} />}
      {view === "games" && <Games {...{ listing, infoOf }} />}
      {view === "training" && (
        <Training
          name={run}
          games={games}
          onOpen={(record) => show(gameOf(record))}
          onPlay={(game) => beginPlanning({ ...usual, game })}
        />
      )}
      <footer>
        <a href="openapi.json">API</a> · <a href="licences.txt">Credits and licences</a>
      </footer>
      {planning && (
        <NewGame
          {...{ games, hosts }}
          initial={planning}
          onClose={() => setPlanning(undefined)}
          onStart={start}
        />
      )}
      {offered && (
        <Dialog title="Choose a game" onClose={() => setOffered(undefined)}>
          {offered.remark && <p class="fault">{offered.remark}</p>}
          <GameList games={offered.games} onOpen={show} />
        </Dialog>
      )}
    </>
  );
}
