"""What an operator of the store of games meets: damage, outages, a full store and tokens."""

import json
import os
import random
import signal
import subprocess
import tempfile
import time
import unittest
from contextlib import ExitStack, closing
from pathlib import Path

from http_test import eventually
from programs import LUDUS, ludus
from serving import ANY_PORT, Client, serve
from websocket_test import redis_of

ID = "a-game-with-a-friend"
ADA = {"id": ID, "secret": "a secret that Ada has"}
BOB = {"id": ID, "secret": "a secret that Bob has"}
CHESS = {"position": {"game": "chess"}, "side": "white"}
SHUFFLE = ["Nf3", "Nf6", "Nc3", "Nc6", "a3", "a6", "b3", "b6", "h3", "h6", "g3", "g6"]


def insist(url, method, request):
    def answer():
        with closing(Client(url)) as client:
            status, body = client.call(method, request)
        assert status in (200, 503), body
        return status == 200 and [body]

    return eventually(answer)[0]


class Store(unittest.TestCase):
    def setUp(self):
        self.data = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def serve(self):
        return serve("connect4", "--data", self.data)

    def log_of_two_moves(self):
        with self.serve() as gateway:
            insist(gateway.http, "CreateGame", ADA | CHESS)
            insist(gateway.http, "JoinGame", BOB)
            insist(gateway.http, "Act", ADA | {"move": "e4"})
            insist(gateway.http, "Act", BOB | {"move": "e5", "turn": 1})
        [log] = self.data.glob("games/appendonlydir/*.incr.aof")
        return log

    def moves_and_warning(self):
        command = [LUDUS, "serve", "connect4", "--data", self.data, "--json"]
        command += ["--grpc", ANY_PORT, "--http", ANY_PORT]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        ) as process:
            try:
                game = insist(json.loads(process.stdout.readline())["http"], "GetGame", {"id": ID})[
                    "game"
                ]
            finally:
                process.terminate()
            return game["position"]["moves"], process.stderr.read()

    def test_zeros_at_the_end_of_its_file_lose_no_game(self):
        log = self.log_of_two_moves()
        log.write_bytes(log.read_bytes() + bytes(100_000))
        moves, warning = self.moves_and_warning()
        self.assertEqual(moves, ["e2e4", "e7e5"])
        self.assertIn("100000 zeros", warning)

    def test_a_file_that_is_cut_short_is_reported(self):
        log = self.log_of_two_moves()
        log.write_bytes(log.read_bytes()[:-20])
        moves, warning = self.moves_and_warning()
        self.assertEqual(moves, ["e2e4"])
        self.assertIn("was cut short", warning)

    def test_an_operator_counts_and_removes_games(self):
        self.log_of_two_moves()
        with self.serve() as gateway:
            for _ in range(5):
                insist(gateway.http, "CreateGame", CHESS | {"secret": "a client that floods it"})
            found = ludus("games", "--data", self.data)
            self.assertEqual((found["games"], found["unjoined"]), (6, 5))
            self.assertEqual([each["games"] for each in found["people"]], [5, 1, 1])
            self.assertEqual(
                ludus("games", "--data", self.data, "--idle=1d", "--remove")["removed"], 0
            )
        person = found["people"][0]["person"][:16]
        self.assertEqual(
            ludus("games", "--data", self.data, "--person", person, "--remove")["removed"], 5
        )
        self.assertEqual(ludus("games", "--data", self.data)["stored"], 1)
        refused = subprocess.run(
            [LUDUS, "games", "--data", self.data, "--remove"], capture_output=True, check=False
        )
        self.assertEqual(refused.returncode, 2)

    def test_nobody_is_charged_for_outages_at_random_moments(self):
        """A mover may be charged only for the time in which it could have moved."""
        rng, stack = random.Random(1), self.enterContext(ExitStack())
        gateway = stack.enter_context(self.serve())
        insist(gateway.http, "CreateGame", ADA | CHESS | {"time_control": {"main_seconds": 900}})
        insist(gateway.http, "JoinGame", BOB)
        began = time.monotonic()
        game = insist(gateway.http, "Act", ADA | {"move": SHUFFLE[0]})["game"]
        for turn in range(1, 7):
            mover, had = [ADA, BOB][turn % 2], game["seats"][turn % 2]["seconds"]
            time.sleep(rng.uniform(0, 0.5))
            victim = rng.choice([gateway.pid, redis_of(gateway)])
            os.kill(victim, signal.SIGKILL)
            connected = time.monotonic() - began
            if victim == gateway.pid:
                stack.close()
                gateway = stack.enter_context(self.serve())
            # The gateway is back well before the page is.
            time.sleep(rng.uniform(1, 1.5))
            began = time.monotonic()
            insist(gateway.http, "JoinGame", mover)
            game = insist(gateway.http, "Act", mover | {"move": SHUFFLE[turn], "turn": turn})[
                "game"
            ]
            connected += time.monotonic() - began
            self.assertLessEqual(had - game["seats"][turn % 2]["seconds"], connected + 0.01)

    def test_a_token_can_be_appended_to_the_file(self):
        ludus("keys", self.data / "keys")
        tokens = self.data / "keys/gateway-tokens"
        first = tokens.read_text().strip()
        with tokens.open("a") as file:
            print("another", file=file)
        self.assertEqual(tokens.read_text().split(), [first, "another"])


if __name__ == "__main__":
    unittest.main()
