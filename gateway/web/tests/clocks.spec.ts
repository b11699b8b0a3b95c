// The clocks of a game that the browser runs.
import { expect } from "@playwright/test";

import {
  button,
  moves,
  settled,
  startGame,
  startLudus,
  status,
  test,
  type,
  withFolder,
} from "./support";

const timers = (page) => page.getByRole("timer");

/** The page's own time can then be moved on. */
async function startTimedGame(page, choices, fields = {}) {
  await page.clock.install();
  await page.reload();
  await startGame(page, choices, { Clock: "10+5", ...fields });
}

/** Returns the way to end the outage. */
async function cutOff(page, calls = "*", status = 503) {
  await page.route(`**/v1/${calls}`, (route) =>
    route.fulfill({ status, json: { message: "it is away" } }),
  );
  return () => page.unrouteAll({ behavior: "ignoreErrors" });
}

test("a clock runs on after an undo, and a side that runs out loses", async ({ page }) => {
  await startTimedGame(page, ["Connect 4", "Two people"]);
  await type(page, "4 4");
  await button(page, "Undo").click();
  await expect(status(page)).toContainText("Yellow to move");
  await expect(timers(page).first()).toHaveText(/^9:/);
  await page.clock.fastForward("10:11");
  await expect(status(page)).toContainText("Red wins Out of time");
  await expect(timers(page)).toHaveText(["0:00.0", /^10:0/]);
});

test("running out of time against a bare king is a draw", async ({ page }) => {
  await page.clock.install();
  await page.reload();
  await startGame(
    page,
    ["Chess", "Two people"],
    { Clock: "10+5" },
    "4k3/q7/8/8/8/8/8/4K3 w - - 0 1",
  );
  await type(page, "Ke2");
  await expect(status(page)).toContainText("Black to move");
  await expect(timers(page).first()).toHaveText(/^9:/);
  await page.clock.fastForward("10:01");
  await expect(status(page)).toContainText("Draw Out of time");
});

test("nobody loses on time while the gateway is away", async ({ page }) => {
  await withFolder(async (data) => {
    const first = await startLudus(["serve", "connect4", `--data=${data}`]);
    const { url } = first;
    let { stop } = first;
    try {
      await page.clock.install();
      await page.goto(url);
      await startGame(page, ["Connect 4", "Two people"], { Clock: "10+5" });
      await type(page, "4");
      await expect(status(page)).toContainText("Yellow to move");
      await expect(timers(page).first()).toHaveText(/^9:/);
      await stop();
      await page.clock.fastForward("20:00");
      await expect(status(page)).toContainText("The clocks stand");
      ({ stop } = await startLudus(["serve", "connect4", `--data=${data}`], new URL(url).port));
      await expect(status(page)).toContainText("Yellow to move");
      await expect(timers(page).first()).toHaveText(/^9:/);
    } finally {
      await stop();
    }
  });
});

test("an undo takes the increments back", async ({ page }) => {
  await startTimedGame(page, ["Connect 4", "Two people"], { Clock: "30+20" });
  await type(page, "4 4 4");
  await expect(timers(page).last()).toHaveText(/^30:[12]/);
  await button(page, "Undo").click();
  await expect(timers(page).last()).toHaveText(/^29:/);
  await button(page, "Undo").click();
  await expect(timers(page)).toHaveText([/^29:/, "30:00"]);
});

test("moves that are made in outages at random moments cost the other side nothing", async ({
  page,
}) => {
  await startTimedGame(page, ["Connect 4", "Two people"]);
  await type(page, "4");
  for (let turn = 1, seed = 1; turn < 7; ++turn) {
    await settled(page);
    const movesFirst = (seed = (seed * 48_271) % 2_147_483_647) % 2;
    const restore = await cutOff(page);
    const move = () => page.locator(`[data-cell="${turn}"]`).dispatchEvent("click");
    if (movesFirst) await move();
    await expect(status(page)).toContainText("The clocks stand");
    await page.clock.fastForward("20:00");
    if (!movesFirst) await move();
    await page.clock.fastForward("20:00");
    await restore();
    await expect(moves(page)).toHaveCount(turn + 1);
    await expect(status(page)).toContainText("to move");
  }
  await expect(timers(page)).toHaveText([/^(9|10):/, /^(9|10):/]);
});

test("a machine whose request is refused loses no time", async ({ page }) => {
  await startTimedGame(page, ["Connect 4"]);
  const restore = await cutOff(page, "ChooseMove", 429);
  await type(page, "4");
  await expect(page.getByRole("alert")).toContainText("still trying");
  await page.clock.fastForward("20:00");
  await restore();
  await expect(moves(page)).toHaveCount(2);
  await expect(timers(page).first()).toHaveText(/^(9|10):/);
});
