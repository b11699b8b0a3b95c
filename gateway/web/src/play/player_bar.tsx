import type { JSX } from "preact";

import type { GameInfo, GetStateResponse } from "../api";
import { Figure } from "../board/figure";
import { skinOf } from "../board/skins";
import type { Clock } from "../clock";
import { reading } from "../clock";
import type { Game } from "../game";
import { useTicks } from "../hooks";
import { plural, sideName } from "../words";

function ClockFace({
  clock,
  side,
  toMove,
}: {
  clock: Clock;
  side: number;
  toMove: boolean;
}): JSX.Element {
  useTicks(toMove && clock.since ? 100 : undefined);
  const { time, periods, overtime } = reading(clock, side, toMove);
  const seconds = time / 1000;
  const rest =
    seconds < 10 ? (Math.floor(seconds * 10) / 10).toFixed(1) : String(Math.floor(seconds % 60));
  return (
    <span role="timer" class={seconds < 20 ? "clock low" : "clock"}>
      {Math.floor(seconds / 60)}:{seconds % 60 < 10 && "0"}
      {rest}
      {periods > 0 && (
        <small>{overtime ? ` (${periods})` : ` + ${periods}×${clock.period! / 1000}`}</small>
      )}
    </span>
  );
}

function Holdings({
  info,
  state,
  side,
}: {
  info: GameInfo;
  state: GetStateResponse;
  side: number;
}): JSX.Element {
  const { captured, pieces, points } = state.sides[side]!;
  const kinds = Object.entries(captured).sort();
  if (skinOf(info.name).Figure && kinds.length) {
    return (
      <span
        role="img"
        aria-label={`Captured: ${kinds.map(([kind, number]) => `${number} ${kind}`).join(", ")}`}
      >
        {kinds.flatMap(([kind, number]) =>
          Array.from({ length: number }, (_, i) => (
            <Figure key={kind + i} info={info} side={info.sides[1 - side]!} kind={kind} />
          )),
        )}
      </span>
    );
  }
  if (info.name === "othello") return <span>{plural(pieces, "disc")}</span>;
  if (info.komi === undefined) return <span>{sideName(info.name, info.sides[side]!)}</span>;
  return (
    <span>
      {points !== undefined && <b>{plural(points, "point")} · </b>}
      {kinds[0]?.[1] ?? 0} captured
    </span>
  );
}

interface Props {
  game: Game;
  info: GameInfo;
  state?: GetStateResponse;
  side: number;
  toMove: boolean;
  place: "top" | "bottom";
}

export function PlayerBar({ game, info, state, side, toMove, place }: Props): JSX.Element {
  const name = sideName(info.name, info.sides[side]!);
  return (
    <section class={`player ${place} ${toMove ? "to-move" : ""}`} aria-label={name}>
      <Figure info={info} side={info.sides[side]!} />
      <div>
        <strong>{game.seats[side]!.name}</strong>
        <small>{state && <Holdings info={info} state={state} side={side} />}</small>
      </div>
      {game.clock && <ClockFace clock={game.clock} side={side} toMove={toMove} />}
    </section>
  );
}
