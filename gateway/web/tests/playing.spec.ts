import { expect } from "@playwright/test";

import {
  button,
  cell,
  moves,
  openFile,
  picture,
  saved,
  settled,
  startGame,
  status,
  test,
  type,
} from "./support";

test("a game survives a reload; undo takes back both moves; resigning ends it", async ({
  page,
}) => {
  await startGame(page, ["Chess"], { Opponent: "alphabeta" });
  await cell(page, "e2").dragTo(cell(page, "e4"));
  await expect(moves(page)).toHaveCount(2);
  await page.reload();
  await expect(moves(page).first()).toHaveText("e4");
  await cell(page, "g1").click();
  await expect(page.locator(".target")).toHaveCount(3);
  await button(page, "Hint").click();
  await expect(page.locator(".mark.hint")).toBeVisible();
  await picture(page, "chess");
  await button(page, "Undo").click();
  await expect(moves(page)).toHaveCount(0);
  await expect(cell(page, "e2")).toHaveAccessibleName("e2, white pawn");
  await button(page, "Resign").click();
  await expect(page.getByRole("dialog")).toContainText("Resign as White?");
  await expect(button(page, "Keep playing")).toBeFocused();
  await picture(page, "resign");
  await button(page, "Yes, resign").click();
  await expect(status(page)).toContainText("Black wins Resignation");
});

test("as Black the board is turned, and the strongest machine begins", async ({ page }) => {
  await startGame(page, ["Chess", "Black"]);
  await expect(moves(page)).toHaveCount(1);
  await expect(page.getByText("NNUE, medium")).toBeVisible();
  await expect(page.locator(".cells button").first()).toHaveAccessibleName("h1, white rook");
});

test("from a FEN, by the keyboard alone: promotion, check and captures", async ({ page }) => {
  await startGame(page, ["Chess", "Two people"], {}, "r3k3/1P6/8/8/8/8/8/4K3 w - - 0 1");
  await page.locator(".cells [tabindex='0']").focus();
  for (const key of "Up Up Up Left Left Left Enter Up Left Enter".split(" ")) {
    await page.keyboard.press(key === "Enter" ? key : `Arrow${key}`);
  }
  await expect(button(page, "Queen")).toBeFocused();
  await picture(page, "promotion");
  await page.keyboard.press("Enter");
  await expect(status(page)).toContainText("Black to move Check");
  await expect(page.locator(".squares .check")).toBeVisible();
  await expect(page.getByLabel("Captured: 1 rook")).toBeVisible();
});

test("Go's rules, komi and handicap are chosen, shown and saved", async ({ page }) => {
  await button(page, "New game").click();
  for (const name of ["Go", "Two people"])
    await page.getByRole("radio", { name, exact: true }).check();
  await page.getByRole("combobox", { name: "Rules" }).selectOption("japanese");
  await page.getByRole("combobox", { name: "Handicap" }).selectOption("2");
  await page.getByLabel("Komi").pressSequentially("2.5");
  await button(page, "Start").click();
  await expect(status(page)).toContainText("Japanese · komi 2.5 · handicap 2");
  await type(page, "E5");
  expect(await saved(page)).toMatch(/RU\[Japanese].*KM\[2.5]/);
});

test("the komi that is shown is the one that the rules count", async ({ page }) => {
  await startGame(page, ["Go", "Two people"], { Rules: "japanese" });
  await expect(status(page)).toContainText("Japanese · komi 6.5");
});

test("a double click is one action", async ({ page }) => {
  await button(page, "New game").click();
  for (const name of ["Go", "Two people"])
    await page.getByRole("radio", { name, exact: true }).check();
  const stored = () => page.evaluate(() => Object.keys(localStorage).join().split("games.").length);
  const before = await stored();
  await button(page, "Start").dblclick({ delay: 60 });
  await expect(status(page)).toContainText("Black to move");
  await settled(page);
  await button(page, "Pass").dblclick({ delay: 60 });
  await expect(status(page)).toContainText("White to move");
  await expect(moves(page)).toHaveText(["pass"]);
  expect(await stored()).toBe(before + 1);
});

test("away from the live position, the page says so and leads back to it", async ({ page }) => {
  await startGame(page, ["Chess", "Two people"]);
  await type(page, "e4 e5 Nf3");
  await moves(page).first().click();
  await expect(status(page)).toContainText("An earlier position");
  await settled(page);
  await cell(page, "c7").dragTo(cell(page, "c5"));
  await expect(status(page)).toContainText("A variation Moves here are not played");
  await picture(page, "live-variation");
  await button(page, "Back to the game").click();
  await expect(status(page)).toContainText("Black to move");
  await expect(moves(page).nth(2)).toHaveAttribute("aria-current", "true");
});

test("a name that is typed into a dialog that is cancelled is forgotten", async ({ page }) => {
  for (let round = 0; round < 2; ++round) {
    await button(page, "New game").click();
    await page.getByRole("radio", { name: "You and a friend" }).check();
    await expect(page.getByLabel("Your name")).toHaveValue("");
    await page.getByLabel("Your name").fill("Ada");
    await page.keyboard.press("Escape");
  }
});

test("chess moves are numbered as the FEN says", async ({ page }) => {
  await startGame(page, ["Chess", "Two people"], {}, "4k3/8/8/8/8/8/P7/4K3 b - - 0 41");
  await type(page, "Kd7 a4");
  await expect(page.locator(".moves .number")).toHaveText(["41", "42"]);
  await page.getByLabel("Type a move").blur();
  await page.keyboard.press("Shift+U");
  await expect(moves(page)).toHaveCount(1);
});

test("a request that fails stays on the screen until it is tried again", async ({ page }) => {
  await page.route(
    "**/ChooseMove",
    (route) => route.fulfill({ status: 500, json: { message: "it broke" } }),
    { times: 1 },
  );
  await page.clock.install();
  await startGame(page, ["Chess", "Black"], { Opponent: "random" });
  await expect(page.getByRole("alert")).toContainText("It broke");
  await page.clock.fastForward("01:00");
  await button(page, "Try again").click();
  await expect(moves(page)).toHaveCount(1);
  await expect(page.getByRole("alert")).toBeEmpty();

  await page.route("**/ChooseMove", (route) => route.fulfill({ status: 401, json: {} }), {
    times: 1,
  });
  await page.getByLabel("Type a move").fill("a6");
  await page.keyboard.press("Enter");
  await page.getByLabel("token").fill("another");
  await button(page, "Enter").click();
  await expect(moves(page)).toHaveCount(3);
});

test("mistakes are named", async ({ page }) => {
  await settled(page);
  await page.keyboard.press("n");
  await page.getByRole("radio", { name: "Chess" }).check();
  await page.getByLabel("Start position").fill("8/8/8/8/8/8/8/8 w");
  await button(page, "Start").click();
  await expect(page.locator(".fault")).toContainText("king");
  await picture(page, "new-game");
  await page.keyboard.press("Escape");
  await page.getByLabel("Type a move").fill("Ke5");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toContainText("is illegal");
  await openFile(page, "notes.txt", "Dear diary");
  await expect(page.getByRole("alert")).toContainText("holds no game");
});

test("dead stones are marked, and can be disputed", async ({ page }) => {
  const start =
    "komi=0.5 black=D1,D2,D3,D4,D5,D6,D7,C1,C3,C5,C7,B2,B3,B4,B5,B6,A2,A6 white=E1,E2,E3,E4,E5,E6,E7,F2,F4,F6,G2,G4,G6,A4";
  await startGame(page, ["Go", "Two people"], { Size: "go7" }, start);
  await type(page, "pass pass");
  await expect(status(page)).toContainText("Black wins by 6.5");
  await expect(page.locator(".shudan-dimmed")).toHaveCount(1);
  await cell(page, "E4").click();
  await expect(status(page)).toContainText("Black wins by 48.5");
  // More clicks than the board has cells.
  for (let click = 0; click < 51; ++click) await cell(page, "E4").dispatchEvent("click");
  await expect(status(page)).toContainText("Black wins by 6.5");
});

test("text from a file stays text", async ({ page }) => {
  const trick = "<img src=x onerror=alert(1)>";
  await openFile(
    page,
    "two.sgf",
    `(;SZ[9]PB[${trick}]EV[${trick}];B[ee]C[${trick}])(;SZ[9];B[aa])`,
  );
  await page.getByRole("dialog").getByRole("button", { name: trick }).click();
  await expect(page.locator(".comment")).toHaveText(trick);
  await expect(page.locator(".player.bottom")).toContainText(trick);
  await expect(page.locator("main img")).toHaveCount(0);
});

test("a game that the page has never heard of is drawn and played", async ({ page }) => {
  await page.route("**/v1/*", async (route) => {
    const postData = route.request().postData().replaceAll("reversi", "othello");
    const body = await (await route.fetch({ postData })).text();
    await route.fulfill({ body: body.replaceAll("othello", "reversi") });
  });
  await page.reload();
  await startGame(page, ["Reversi"]);
  await cell(page, "f5").click();
  await expect(page.locator(".piece")).toHaveCount(6);
});

test.describe("on a phone, in the dark", () => {
  test.use({
    viewport: { width: 390, height: 800 },
    hasTouch: true,
    isMobile: true,
    colorScheme: "dark",
  });

  test("it fits, and takes taps", async ({ page }) => {
    for (const [title, taps] of [
      ["Chess", ["e2", "e4"]],
      ["Go", ["E5"]],
      ["Connect 4", ["4, row 6"]],
    ]) {
      await startGame(page, [title], { Clock: "5+3" });
      for (const name of taps) await cell(page, name).tap();
      await expect(moves(page)).toHaveCount(2);
      await settled(page);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
      await picture(page, `phone-${title}`);
    }
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const dark = await background();
    await button(page, "Light or dark").tap();
    await expect.poll(background).not.toBe(dark);
  });

  test("a tap on a hint does not reach what is under it", async ({ page }) => {
    await button(page, "Hint").tap();
    await page.locator(".notice").tap();
    await expect(page.locator(".notice")).toHaveCount(0);
    await expect(page.getByRole("dialog")).toHaveCount(0);
  });

  for (const [way, width, height] of [
    ["upright", 390, 800],
    ["sideways", 800, 390],
  ]) {
    test(`${way}, the dialog, the board and the graph fit, and a move on 19×19 is confirmed`, async ({
      page,
    }) => {
      await page.setViewportSize({ width, height });
      await button(page, "New game").click();
      await page.getByRole("radio", { name: "Go", exact: true }).check();
      await expect(page.getByRole("dialog")).toBeInViewport({ ratio: 1 });
      expect(
        await page.getByRole("dialog").evaluate((box) => box.scrollWidth - box.clientWidth),
      ).toBe(0);
      await picture(page, `phone-${way}-dialog`);
      await page.keyboard.press("Escape");
      await startGame(page, ["Go", "Two people"], { Size: "go19" });
      await cell(page, "D4").tap();
      await cell(page, "Q16").tap();
      await picture(page, `phone-${way}-confirm`);
      await button(page, "Play Q16").tap();
      await expect(moves(page)).toHaveText(["Q16"]);
      await button(page, "Analyse").tap();
      await page.evaluate(() => scrollTo(0, 0));
      for (const part of [".board-frame", ".review"])
        await expect(page.locator(part)).toBeInViewport({ ratio: 0.99 });
      await picture(page, `phone-${way}-analysis`);
    });
  }
});
