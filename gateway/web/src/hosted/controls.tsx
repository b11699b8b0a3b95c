// What only a game between people has: the invitation, offers, and agreeing on the count.
import type { JSX } from "preact";
import { useRef } from "preact/hooks";

import type { GameInfo, HostedGame, OfferKind } from "../api";
import { call, messageOf } from "../api";
import { secret } from "../games/library";
import { notify } from "../notices";
import { save } from "../storage";
import { sideName } from "../words";
import type { Action, Link } from "./link";

const OFFERS: Partial<Record<OfferKind, string>> = {
  OFFER_KIND_DRAW: "offers a draw",
  OFFER_KIND_TAKE_BACK: "asks to take a move back",
  OFFER_KIND_REMATCH: "asks for a rematch",
};

const REFUSALS: Partial<Record<OfferKind, string>> = {
  OFFER_KIND_DRAW: "The draw was declined.",
  OFFER_KIND_TAKE_BACK: "The take-back was declined.",
  OFFER_KIND_REMATCH: "The rematch was declined.",
};
const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1])$/;

interface Props {
  hosted: HostedGame;
  info: GameInfo;
  link: Link;
}

function Invitation({ act }: Pick<Link, "act">): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const copy = async (): Promise<void> => {
    field.current!.select();
    try {
      await navigator.clipboard.writeText(location.href);
      notify("the link is copied");
    } catch {
      notify("the browser lets only you copy the link, which is now selected");
    }
  };
  return (
    <>
      <label class="field">
        <span>Send this link. The first to open it plays, and others watch.</span>
        <input ref={field} readOnly value={location.href} onClick={() => field.current!.select()} />
      </label>
      {LOOPBACK.test(location.hostname) && (
        <small>
          It works only on this computer. For another, start <code>ludus serve</code> with{" "}
          <code>--keys</code> and <code>--http 0.0.0.0:8080</code>.
        </small>
      )}
      <div class="fields">
        <button type="button" onClick={() => void copy()}>
          Copy the link
        </button>
        <button type="button" disabled={!act} onClick={() => act!({ cancel: true })}>
          Cancel the game
        </button>
      </div>
    </>
  );
}

function NameField({ id }: { id: string }): JSX.Element {
  const rename = (name: string): void => {
    call("JoinGame", { id, secret: secret(), name }).then(
      () => save("name", name),
      (error) => notify(messageOf(error)),
    );
  };
  return (
    <input
      aria-label="Your name"
      placeholder="Your name"
      maxLength={60}
      onChange={(event) => rename(event.currentTarget.value.trim())}
    />
  );
}

/** The captions and actions of the buttons for a seat. */
function choicesOf({ hosted, info, link: { side } }: Props): [string, Action][] {
  const { offer, end, dead, seats, rematch } = hosted;
  if (!side || rematch || seats.some(({ open }) => open)) return [];
  if (offer?.side === side) return [["Withdraw", { decline: true }]];
  if (offer)
    return [
      ["Accept", { accept: offer.kind }],
      ["Decline", { decline: true }],
    ];
  if (end) return [["Rematch", { offer: "OFFER_KIND_REMATCH" }]];
  if (!dead) return [["Offer a draw", { offer: "OFFER_KIND_DRAW" }]];
  const playOn: [string, Action] = ["Play on", { play_on: true }];
  return seats[info.sides.indexOf(side)]!.accepts_count
    ? [playOn]
    : [["Accept the count", { accept_count: true }], playOn];
}

export function Controls(props: Props): JSX.Element {
  const { hosted, info, link } = props;
  const { offer, declined, end, seats, rematch } = hosted;
  const seat = seats[info.sides.indexOf(link.side)];
  const agreed = end ? undefined : info.sides.find((_, i) => seats[i]!.accepts_count);
  return (
    <section class="hosted" aria-label="With a friend" aria-live="polite">
      {!seat && <small>You are watching.</small>}
      {seat && !end && seats.some(({ open }) => open) && <Invitation act={link.act} />}
      {seat && !end && !seat.name && <NameField id={hosted.id} />}
      {offer && (
        <p>
          {sideName(info.name, offer.side)} {OFFERS[offer.kind]}.
        </p>
      )}
      {seat && declined?.side === link.side && <p>{REFUSALS[declined.kind]}</p>}
      {link.isLost && link.side && hosted.running === link.side && (
        <p class="fault">
          You are not connected. Your clock runs on, unless it is the gateway that has failed.
        </p>
      )}
      {agreed && <p>{sideName(info.name, agreed)} accepts the count.</p>}
      {rematch && <a href={`#game/${rematch}`}>Go to the rematch</a>}
      <div class="fields">
        {choicesOf(props).map(([caption, action]) => (
          <button
            key={caption}
            type="button"
            disabled={!link.act}
            onClick={() => link.act!(action)}
          >
            {caption}
          </button>
        ))}
      </div>
    </section>
  );
}
