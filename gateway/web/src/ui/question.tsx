import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { Dialog } from "./dialog";

interface Question {
  title: string;
  details?: string[];
  /** The captions of the two buttons. */
  yes: string;
  no: string;
}

type Asked = Question & { answer: (agreed: boolean) => void };

let show: (asked: Asked) => void = () => {};

export function agrees(question: Question): Promise<boolean> {
  return new Promise((answer) => show({ ...question, answer }));
}

/** The refusal comes first, so that it has the focus. */
export function Questions(): JSX.Element | null {
  const [asked, setAsked] = useState<Asked>();
  show = setAsked;
  if (!asked) return null;
  const answer = (agreed: boolean): void => {
    setAsked(undefined);
    asked.answer(agreed);
  };
  return (
    <Dialog title={asked.title} onClose={() => answer(false)}>
      {asked.details?.map((detail) => (
        <p key={detail} class="detail">
          {detail}
        </p>
      ))}
      <div class="fields">
        <button type="button" onClick={() => answer(false)}>
          {asked.no}
        </button>
        <button type="button" class="primary" onClick={() => answer(true)}>
          {asked.yes}
        </button>
      </div>
    </Dialog>
  );
}
