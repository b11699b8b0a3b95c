import type { JSX } from "preact";
import { useState } from "preact/hooks";

import type { GameInfo } from "../api";
import { messageOf } from "../api";
import { stateOf } from "../states";
import { Choice, Select } from "../ui/choice";
import { Dialog } from "../ui/dialog";
import { capital, familyOf, sideName, titleOf } from "../words";
import type { Machine, Plan } from "./plan";
import { playerFor } from "./plan";

const CLOCKS = ["1+0", "3+2", "5+3", "10+5", "15+10", "30+20"];
const START_HELP: Record<string, string> = {
  chess: "A FEN",
  connect4: "The columns played, such as 4453",
  othello: "64 cells of X, O or -, and the side to move",
  go: "Such as komi=6.5, handicap=4 or black=D4,Q16",
};
const GO_RULES: [string, string][] = [
  ["", "Area scoring"],
  ["chinese", "Chinese"],
  ["japanese", "Japanese"],
  ["korean", "Korean"],
  ["aga", "AGA"],
  ["new-zealand", "New Zealand"],
  ["tromp-taylor", "Tromp-Taylor"],
];
const RULES_FIELD = /rules=(\S*)\s*/;

function withRules(start: string, rules: string): string {
  return (rules && `rules=${rules} `) + start.replace(RULES_FIELD, "");
}

interface MachineProps {
  label: string;
  info: GameInfo;
  machine: Machine;
  onChange: (machine: Machine) => void;
}

function MachineFields({ label, info, machine, onChange }: MachineProps): JSX.Element {
  const { name, levels } = playerFor(machine, info);
  return (
    <div class="fields">
      <Select
        label={label}
        options={info.players.map((each) => [each.name, each.description])}
        value={name}
        onChange={(player) => onChange({ ...machine, player })}
      />
      {levels.length > 0 && (
        <Select
          label={`${label}’s level`}
          options={levels.map((level) => [level, capital(level)])}
          value={machine.level}
          onChange={(level) => onChange({ ...machine, level })}
        />
      )}
    </div>
  );
}

interface Props {
  games: GameInfo[];
  initial: Plan;
  onStart: (plan: Plan, info: GameInfo) => void;
  onClose: () => void;
}

export function NewGame({ games, initial, onStart, onClose }: Props): JSX.Element {
  const [plan, setPlan] = useState({ ...initial, start: "" });
  const [fault, setFault] = useState("");
  const change = (part: Partial<Plan>): void => setPlan((old) => ({ ...old, ...part }));
  const info = games.find(({ name }) => name === plan.game) ?? games[0]!;
  const sizesOf = (family: string): GameInfo[] =>
    games.filter(({ name }) => familyOf(name) === family);
  const sizes = sizesOf(familyOf(info.name));
  const families = [...new Set(games.map(({ name }) => familyOf(name)))];
  const sides = info.sides.map((side) => sideName(info.name, side));

  const submit = (event: Event): void => {
    event.preventDefault();
    stateOf({ game: info.name, start: plan.start.trim(), moves: [] }).then(
      () => onStart(plan, info),
      (error) => setFault(capital(messageOf(error))),
    );
  };
  const machineFields = (label: string, i: 0 | 1): JSX.Element => (
    <MachineFields
      {...{ label, info }}
      machine={plan.machines[i]}
      onChange={(machine) =>
        change({ machines: plan.machines.with(i, machine) as Plan["machines"] })
      }
    />
  );
  return (
    <Dialog title="New game" onClose={onClose}>
      <form onSubmit={submit}>
        <Choice
          label="Game"
          options={families.map((name) => [name, titleOf(name)])}
          value={familyOf(info.name)}
          onChange={(name) =>
            change({ game: name === "go" ? "go9" : sizesOf(name)[0]!.name, start: "" })
          }
        />
        <Choice
          label="Players"
          options={[
            ["machine", "You and a machine"],
            ["people", "Two people"],
            ["machines", "Two machines"],
          ]}
          value={plan.mode}
          onChange={(mode) => change({ mode: mode as Plan["mode"] })}
        />
        {plan.mode === "machine" && (
          <Choice
            label="You play"
            options={[
              ["0", sides[0]!],
              ["random", "Either"],
              ["1", sides[1]!],
            ]}
            value={plan.side}
            onChange={(side) => change({ side })}
          />
        )}
        {plan.mode !== "people" &&
          machineFields(plan.mode === "machine" ? "Opponent" : sides[0]!, 0)}
        {plan.mode === "machines" && machineFields(sides[1]!, 1)}
        <div class="fields">
          {sizes.length > 1 && (
            <Select
              label="Size"
              options={sizes.map(({ name, rows, columns }) => [name, `${columns}×${rows}`])}
              value={info.name}
              onChange={(game) => change({ game })}
            />
          )}
          {info.komi !== undefined && (
            <Select
              label="Rules"
              options={GO_RULES}
              value={RULES_FIELD.exec(plan.start)?.[1] ?? ""}
              onChange={(rules) => change({ start: withRules(plan.start, rules) })}
            />
          )}
          <Select
            label="Clock"
            options={[
              ["", "None"],
              ...CLOCKS.map((clock): [string, string] => [
                clock,
                `${clock.replace("+", " min + ")} s`,
              ]),
            ]}
            value={plan.clock}
            onChange={(clock) => change({ clock })}
          />
        </div>
        <label class="field">
          <span>Start position (optional)</span>
          <input
            value={plan.start}
            placeholder={START_HELP[familyOf(info.name)]}
            spellcheck={false}
            autocapitalize="off"
            onInput={(event) => change({ start: event.currentTarget.value })}
          />
        </label>
        {fault && (
          <p class="fault" role="alert">
            {fault}
          </p>
        )}
        <button class="primary">Start</button>
      </form>
    </Dialog>
  );
}
