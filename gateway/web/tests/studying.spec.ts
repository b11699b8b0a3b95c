import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

import { expect } from "@playwright/test";

import {
  button,
  cell,
  LUDUS,
  moves,
  openFile,
  picture,
  ROOT,
  status,
  test,
  withLudus,
} from "./support";

test.use({ colorScheme: "dark" });

test("analysis shows the top moves beside the one played, a tree, a graph and territory", async ({
  page,
}) => {
  await openFile(
    page,
    "game.sgf",
    "(;SZ[9];B[ee];W[ce];B[dg];W[dc];B[fc];W[cg];B[ch];W[aa];B[gf])",
  );
  await button(page, "Analyse").click();
  await moves(page).nth(6).click();
  await expect(page.locator(".mark.best")).toContainText("%");
  await expect(page.locator(".mark.other").first()).toHaveText(/^[−+]\d+\.\d$/);
  await expect(page.locator(".mark.played")).toHaveText(/^−\d+\.\d$/);
  await expect(page.locator(".branch.played")).toContainText("A9");
  await expect(page.locator(".territory rect").nth(20)).toBeVisible();
  await page.locator(".fold:enabled").first().click();
  await expect(page.locator(".tree ul li").first()).toBeVisible();
  await expect(page.locator(".review")).toHaveAttribute("aria-busy", "false");
  await picture(page, "go-analysis");
  await page.locator(".review .u-over").click({ position: { x: 1, y: 20 } });
  await expect(button(page, "Previous move")).toBeDisabled();
});

test("a variation leaves the game as it was", async ({ page }) => {
  await openFile(page, "game.pgn", "1. e4 e5 2. Nf3 Nc6 3. Bb5 a6 4. Ba4 Nf6 5. O-O Be7 1/2-1/2");
  await expect(moves(page)).toHaveCount(10);
  await page.keyboard.press("a");
  await page.keyboard.press("ArrowLeft");
  await expect(page.locator(".mark.played")).toBeVisible();
  await expect(page.locator(".review")).toHaveAttribute("aria-busy", "false");
  await picture(page, "chess-analysis");
  await cell(page, "f6").click();
  await cell(page, "e4").click();
  await expect(moves(page).last()).toHaveText("Nxe4");
  await button(page, "Back to the game").click();
  await expect(moves(page).last()).toHaveText("Be7");
  await expect(status(page)).toContainText("Black to move");
  await page.keyboard.press("End");
  await expect(status(page)).toContainText("Draw");
  await page.locator(".alternatives").getByText("5… Nxe4").click();
  await expect(moves(page).last()).toHaveText("Nxe4");
});

test("a review names the worst move, which can be tried again, and a reload keeps it", async ({
  page,
}) => {
  await openFile(page, "game.pgn", "1. e4 e5 2. Qh5 Nc6 3. Bc4 Nf6 4. Qxf7# 1-0");
  await button(page, "Analyse").click();
  await page.getByLabel("Analyse with").selectOption("alphabeta");
  const worst = page.locator(".mistakes li").first();
  await expect(worst).toContainText("3… Nf6??");
  await expect(moves(page).nth(5)).toHaveAttribute("data-glyph", "??");
  await expect(page.locator(".mistakes")).toHaveAttribute("aria-busy", "false");
  const [white, black] = (await page.locator(".accuracy dd").allInnerTexts()).map((each) =>
    parseInt(each),
  );
  expect(white).toBeGreaterThan(black);
  await worst.getByRole("button").first().click();
  await expect(page.locator(".branch.played")).toContainText(/Nf6\s*played\s*(0|<1)%/);
  await expect(page.locator(".verdict")).toContainText("for White");
  await picture(page, "chess-review");
  await page.reload();
  await expect(worst).toContainText("3… Nf6??");
  await expect(moves(page).nth(4)).toHaveAttribute("aria-current", "true");

  await worst.getByRole("button", { name: "Retry" }).click();
  await expect(page.locator(".mark")).toHaveCount(0);
  for (const [move, answer] of [
    ["a6", "a6 still loses"],
    ["g6", /g6 is (good|the best)/],
  ]) {
    await page.getByLabel("Type a move").fill(move);
    await page.keyboard.press("Enter");
    await expect(page.locator(".retry")).toContainText(answer);
    await picture(page, "chess-retry");
    await button(page, "Try another").click();
  }
});

test("a run is watched, behind its token", async ({ page }, testInfo) => {
  const keys = testInfo.outputPath("keys");
  execFileSync(LUDUS, ["keys", keys]);
  const train = [
    "train",
    `${ROOT}/tests/cluster/quick.toml`,
    "--dir",
    testInfo.outputPath("run"),
    "--keys",
    keys,
  ];
  await withLudus(train, async (url, stop) => {
    await expect(() => page.goto(`${url}#training`)).toPass();
    await page.getByLabel("token").fill("wrong");
    await button(page, "Enter").click();
    await expect(page.getByText("refused")).toBeVisible();
    await page.getByLabel("token").fill(readFileSync(`${keys}/gateway-tokens`, "utf8").trim());
    await button(page, "Enter").click();
    await expect(page.locator(".badge.promoted").nth(1)).toBeAttached({ timeout: 120_000 });
    await expect(page.getByRole("img", { name: /^Elo|loss$/ })).toHaveCount(3);
    await expect(page.locator(".replay .piece").nth(3)).toBeVisible();
    await picture(page, "training");
    await button(page, "Study this game").click();
    await expect(status(page)).toContainText(/wins|Draw/);
    await page.goBack();
    await button(page, "Play the best model").click();
    await expect(page.getByLabel("Opponent", { exact: true })).toHaveValue("net:quick");
    await page.keyboard.press("Escape");
    await stop();
    await expect(page.getByText("ludus serve runs/quick")).toBeVisible();
    await expect(page.locator(".facts dd").last()).toHaveText("–");
  });
});
