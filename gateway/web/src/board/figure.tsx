import type { JSX } from "preact";

import type { GameInfo } from "../api";
import { skinOf } from "./skins";

interface Props {
  info: GameInfo;
  side: string;
  kind?: string;
}

/** A piece in a line of text. Without a kind it stands for its side. */
export function Figure({ info, side, kind }: Props): JSX.Element {
  const Own = skinOf(info.name).Figure;
  return (
    <svg class="figure" data-game={info.name} viewBox="0 0 1 1" aria-hidden="true">
      {Own && kind ? (
        <Own piece={{ side, kind }} />
      ) : (
        <circle class={`tone-${side}`} cx={0.5} cy={0.5} r={0.4} />
      )}
    </svg>
  );
}
