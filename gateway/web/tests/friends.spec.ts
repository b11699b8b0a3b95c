// Two browsers, each on its own gateway, around one store.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";

import { expect } from "@playwright/test";

import {
  button,
  cell,
  moves,
  picture,
  saved,
  startGame,
  startLudus,
  status,
  test as base,
  withFolder,
} from "./support";

// An accepted connection keeps the port from being given to anyone else, and a server can still
// listen on it.
async function freePort() {
  const server = createServer((accepted) => accepted.unref()).listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  connect(port, "127.0.0.1").unref();
  await once(server, "connection");
  server.close();
  return port;
}

async function startStore(port, folder) {
  const durable = ["--appendonly", "yes", "--appendfsync", "always", "--save", ""];
  const child = spawn(
    "redis-server",
    ["--bind", "127.0.0.1", "--port", port, "--dir", folder, ...durable],
    { stdio: "ignore" },
  );
  const exited = once(child, "exit");
  const stop = async (signal) => {
    child.kill(signal);
    await exited;
  };
  return { stop };
}

/** `crash` kills a part, and starts it again once `meanwhile` is done. */
const test = base.extend({
  cluster: ({}, use) =>
    withFolder(async (folder) => {
      const port = await freePort();
      const replica = (own) => () =>
        startLudus(["serve", "go9", `--games-redis=127.0.0.1:${port}`], own);
      const starters = { store: () => startStore(port, folder) };
      const parts = { store: await starters.store() };
      try {
        for (const name of ["one", "two"]) {
          parts[name] = await replica(0)();
          starters[name] = replica(new URL(parts[name].url).port);
        }
        const crash = async (name, meanwhile) => {
          await parts[name].stop("SIGKILL");
          await meanwhile();
          parts[name] = await starters[name]();
        };
        await use({ one: parts.one.url, two: parts.two.url, crash });
      } finally {
        for (const part of Object.values(parts).reverse()) await part.stop("SIGKILL");
      }
    }),
});

async function meet(visit, cluster, choices, fields) {
  const first = await visit(cluster.one);
  await startGame(first, [choices[0], "You and a friend", choices[1]], fields);
  await expect(status(first)).toContainText("Waiting for an opponent");
  await picture(first, `invitation-${choices[0]}`);
  const link = await first.getByLabel("Send this link").inputValue();
  const second = await visit(link.replace(cluster.one, cluster.two));
  await expect(status(first)).toContainText("to move");
  return [first, second];
}

async function send(page, move) {
  await expect(status(page)).toContainText("to move");
  await expect(button(page, "Resign")).toBeEnabled();
  await page.getByLabel("Type a move").fill(move);
  await page.keyboard.press("Enter");
}

/** The players take turns, and each move must reach both. */
async function play(players, line) {
  for (const move of line.split(" ")) {
    const ply = await moves(players[0]).count();
    await send(players[ply % 2], move);
    for (const page of players) await expect(moves(page)).toHaveCount(ply + 1);
  }
}

async function stored(page) {
  const data = { id: page.url().split("/").at(-1) };
  return (await (await page.request.post(new URL("v1/GetGame", page.url()).href, { data })).json())
    .game;
}

/** A replica dies while the other takes a move, and then the store dies under a move that is on its way. */
async function playThroughCrashes(cluster, players, [before, unseen, delayed]) {
  const [first, second] = players;
  await play(players, before);
  const ply = await moves(first).count();
  await cluster.crash("one", async () => {
    await expect(status(first)).toContainText("Reconnecting");
    await send(second, unseen);
    await expect(moves(second)).toHaveCount(ply + 1);
  });
  await expect(moves(first)).toHaveCount(ply + 1);

  const known = await stored(second);
  const since = Date.now();
  let outage;
  await expect(status(first)).toContainText("to move");
  await cluster.crash("store", async () => {
    const start = Date.now();
    await expect(status(first)).toContainText("Reconnecting");
    await first.getByLabel("Type a move").fill(delayed);
    await first.keyboard.press("Enter");
    await expect(first.getByRole("alert")).toContainText("does not answer");
    await first.waitForTimeout(3000);
    outage = (Date.now() - start) / 1000;
  });
  for (const page of players) await expect(moves(page)).toHaveCount(ply + 2);
  const now = await stored(second);
  const charged =
    known.seats[0].seconds + now.time_control.increment_seconds - now.seats[0].seconds;
  // The clock stands from the gateway's last tick, which may be just before the game was read.
  expect(charged).toBeGreaterThanOrEqual(known.turn_seconds - 0.5);
  expect(charged - known.turn_seconds).toBeLessThan((Date.now() - since) / 1000 - outage + 0.5);
  expect(now.seats[1].seconds).toBe(known.seats[1].seconds);
}

async function expectSameClocks(players) {
  const { seats } = await stored(players[0]);
  for (const page of players) {
    const shown = await page.getByRole("timer").allInnerTexts();
    const seconds = shown.map((text) => 60 * parseInt(text) + parseInt(text.split(":")[1]));
    expect(seconds.toSorted()).toEqual(seats.map((seat) => Math.floor(seat.seconds)).toSorted());
  }
}

test("chess is played to mate through two gateways, while one and then the store are killed", async ({
  visit,
  cluster,
}) => {
  const players = await meet(visit, cluster, ["Chess", "White"], { Clock: "15+10" });
  const [white, black] = players;
  const trick = '<img src=x> "]\\';
  await black.getByLabel("Your name").pressSequentially(trick);
  await black.keyboard.press("Enter");
  await expect(white.locator(".player.top")).toContainText(trick);
  await playThroughCrashes(cluster, players, ["e4 e5 Bc4", "Nc6", "Qh5"]);

  await play(players, "a6");
  await button(black, "Undo").click();
  await expect(white.locator(".hosted")).toContainText("Black asks to take a move back");
  await picture(white, "take-back");
  await button(white, "Accept").click();
  for (const page of players) await expect(moves(page)).toHaveCount(5);
  await button(black, "Offer a draw").click();
  await button(white, "Decline").click();
  await expect(black.locator(".hosted")).toContainText("The draw was declined");

  const watcher = await visit(white.url());
  await expect(watcher.getByText("You are watching")).toBeVisible();
  await expect(button(watcher, "Resign")).toBeDisabled();
  await expect(watcher.locator(".movable")).toHaveCount(0);
  await play(players, "Nf6 Qxf7#");
  for (const page of [...players, watcher]) {
    await expect(status(page)).toContainText("White wins Checkmate");
    await expect(moves(page)).toHaveText("e4 e5 Bc4 Nc6 Qh5 Nf6 Qxf7#".split(" "));
    await expect(page.locator("main img")).toHaveCount(0);
  }
  await expectSameClocks(players);
  expect(await saved(watcher)).toContain('[Black "<img src=x> \\"]\\\\"]');

  await button(black, "Rematch").click();
  await button(white, "Accept").click();
  for (const page of players) await expect(moves(page)).toHaveCount(0);
  await play([black, white], "d4");
});

test("Go is played and counted through two gateways, while one and then the store are killed", async ({
  visit,
  cluster,
}) => {
  const players = await meet(visit, cluster, ["Go", "Black"], { Size: "go5", Clock: "20+5×30" });
  const [black, white] = players;
  await playThroughCrashes(cluster, players, ["C3 D3 C2", "D2", "C4"]);
  await play(players, "D4 C1 D1 C5 D5 pass A3 pass pass");
  await expect(status(white)).toContainText("Agree on the dead stones");
  const marked = await white.locator(".shudan-dimmed").count();
  await button(white, "Accept the count").click();
  await expect(black.locator(".hosted")).toContainText("White accepts the count");
  await cell(black, "C3").click();
  await expect(white.locator(".shudan-dimmed")).not.toHaveCount(marked);
  await picture(white, "counting");
  await cell(white, "C3").click();
  for (const page of players) await expect(page.locator(".shudan-dimmed")).toHaveCount(marked);
  const counted = await status(black).locator("small").innerText();
  for (const page of players) await button(page, "Accept the count").dblclick({ delay: 60 });
  for (const page of players) await expect(status(page).locator("strong")).toHaveText(counted);
  expect((await stored(black)).position.moves).toHaveLength(14);
  await expectSameClocks(players);
  await white.getByRole("link", { name: "Games" }).click();
  await expect(white.locator(".game-list li")).toHaveText([/Go 5×5.*14 moves.*wins by/]);
});

test("an invitation says where it works, and can be copied and cancelled", async ({ page }) => {
  await startGame(page, ["Chess", "You and a friend"]);
  await expect(page.locator(".hosted")).toContainText("only on this computer");
  await button(page, "Copy the link").click();
  await expect(page.getByRole("alert")).toContainText("link");
  await button(page, "Cancel the game").click();
  await expect(status(page)).toContainText("Cancelled");
});

test("a player who loses the connection is warned, and sees the clock run", async ({
  page,
  visit,
}) => {
  let [socket, isCut] = [undefined, false];
  await page.routeWebSocket("**/WatchGame", (route) =>
    isCut ? route.close() : (socket = route).connectToServer(),
  );
  await page.reload();
  await startGame(page, ["Chess", "You and a friend", "Black"], { Clock: "15+10" });
  await send(await visit(page.url()), "e4");
  await expect(moves(page)).toHaveCount(1);
  isCut = true;
  await page.route("**/JoinGame", (route) => route.abort());
  await socket.close();
  await expect(page.locator(".hosted")).toContainText("Your clock runs on");
  const clock = page.getByRole("timer").last();
  await expect(clock).not.toHaveText(await clock.innerText());
  await picture(page, "disconnected");
});
