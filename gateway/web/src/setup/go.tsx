// Go's rules, komi and handicap, which are fields of its start position.
import type { JSX } from "preact";

import type { GameInfo, GetStateResponse } from "../api";
import { Select } from "../ui/choice";
import { capital } from "../words";

const RULES: [string, string][] = [
  ["", "Area scoring"],
  ["chinese", "Chinese"],
  ["japanese", "Japanese"],
  ["korean", "Korean"],
  ["aga", "AGA"],
  ["new-zealand", "New Zealand"],
  ["tromp-taylor", "Tromp-Taylor"],
];

function fieldOf(start: string, name: string): string {
  return (
    start
      .split(/\s+/)
      .find((field) => field.startsWith(`${name}=`))
      ?.slice(name.length + 1) ?? ""
  );
}

function withField(start: string, name: string, value: string): string {
  const others = start.split(/\s+/).filter((field) => !field.startsWith(`${name}=`));
  return [...others, value && `${name}=${value}`].filter(Boolean).join(" ");
}

/** `start` is the state of a game's start position. */
export function describeSetup(
  { notation, sides, to_move, komi }: GetStateResponse,
  info: GameInfo,
): string[] {
  const rules = fieldOf(notation, "rules");
  const [black, white] = sides.map(({ pieces }) => pieces);
  return [
    RULES.find(([name]) => name === rules)?.[1] ?? capital(rules),
    `komi ${komi}`,
    black! > 1 && !white && to_move === info.sides[1] ? `handicap ${black}` : "",
  ];
}

export function GoFields({
  start,
  onChange,
}: {
  start: string;
  onChange: (start: string) => void;
}): JSX.Element {
  const field = (name: string): { value: string; onChange: (value: string) => void } => ({
    value: fieldOf(start, name),
    onChange: (value) => onChange(withField(start, name, value)),
  });
  const handicaps = ["2", "3", "4", "5", "6", "7", "8", "9"].map((stones): [string, string] => [
    stones,
    stones,
  ]);
  return (
    <div class="fields">
      <Select label="Rules" options={RULES} {...field("rules")} />
      <Select label="Handicap" options={[["", "None"], ...handicaps]} {...field("handicap")} />
      <label class="field">
        <span>Komi</span>
        <input
          type="number"
          step="0.5"
          placeholder="Usual"
          value={fieldOf(start, "komi")}
          onChange={(event) => field("komi").onChange(event.currentTarget.value)}
        />
      </label>
    </div>
  );
}
