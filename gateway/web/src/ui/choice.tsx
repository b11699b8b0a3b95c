import type { JSX } from "preact";

interface Props {
  label: string;
  /** Values with their captions. */
  options: [string, string][];
  value: string;
  onChange: (value: string) => void;
}

export function Choice({ label, options, value, onChange }: Props): JSX.Element {
  return (
    <fieldset class="choice">
      <legend>{label}</legend>
      {options.map(([each, caption]) => (
        <label key={each}>
          <input
            type="radio"
            name={label}
            checked={each === value}
            onChange={() => onChange(each)}
          />
          <span>{caption}</span>
        </label>
      ))}
    </fieldset>
  );
}

export function Select({ label, options, value, onChange }: Props): JSX.Element {
  return (
    <label class="field">
      <span>{label}</span>
      <select
        aria-label={label}
        value={value}
        onChange={(event) => onChange(event.currentTarget.value)}
      >
        {options.map(([each, caption]) => (
          <option key={each} value={each}>
            {caption}
          </option>
        ))}
      </select>
    </label>
  );
}
