// The gateway's calls. Every rule of every game is on its side of this file.
import type * as v1 from "./generated/ludus/v1/play";

export type * from "./generated/ludus/v1/play";
export type { Verdict } from "./generated/ludus/v1/registry";

interface Calls {
  ListGames: [v1.ListGamesRequest, v1.ListGamesResponse];
  GetState: [v1.GetStateRequest, v1.GetStateResponse];
  ChooseMove: [v1.ChooseMoveRequest, v1.ChooseMoveResponse];
  ReadRecord: [v1.ReadRecordRequest, v1.ReadRecordResponse];
  WriteRecord: [v1.WriteRecordRequest, v1.WriteRecordResponse];
  GetTraining: [v1.GetTrainingRequest, v1.GetTrainingResponse];
}

const TOKEN = "ludus.token";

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

export function setToken(token: string): void {
  sessionStorage.setItem(TOKEN, token.replace(/[^!-~]/g, ""));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function unanswered(): never {
  throw new Refusal(0, "the gateway does not answer");
}

async function post(method: string, request: object, signal?: AbortSignal): Promise<Response> {
  const token = sessionStorage.getItem(TOKEN);
  const response = await fetch(`v1/${method}`, {
    method: "POST",
    headers: {
      "Content-Type": "application/json",
      ...(token && { Authorization: `Bearer ${token}` }),
    },
    body: JSON.stringify(request),
    signal,
  }).catch(unanswered);
  if (response.ok) return response;
  const body = (await response.json().catch(() => ({}))) as { message?: string };
  throw new Refusal(response.status, body.message ?? response.statusText);
}

export async function call<Method extends keyof Calls>(
  method: Method,
  request: Partial<Calls[Method][0]>,
  signal?: AbortSignal,
): Promise<Calls[Method][1]> {
  const response = await post(method, request, signal);
  return (await response.json().catch(unanswered)) as Calls[Method][1];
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
    const newest = lines.at(-1);
    if (newest && !signal.aborted) report(JSON.parse(newest) as v1.AnalyzeResponse);
  }
}
