import type { JSX } from "preact";
import { useState } from "preact/hooks";

import type { ListGamesResponse } from "./api";
import { call, Refusal, setToken } from "./api";
import { useTask } from "./hooks";
import { Notices } from "./notices";
import { Shell } from "./shell";

function TokenForm({ wrong, onGiven }: { wrong: boolean; onGiven: () => void }): JSX.Element {
  const submit = (event: JSX.TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    setToken(event.currentTarget.querySelector("input")!.value);
    onGiven();
  };
  return (
    <form class="card door" onSubmit={submit}>
      <h1>Ludus</h1>
      <label class="field">
        <span>This gateway needs a token</span>
        <input type="password" autocomplete="off" required />
      </label>
      {wrong && <p class="fault">That token was refused.</p>}
      <button class="primary">Enter</button>
    </form>
  );
}

export function App(): JSX.Element {
  const [listing, setListing] = useState<ListGamesResponse>();
  const [asked, setAsked] = useState(0);
  const [refused, setRefused] = useState<number>();
  useTask(
    async (signal) => {
      try {
        setListing(await call("ListGames", {}, signal));
      } catch (error) {
        if (!(error instanceof Refusal && error.status === 401)) throw error;
        setRefused(asked);
      }
    },
    [asked],
  );
  const ask = (): void => setAsked((times) => times + 1);
  return (
    <>
      {listing ? (
        <Shell listing={listing} refresh={ask} />
      ) : (
        refused !== undefined && <TokenForm wrong={refused > 0} onGiven={ask} />
      )}
      <Notices />
    </>
  );
}
