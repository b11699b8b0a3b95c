// The gateway's calls. Every rule of every game is on its side of this file.
import type * as games from "./generated/ludus/v1/games";
import type * as v1 from "./generated/ludus/v1/play";
import { askForToken, token } from "./token";

export type { TimeControl, TimeLeft } from "./generated/ludus/v1/clock";
export type { ActRequest, HostedGame, OfferKind } from "./generated/ludus/v1/games";
export type * from "./generated/ludus/v1/play";
export type { Verdict } from "./generated/ludus/v1/registry";
export type { RunStatus } from "./generated/ludus/v1/run";
export type { RecordTree, TreeEdits } from "./generated/ludus/v1/tree";

interface Calls {
  ListGames: [v1.ListGamesRequest, v1.ListGamesResponse];
  ListModels: [v1.ListModelsRequest, v1.ListModelsResponse];
  GetState: [v1.GetStateRequest, v1.GetStateResponse];
  ChooseMove: [v1.ChooseMoveRequest, v1.ChooseMoveResponse];
  Review: [v1.ReviewRequest, v1.ReviewResponse];
  ChargeClock: [v1.ChargeClockRequest, v1.ChargeClockResponse];
  ReadTree: [v1.ReadTreeRequest, v1.ReadTreeResponse];
  ReadRecord: [v1.ReadRecordRequest, v1.ReadRecordResponse];
  WriteRecord: [v1.WriteRecordRequest, v1.WriteRecordResponse];
  GetTraining: [v1.GetTrainingRequest, v1.GetTrainingResponse];
  CreateGame: [games.CreateGameRequest, games.CreateGameResponse];
  JoinGame: [games.JoinGameRequest, games.JoinGameResponse];
  Act: [games.ActRequest, games.ActResponse];
  KeepGame: [games.KeepGameRequest, games.KeepGameResponse];
  SearchGames: [games.SearchGamesRequest, games.SearchGamesResponse];
  RemoveGame: [games.RemoveGameRequest, games.RemoveGameResponse];
}

/** A request may leave out any field, at any depth. */
type Some<Value> = Value extends object ? { [Key in keyof Value]?: Some<Value[Key]> } : Value;

/** How long an answer may take, beyond any time that the request allows for a search. */
const PATIENCE_MS = 12_000;
const REVIEW_SECONDS = 30;
const STATUSES: Record<string, number> = { UNAVAILABLE: 503, RESOURCE_EXHAUSTED: 429 };

export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }

  /** Whether the same request may succeed later. Status 0 is no answer at all. */
  get passes(): boolean {
    return [0, 429, 502, 503, 504].includes(this.status);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function silence(): Refusal {
  return new Refusal(0, "the gateway does not answer");
}

function unanswered(): never {
  throw silence();
}

async function post(method: string, request: object, signal?: AbortSignal): Promise<Response> {
  const { seconds = method === "Review" ? REVIEW_SECONDS : 0 } = request as { seconds?: number };
  const patience = AbortSignal.timeout(PATIENCE_MS + 1000 * seconds);
  const sent = token();
  const response = await fetch(`v1/${method}`, {
    method: "POST",
    headers: {
      "Content-Type": "application/json",
      ...(sent && { Authorization: `Bearer ${sent}` }),
    },
    body: JSON.stringify(request),
    signal: signal ? AbortSignal.any([signal, patience]) : patience,
  }).catch(unanswered);
  if (response.ok) return response;
  if (response.status === 401) {
    await askForToken(sent);
    return post(method, request, signal);
  }
  const body = (await response.json().catch(() => ({}))) as { message?: string };
  throw new Refusal(response.status, body.message ?? response.statusText);
}

export async function call<Method extends keyof Calls>(
  method: Method,
  request: Some<Calls[Method][0]>,
  signal?: AbortSignal,
): Promise<Calls[Method][1]> {
  const response = await post(method, request, signal);
  const answer = (await response.json().catch(unanswered)) as { code?: string; message?: string };
  // A search that fails has already sent its status.
  if (answer.code) throw new Refusal(500, answer.message!);
  return answer;
}

export async function analyze(
  request: Partial<v1.AnalyzeRequest>,
  signal: AbortSignal,
  report: (news: v1.AnalyzeResponse) => void,
): Promise<void> {
  const response = await post("Analyze", request, signal);
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ;) {
    const { done, value } = await reader.read().catch(unanswered);
    if (done) return;
    const lines = (rest + value).split("\n");
    rest = lines.pop()!;
    const newest = JSON.parse(lines.at(-1) ?? "{}") as Partial<v1.AnalyzeResponse>;
    if (newest.candidates && !signal.aborted) report(newest as v1.AnalyzeResponse);
  }
}

/** Reports each change of a game. It only ever ends by failing, or by `signal`. */
export function watch(
  request: Partial<games.WatchGameRequest>,
  signal: AbortSignal,
  report: (game: games.HostedGame) => void,
): Promise<never> {
  const socket = new WebSocket(new URL("v1/WatchGame", location.href).href.replace("http", "ws"));
  let timer: number | undefined;
  return new Promise<never>((_, fail) => {
    const expectMore = (): void => {
      clearTimeout(timer);
      timer = setTimeout(() => fail(silence()), PATIENCE_MS);
    };
    expectMore();
    signal.addEventListener("abort", () => fail(silence()));
    socket.onopen = (): void => socket.send(JSON.stringify({ ...request, token: token() }));
    socket.onclose = (): void => fail(silence());
    socket.onmessage = ({ data }: MessageEvent<string>): void => {
      const news = JSON.parse(data) as games.WatchGameResponse & { code?: string; message: string };
      expectMore();
      if (news.code) fail(new Refusal(STATUSES[news.code] ?? 400, news.message));
      if (news.game) report(news.game);
    };
  }).finally(() => {
    clearTimeout(timer);
    socket.close();
  });
}
