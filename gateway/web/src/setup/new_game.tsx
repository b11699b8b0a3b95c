import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";

import type { GameInfo } from "../api";
import { messageOf } from "../api";
import { stateOf } from "../states";
import { read, save } from "../storage";
import { Choice, Select } from "../ui/choice";
import { Dialog } from "../ui/dialog";
import { capital, familyOf, sideName, titleOf } from "../words";
import { GoFields } from "./go";
import type { Machine, Plan } from "./plan";
import { playerFor } from "./plan";

const CLOCKS = ["1+0", "3+2", "5+3", "10+5", "15+10", "30+20"];
const BYO_YOMI = ["1+3×10", "10+3×30", "20+5×30", "40+5×60"];
const START_HELP: Record<string, string> = {
  chess: "A FEN",
  connect4: "The columns played, such as 4453",
  othello: "64 cells of X, O or -, and the side to move",
  go: "Such as black=D4,Q16 white=C3",
};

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
  /** Whether the gateway can host a game against a friend. */
  hosts: boolean;
  onStart: (plan: Plan, info: GameInfo) => Promise<void>;
  onClose: () => void;
}

export function NewGame({ games, initial, hosts, onStart, onClose }: Props): JSX.Element {
  const [plan, setPlan] = useState<Plan>({
    ...initial,
    mode: initial.mode === "friend" && !hosts ? "machine" : initial.mode,
    start: "",
  });
  const [name, setName] = useState(read<string>("name") ?? "");
  const isStarting = useRef(false);
  const [fault, setFault] = useState("");
  const change = (part: Partial<Plan>): void => setPlan((old) => ({ ...old, ...part }));
  const info = games.find((each) => each.name === plan.game) ?? games[0]!;
  const sizesOf = (family: string): GameInfo[] =>
    games.filter(({ name }) => familyOf(name) === family);
  const sizes = sizesOf(familyOf(info.name));
  const families = [...new Set(games.map(({ name }) => familyOf(name)))];
  const sides = info.sides.map((side) => sideName(info.name, side));

  const clocks = [...CLOCKS, ...(info.komi === undefined ? [] : BYO_YOMI)];
  const clock = clocks.includes(plan.clock) ? plan.clock : "";
  const modes: [string, string][] = [
    ["machine", "You and a machine"],
    ["friend", "You and a friend"],
    ["people", "Two people"],
    ["machines", "Two machines"],
  ];

  const submit = (event: Event): void => {
    event.preventDefault();
    if (isStarting.current) return;
    isStarting.current = true;
    if (plan.mode === "friend") save("name", name);
    stateOf({ game: info.name, start: plan.start.trim(), moves: [] })
      .then(() => onStart({ ...plan, clock }, info))
      .catch((error) => setFault(capital(messageOf(error))))
      .finally(() => (isStarting.current = false));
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
          options={modes.filter(([mode]) => mode !== "friend" || hosts)}
          value={plan.mode}
          onChange={(mode) => change({ mode: mode as Plan["mode"] })}
        />
        {(plan.mode === "machine" || plan.mode === "friend") && (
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
        {plan.mode === "friend" && (
          <label class="field">
            <span>Your name</span>
            <input
              value={name}
              maxLength={60}
              onInput={({ currentTarget: { value } }) => setName(value)}
            />
          </label>
        )}
        {plan.mode.startsWith("machine") &&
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
          <Select
            label="Clock"
            options={[
              ["", "None"],
              ...clocks.map((each): [string, string] => [
                each,
                `${each.replace("+", " min + ")} s`,
              ]),
            ]}
            value={clock}
            onChange={(chosen) => change({ clock: chosen })}
          />
        </div>
        {info.komi !== undefined && (
          <GoFields start={plan.start} onChange={(start) => change({ start })} />
        )}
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
