import type { ReadRecordResponse, RecordTree, WriteRecordResponse } from "../api";
import { call, messageOf } from "../api";
import type { Game } from "../game";
import { toRecord } from "../game";
import { additionsKey } from "../games/library";
import { notify } from "../notices";
import { read } from "../storage";
import { agrees } from "../ui/question";
import { migrated } from "./migration";
import type { Addition } from "./tree";
import { editsOf, treeOf, withAdditions } from "./tree";

/** Nothing for a game that has only its moves. */
export async function recordOf(
  { source }: Game,
  signal?: AbortSignal,
): Promise<RecordTree | undefined> {
  return source ? (await call("ReadTree", { source }, signal)).tree : undefined;
}

async function fileOf(game: Game): Promise<WriteRecordResponse> {
  const additions = read<Addition[]>(additionsKey(game.id)) ?? [];
  const tree = treeOf(game, additions.length ? await recordOf(game) : undefined);
  const edits = editsOf(withAdditions(tree, migrated(additions, tree, game)));
  return call("WriteRecord", {
    game: game.source ? { source: game.source } : toRecord(game),
    edits,
  });
}

function download(name: string, text: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text]));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Saves a file for each format that the games have. */
export async function saveFiles(games: Game[], name: string): Promise<void> {
  try {
    const files = [];
    for (const game of games) files.push(await fileOf(game));
    const details = [...new Set(files.flatMap(({ losses }) => losses))];
    const question = {
      title: "The file cannot hold everything",
      details,
      yes: "Save anyway",
      no: "Do not save",
    };
    if (details.length && !(await agrees(question))) return;
    for (const [extension, some] of Map.groupBy(files, (file) => file.extension))
      download(name + extension, some.map(({ text }) => `${text.trim()}\n`).join("\n"));
  } catch (error) {
    notify(messageOf(error));
  }
}

/** Nothing if it has no game, which it tells. The gateway works out the text's encoding. */
export async function readFile(
  file: File,
  requestBytes: number,
): Promise<ReadRecordResponse | undefined> {
  // Base64 makes four bytes of three.
  const most = 0.75 * requestBytes - 100;
  try {
    if (file.size > most) throw new Error(`a file may have ${Math.floor(most / 1024)} KiB at most`);
    const bytes = new Uint8Array(await file.arrayBuffer());
    const content = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    return await call("ReadRecord", { content: content as never, for_study: true });
  } catch (error) {
    notify(`could not open ${file.name}: ${messageOf(error)}`);
    return undefined;
  }
}
