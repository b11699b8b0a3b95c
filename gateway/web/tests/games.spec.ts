import { readFileSync } from "node:fs";

import { expect } from "@playwright/test";

import { button, moves, openFile, picture, settled, startGame, status, test } from "./support";

async function ask(page, method, data) {
  return (await page.request.post(new URL(`v1/${method}`, page.url()).href, { data })).json();
}

/** A forced pass sets the machine thinking again, so one reading of the status must decide. */
async function waitForTurn(page) {
  let said;
  await expect(async () => {
    await settled(page);
    said = await status(page).innerText();
    expect(said).toMatch(/to move|wins|Draw/);
  }).toPass();
  return /to move/.test(said);
}

/** Clicks the moves that an adviser on the gateway suggests, until the game is over. */
async function playToTheEnd(page, game, adviser) {
  while (await waitForTurn(page)) {
    const position = { game, moves: await moves(page).allInnerTexts() };
    const { legal_moves, to_move, sides } = await ask(page, "GetState", { position });
    const forced = game === "othello" && legal_moves[0]?.move === "pass";
    if (to_move === sides[0].name && legal_moves.length && !forced) {
      const { move } = await ask(page, "ChooseMove", { position, ...adviser });
      const { from_cell, to_cell, promotion } = legal_moves.find((legal) => legal.move === move);
      if (from_cell !== undefined) await page.locator(`[data-cell="${from_cell}"]`).click();
      await (
        to_cell === undefined ? button(page, "Pass") : page.locator(`[data-cell="${to_cell}"]`)
      ).click();
      if (promotion)
        await page.getByRole("dialog").getByRole("button", { name: promotion }).click();
    }
    if (legal_moves.length) await expect(moves(page).nth(position.moves.length)).toBeAttached();
  }
  // The result may show before the last position has loaded.
  await settled(page);
}

for (const [title, game, extension, opponent, adviser] of [
  ["Connect 4", "connect4", ".txt", "net:connect4", { visits: 50 }],
  ["Othello", "othello", ".txt", "net:othello", { visits: 50 }],
  ["Chess", "chess", ".pgn", "random", { player: "alphabeta", level: "hard" }],
  // The page has no code for this game.
  ["Connect 6", "connect6", ".txt", "random", { player: "uct", visits: 5000 }],
  ["Go", "go9", ".sgf", "net:go9", { visits: 50 }],
]) {
  test(`a game of ${title} is played to its end, saved and opened again`, async ({ page }) => {
    // Under a clock the machine does not stop to seem thoughtful.
    await startGame(page, [title], { Opponent: opponent, Clock: "30+20" });
    await playToTheEnd(page, game, adviser);
    const played = await moves(page).allInnerTexts();
    const result = await status(page).innerText();
    const board = await page.getByRole("group", { name: "Board" }).ariaSnapshot();
    await picture(page, `${game}-over`);

    const download = page.waitForEvent("download");
    await button(page, "Save").click();
    const file = await download;
    expect(file.suggestedFilename().endsWith(extension)).toBe(true);
    await startGame(page, ["Othello", "Two people"]);
    await expect(moves(page)).toHaveCount(0);
    await openFile(page, file.suggestedFilename(), readFileSync(await file.path()));
    await expect(moves(page)).toHaveText(played);
    await expect(status(page)).toHaveText(result, { useInnerText: true });
    expect(await page.getByRole("group", { name: "Board" }).ariaSnapshot()).toBe(board);

    // The game itself, and the record of it that was opened.
    const length = game === "chess" ? Math.ceil(played.length / 2) : played.length;
    await page.getByRole("link", { name: "Games" }).click();
    await expect(page.locator(".game-list li")).toHaveText([
      new RegExp(`You.*${length} moves`),
      new RegExp(`${length} moves`),
    ]);
  });
}

test("two machines play, and can be paused", async ({ page }) => {
  await startGame(page, ["Connect 4", "Two machines"], { Yellow: "random" });
  await expect(moves(page).nth(1)).toBeVisible();
  await button(page, "Pause").click();
  await expect(status(page)).toContainText("Paused");
  await page.reload();
  await expect(status(page)).toContainText("Paused");
  await button(page, "Go on").click();
  await expect(status(page)).toContainText("four in a row", { ignoreCase: true });
});
