import type { JSX } from "preact";

import type { GameInfo } from "../api";
import { useShortcuts } from "../hooks";
import { saveFiles } from "../records/files";
import { IconButton } from "../ui/icon";
import { agrees } from "../ui/question";
import { sideName } from "../words";
import type { Session } from "./session";

export interface Toggle {
  on: boolean;
  toggle: () => void;
}

interface Props {
  info: GameInfo;
  session: Session;
  undo?: () => void;
  pass?: () => void;
  hint?: () => void;
  /** Absent while a player of a game against a friend must do without. */
  analysing?: Toggle;
  noting: Toggle;
}

/** The row of buttons under the moves, with their keys. */
export function Actions({
  info,
  session,
  undo,
  pass,
  hint,
  analysing,
  noting,
}: Props): JSX.Element {
  const { game, resign, togglePause, isLive } = session;
  const askToResign = async ({ side, confirm }: NonNullable<typeof resign>): Promise<void> => {
    const title = `Resign as ${sideName(info.name, info.sides[side]!)}?`;
    if (await agrees({ title, yes: "Yes, resign", no: "Keep playing" })) confirm();
  };
  useShortcuts({ a: analysing?.toggle, h: hint, p: pass ?? togglePause, u: undo });
  const name = [game.game, ...(game.date.match(/\d+/g) ?? [])].join("-");
  return (
    <div class="actions">
      {togglePause && (
        <IconButton
          icon={game.paused ? "play" : "pause"}
          label={game.paused ? "Go on" : "Pause"}
          shortcut="P"
          onClick={togglePause}
        />
      )}
      {!togglePause && !game.imported && (
        <IconButton icon="undo" label="Undo" shortcut="U" disabled={!undo} onClick={undo} />
      )}
      <IconButton icon="hint" label="Hint" shortcut="H" disabled={!hint} onClick={hint} />
      {(info.komi !== undefined || pass) && (
        <IconButton icon="pass" label="Pass" shortcut="P" disabled={!pass} onClick={pass} />
      )}
      {isLive ? (
        <IconButton
          icon="resign"
          label="Resign"
          disabled={!resign}
          onClick={() => void askToResign(resign!)}
        />
      ) : (
        <IconButton icon="note" label="Note" aria-pressed={noting.on} onClick={noting.toggle} />
      )}
      <IconButton
        icon="analyse"
        label="Analyse"
        shortcut="A"
        disabled={!analysing}
        aria-pressed={analysing?.on}
        onClick={analysing?.toggle}
      />
      <IconButton icon="save" label="Save" onClick={() => void saveFiles([game], name)} />
    </div>
  );
}
