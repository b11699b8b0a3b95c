// Records are opened, changed and saved. tests/gateway/records_test.py has other programs read them.
import { readFileSync } from "node:fs";

import { expect } from "@playwright/test";

import {
  button,
  cell,
  moves,
  openFile,
  picture,
  ROOT,
  saved,
  settled,
  startGame,
  status,
  test,
  type,
} from "./support";

const alternative = (page, name) => page.locator(".alternatives").getByText(name);

test("a record is saved as it was opened, with what was added", async ({ page }) => {
  const pgn = `[Event "Club"]\n[Round "3"]\n[WhiteElo "1810"]\n\n1. e4!? { [%eval 0.2] [%clk 0:03:00] Usual. } e5 (1... c5 $1) 2. Nf3 *\n`;
  await openFile(page, "game.pgn", pgn);
  await expect(moves(page).first()).toHaveAttribute("data-glyph", "!?");
  expect(await saved(page)).toBe(pgn);
  await page.getByLabel("Type a move").fill("Nc6");
  await page.keyboard.press("Enter");
  await expect(moves(page)).toHaveCount(4);
  await moves(page).first().click();
  await expect(page.locator(".comments")).toHaveText("Evaluation 0.2 · Clock 0:03:00Usual.");
  await button(page, "Note").click();
  await page.getByLabel("Your note").fill("} 2. Ke2 <b>");
  await button(page, "Save").click();
  await expect(page.getByRole("dialog")).toContainText("cannot hold a }");
  await picture(page, "losses");
  expect(await saved(page, "Save anyway")).toBe(
    pgn.replace("Usual. }", "Usual. } { ) 2. Ke2 <b> }").replace("Nf3", "Nf3 (2. Nf3 2... Nc6)"),
  );

  const sgf =
    "(;SZ[9]HA[2]RU[Japanese]KM[0.5]BR[3k]RE[W+0.5]XY[own]AB[cc][gg];W[ee]TE[1];B[];W[])\n";
  await openFile(page, "game.sgf", sgf);
  await expect(status(page)).toContainText("White wins by 0.5");
  await page.keyboard.press("Home");
  await expect(status(page)).toContainText("White to move");
  await expect(page.locator(".tags")).toContainText("3k");
  await picture(page, "go-record");
  await cell(page, "A9").click();
  await button(page, "Note").click();
  await page.getByLabel("Your note").fill("a];B[bb");
  expect(await saved(page)).toBe(
    sgf.replace(";W[ee]", "(;W[ee]").replace(")\n", ")(;W[aa]C[a\\];B[bb]))\n"),
  );
});

test("a record with a bad move opens up to it, and the chooser says what is left out", async ({
  page,
}) => {
  await openFile(page, "bad.pgn", "1. e4 e5 2. Ke3 Nc6 1-0");
  await expect(moves(page)).toHaveText(["e4", "e5"]);
  await expect(page.locator(".status")).toContainText("cannot be followed");
  await openFile(page, "three.sgf", "(;SZ[9];B[ee];W[ee];B[aa])(;SZ[99];B[aa])");
  await expect(page.getByRole("dialog")).toContainText("1 of 2 games can be opened");
  await page.getByRole("dialog").getByRole("button", { name: "1 move" }).click();
  await expect(moves(page)).toHaveText(["E5"]);
});

test("a variation may set stones up, or have a null move", async ({ page }) => {
  await openFile(page, "a.sgf", "(;SZ[9];B[ee];W[cc](;B[gg];W[cg])(;AB[aa][bb]C[diagram];W[dd]))");
  await alternative(page, "Set-up").click();
  await expect(page.locator(".comment")).toHaveText("diagram");
  await page.keyboard.press("End");
  for (const name of ["A9, black stone", "B8, black stone", "D6, white stone"])
    await expect(button(page, name)).toBeAttached();
  await picture(page, "set-up");

  await openFile(page, "a.pgn", "1. e4 e5 2. Qh5 Nc6 (2... -- 3. Qxe5+) *");
  await alternative(page, "2… --").click();
  await page.keyboard.press("End");
  await expect(status(page)).toContainText("Black to move Check");
  await type(page, "Be7");
  expect(await saved(page)).toContain("(2... -- 3. Qxe5+ 3... Be7)");
});

test("a variation is removed, whether it was tried or is the file's", async ({ page }) => {
  const pgn =
    '[Round "3"]\n\n1. Nf3 (1. e4 {other}) 1... a6 2. Nd4 a5 3. Nb3 h6 4. d3 h5 5. N1d2 *\n';
  await openFile(page, "a.pgn", pgn);
  await expect(alternative(page, "1. e4")).toBeVisible();
  await type(page, "h4 h3");
  await button(page, "Remove variation").click();
  await expect(moves(page)).toHaveCount(9);
  expect(await saved(page)).toBe(pgn);
  await alternative(page, "1. e4").click();
  await button(page, "Remove variation").click();
  await page.reload();
  await expect(moves(page)).toHaveCount(9);
  await expect(page.locator(".alternatives")).toHaveCount(0);
  expect(await saved(page)).toBe(pgn.replace("(1. e4 {other})", ""));
});

test("a game that was played here is saved with its clock, its ending and a note", async ({
  page,
}) => {
  await startGame(page, ["Go", "Two people"], { Clock: "10+3×30" });
  await type(page, "E5");
  await button(page, "Resign").click();
  await button(page, "Yes, resign").click();
  await button(page, "Note").click();
  await page.getByLabel("Your note").fill("好");
  expect(await saved(page)).toMatch(/CA\[UTF-8].*RE\[B\+R].*TM\[600]OT\[3x30 byo-yomi][^]*好]/);
});

test("a position without moves is listed, and the moves have room on a low screen", async ({
  page,
}) => {
  await page.setViewportSize({ width: 1366, height: 657 });
  await openFile(page, "a.sgf", `(;SZ[9]PB[Problem]AB[cc]C[${"Black to live. ".repeat(60)}])`);
  await button(page, "Analyse").click();
  await settled(page);
  expect((await page.locator(".moves").boundingBox()).height).toBeGreaterThan(90);
  await picture(page, "low-screen");
  await page.getByRole("link", { name: "Games" }).click();
  await page.getByLabel("Search the games").fill("9x9");
  await expect(page.locator(".game-list li")).toHaveText([/Problem/]);
});

test("the studies of release 0.2 open with their variations and notes", async ({ page }) => {
  const old = JSON.parse(readFileSync(`${ROOT}/tests/fixtures/version-2/browser.json`, "utf8"));
  await page.evaluate((stored) => Object.assign(localStorage, stored), old);
  const open = async (test) => {
    const [key] = Object.entries(old).find(
      ([key, text]) => key.includes("games.") && test.test(text),
    );
    await page.evaluate((id) => (location.hash = `game/${id}`), key.split(".").at(-1));
    await page.reload();
    await settled(page);
  };
  await open(/Sicilian/);
  expect(await saved(page)).toContain("(1... c5 {Sicilian} { mine } 2. Nf3 2... d6)");
  await open(/HA\[2]/);
  expect(await saved(page)).toContain(";B[gg](;W[ee];B[cg])(;W[gc]C[mine]))");
  await open(/"since"/);
  await expect(moves(page)).toHaveCount(2);
  await expect(page.getByRole("timer")).toHaveCount(2);
});
