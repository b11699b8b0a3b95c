import type { JSX } from "preact";
import { useState } from "preact/hooks";

import type { ListGamesResponse } from "./api";
import { call } from "./api";
import { useTask } from "./hooks";
import { Notices } from "./notices";
import { Shell } from "./shell";
import { TokenPrompt } from "./token";
import { Questions } from "./ui/question";

export function App(): JSX.Element {
  const [listing, setListing] = useState<ListGamesResponse>();
  const [asked, setAsked] = useState(0);
  useTask(async (signal) => setListing(await call("ListGames", {}, signal)), [asked]);
  return (
    <>
      {listing && <Shell listing={listing} refresh={() => setAsked((times) => times + 1)} />}
      <TokenPrompt />
      <Questions />
      <Notices />
    </>
  );
}
