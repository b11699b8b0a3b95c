import { isGo } from "../words";
import { chess } from "./chess";
import { connect4, discs } from "./discs";
import { go } from "./go";
import type { Skin } from "./skin";

/** A game that the page has never heard of is drawn from its cells. */
export function skinOf(game: string): Skin {
  if (game === "chess") return chess;
  if (game === "connect4") return connect4;
  return isGo(game) ? go : discs;
}
