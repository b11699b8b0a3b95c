// Each game and each record has its own address, and none takes another's place.
import { readFileSync } from "node:fs";

import { expect } from "@playwright/test";

import {
  button,
  moves,
  openFile,
  picture,
  ROOT,
  saved,
  startGame,
  status,
  test,
  type,
} from "./support";

const rows = (page) => page.locator(".game-list").first().locator("li");
const showList = (page) => page.getByRole("link", { name: "Games" }).click();

async function finishGame(page, line = "1 2 1 2 1 2 1") {
  await startGame(page, ["Connect 4", "Two people"]);
  await type(page, line);
  await expect(status(page)).toContainText("wins");
}

test("a game in progress outlives a file, another game and another tab", async ({
  page,
  context,
  gateway,
}) => {
  await startGame(page, ["Chess", "Two people"]);
  await type(page, "e4 e5");
  const address = page.url();
  await openFile(page, "game.sgf", "(;SZ[9];B[ee])");
  await expect(moves(page)).toHaveText(["E5"]);
  await page.goBack();
  await expect(moves(page)).toHaveText(["e4", "e5"]);
  const other = await context.newPage();
  await other.goto(gateway);
  await startGame(other, ["Othello", "Two people"]);
  await type(other, "f5");
  await page.reload();
  await expect(page).toHaveURL(address);
  await expect(moves(page)).toHaveText(["e4", "e5"]);
  await showList(page);
  await expect(rows(page)).toHaveText([/Othello.*1 moveIn progress/, /Chess.*1 moveIn progress/]);
});

test("undoing in a finished game goes on in a copy", async ({ page }) => {
  await finishGame(page);
  await button(page, "Undo").click();
  await expect(moves(page)).toHaveCount(6);
  await button(page, "Resign").click();
  await button(page, "Yes, resign").click();
  await showList(page);
  await expect(rows(page)).toHaveText([/6 movesYellow wins, resignation/, /7 movesRed wins, four/]);
});

test("games are searched and exported, and a double click removes one, which can be undone", async ({
  page,
}) => {
  await finishGame(page);
  await finishGame(page, "7 1 2 1 2 1 2 1");
  await showList(page);
  await button(page, "Remove").first().dblclick();
  await expect(rows(page)).toHaveText([/was removed/, /Red wins/]);
  await picture(page, "games");
  await button(page, "Undo").click();
  await page.getByLabel("Search the games").fill("yellow WINS 8");
  await expect(rows(page)).toHaveCount(1);
  await page.getByLabel("Search the games").fill("");
  expect(await saved(page, "Export")).toMatch(/71212121[^]*1212121/);
});

test("a removal that the gateway has not taken is not claimed, and a move undoes one", async ({
  page,
}) => {
  await startGame(page, ["Connect 4", "Two people"]);
  await type(page, "4");
  await showList(page);
  await page.route("**/RemoveGame", (route) => route.abort(), { times: 1 });
  await button(page, "Remove").click();
  await expect(page.getByRole("alert")).toContainText("The game was not removed");
  await expect(rows(page)).toHaveText([/1 move/]);
  await button(page, "Remove").click();
  await expect(rows(page)).toHaveText([/was removed/]);
  await page.getByRole("link", { name: "Play" }).click();
  await expect(status(page)).toContainText("Yellow to move");
  await type(page, "5");
  await showList(page);
  await expect(rows(page)).toHaveText([/2 moves/]);
});

test("the games of release 0.1 are all there, and the gateway keeps them too", async ({
  page,
  visit,
}) => {
  const old = readFileSync(`${ROOT}/tests/fixtures/version-1/browser.json`, "utf8");
  await page.evaluate((text) => {
    for (const area of [localStorage, sessionStorage]) area.clear();
    for (const [key, value] of Object.entries(JSON.parse(text)))
      localStorage.setItem(key, JSON.stringify(value));
    history.replaceState(null, "", "/");
  }, old);
  await page.reload();
  await expect(moves(page)).toHaveText(["e4", "e5"]);
  await showList(page);
  await expect(rows(page)).toHaveText([/Chess.*In progress/, /Go 9×9.*White wins, resignation/]);
  await rows(page).last().getByRole("button").first().click();
  await expect(status(page)).toContainText("White wins");

  await expect(async () => {
    await expect(moves(await visit(page.url()))).toHaveText(["E5", "C3"], { timeout: 3000 });
  }).toPass();
  await page.evaluate(() =>
    Object.keys(localStorage).forEach(
      (key) => key.includes("games.") && localStorage.removeItem(key),
    ),
  );
  await showList(page);
  await expect(rows(page)).toHaveCount(2);
});
