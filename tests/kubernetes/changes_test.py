"""What an operator does to a live run must lose no game and fail no call."""

import contextlib
import http.client
import json
import re
import socket
import ssl
import subprocess
import time
import unittest
from collections import Counter

import yaml
from clients import games_in
from cluster import eventually, repeating
from manifests import QUICK
from run import Run


class Changes(unittest.TestCase):
    def test_no_game_is_lost_or_doubled(self):
        with Run("cpu") as run:
            self.logs = {}
            run.start()
            run.follow("Watch it")
            with repeating(lambda: self.follow_actors(run), 0.5):
                run.follow("Scale the actors")
                run.kubectl("rollout", "status", "deployment/actor")
                for pod in "learner-0", "redis-0":
                    self.replace(run, pod)
                self.change_settings(run)
                self.await_only_new_actors(run)
                run.kubectl("scale", "deployment/actor", "--replicas=0")
                eventually(lambda: not run.pods("actor"), "the actors to end")
            self.check_every_game_is_stored_once(run)

    def follow_actors(self, run):
        """A pod's log is gone with the pod, so each is read as it is written."""
        for pod in run.pods("actor"):
            name = pod["metadata"]["name"]
            if name not in self.logs and pod["status"]["phase"] == "Running":
                command = run.command("logs", "--follow", name)
                self.logs[name] = run.background(command, stdout=subprocess.PIPE, text=True)

    def replace(self, run, pod):
        run.await_more("games")
        run.kubectl("delete", "pod", pod)
        start = time.monotonic()
        run.await_more("games")
        print(f"games were stored {time.monotonic() - start:.0f} s after {pod} had gone")

    def change_settings(self, run):
        """One override changes, and the preset is swapped for one of the user's own."""
        run.overrides = run.overrides.replace("batch = 32", "batch = 48")
        (run.folder / "my-run/mine.toml").write_text(QUICK.read_text() + "seed = 7\n")
        run.kustomization |= yaml.safe_load(list(run.blocks("Change a setting"))[1])
        step = run.status()["step"]
        resolved = run.follow("Change a setting")
        self.assertIn("batch = 48", resolved)
        self.assertIn("seed = 7", resolved)
        resumed = re.search(r"resuming at step (\d+)", run.kubectl("logs", "learner-0"))
        self.assertGreaterEqual(int(resumed[1]), step)

    def await_only_new_actors(self, run):
        run.kubectl("rollout", "status", "deployment/actor")
        eventually(lambda: len(run.pods("actor")) == 1, "the old actors to end")
        run.await_more("games")

    def check_every_game_is_stored_once(self, run):
        logs = "".join(process.communicate()[0] for process in self.logs.values())
        self.assertNotIn("has not acknowledged", logs)
        self.assertNotIn("learner refused", logs)
        handed_over = list(map(int, re.findall(r"has stored (\d+) games", logs)))
        self.assertEqual(len(handed_over), len(self.logs))
        log = run.kubectl("exec", "learner-0", "--", "cat", "/data/run/games.log", text=False)
        (run.folder / "games.log").write_bytes(log)
        stored = Counter((game.id.stream, game.id.sequence) for game in games_in(run.folder))
        self.assertEqual(max(stored.values()), 1)
        self.assertEqual(len(stored), sum(handed_over))
        # An actor's thread numbers its games from 0, so a lost one would leave a gap.
        self.assertTrue(all((stream, max(0, number - 1)) in stored for stream, number in stored))
        print(len(stored), "games from", len(self.logs), "actors were each stored once")

    def test_restarting_the_gateways_fails_no_call(self):
        with Run("cpu") as run:
            run.kustomization["replicas"] = [{"name": "gateway", "count": 2}]
            run.overrides = run.overrides.replace("batch = 32", "batch = 32, steps = 50")
            run.start()
            run.follow("Watch it")
            old = {pod["metadata"]["name"] for pod in run.pods("gateway")}
            self.answers = Counter()
            player, web = run.player(), self.https_client(run)
            eventually(player.ask, "a move")
            with contextlib.ExitStack() as load:
                for _ in range(4):
                    load.enter_context(repeating(lambda: self.count("gRPC", player.move()), 0.01))
                load.enter_context(repeating(lambda: self.count("HTTP", web()), 0.01))
                for _ in range(3):
                    load.enter_context(
                        repeating(lambda: self.count("20 s", player.move("", seconds=20)), 0)
                    )
                    time.sleep(2)
                run.follow("Restart the gateways")
                eventually(
                    lambda: not old & {pod["metadata"]["name"] for pod in run.pods("gateway")},
                    "the old gateways to end",
                )
            self.assertEqual(len(self.answers), 3)
            print("no call failed:", dict(self.answers))

    def count(self, kind, move):
        self.assertIn(move, list("1234567"))
        self.answers[kind] += 1

    def https_client(self, run):
        """It keeps its connection for as long as the gateway lets it."""
        trust = ssl.create_default_context(cadata=run.secret("gateway-certificate").decode())
        host, port = run.tunnel(8080).split(":")
        connection = http.client.HTTPConnection(run.gateway)
        run.callback(connection.close)
        headers = {"Authorization": "Bearer " + run.secret("gateway-tokens").decode().strip()}

        def ask():
            if not connection.sock:
                plain = socket.create_connection((host, int(port)), 60)
                connection.sock = trust.wrap_socket(plain, server_hostname=run.gateway)
            body = json.dumps({"position": {"game": "connect4"}})
            connection.request("POST", "/v1/ChooseMove", body, headers)
            return json.load(connection.getresponse()).get("move")

        return ask
