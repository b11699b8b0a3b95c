import type { MoveVerdict } from "../api";
import type { Node } from "../records/node";

/** The gateway's verdict on the step after `ply` others of a line. */
export interface Verdict extends MoveVerdict {
  ply: number;
  move: Node;
}

/** By severity, from the worst. */
export const GLYPHS: Record<string, string> = { blunder: "??", mistake: "?", inaccuracy: "?!" };
export const SEVERITIES = Object.keys(GLYPHS);

export function worstFirst(a: Verdict, b: Verdict): number {
  const graver = SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);
  return graver || (b.points ?? b.cost) - (a.points ?? a.cost);
}

export function accuracyOf(verdicts: Verdict[]): number {
  return verdicts.reduce((sum, { accuracy }) => sum + accuracy, 0) / verdicts.length;
}
