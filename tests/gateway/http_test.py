"""A real gateway, as other programs meet it."""

import gzip
import http.client
import json
import os
import re
import socket
import ssl
import subprocess
import sys
import tempfile
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from urllib.parse import urlsplit

import jsonschema
from openapi_spec_validator import validate
from programs import LUDUS, ludus
from serving import ANY_PORT, Client, serve

ROOT = Path(__file__).parents[2]
GO = {"game": "go9", "moves": ["E5"]}
ENDLESS = {"position": GO, "seconds": 600}
QUICK = {"position": GO, "visits": 1}
ME = {"secret": "the first player's"}
GAME = {"id": "a-game-with-a-friend"}


def eventually(condition):
    for _ in range(6000):
        if result := condition():
            return result
        time.sleep(0.02)
    raise AssertionError("it never happened")


class Served(unittest.TestCase):
    def start(self, *arguments):
        self.gateway = self.enterContext(serve(*arguments))
        return self.client()

    def client(self):
        return self.enterContext(closing(Client(self.gateway.http)))

    def scratch(self):
        return Path(self.enterContext(tempfile.TemporaryDirectory()))


class Api(Served):
    def test_answers_fit_the_openapi_description(self):
        client = self.start()
        client.connection.request("GET", "/openapi.json")
        description = json.load(client.connection.getresponse())
        validate(description)
        for schema in description["components"]["schemas"].values():
            schema["additionalProperties"] = False
        requests = {
            "ListGames": {},
            "ListModels": {},
            "GetState": {"position": {"game": "go9", "moves": ["E5", "pass", "pass"]}},
            "ChooseMove": {"position": GO, "level": "medium"},
            "Analyze": {"position": GO, "visits": 200},
            "ReadRecord": {"text": "(;SZ[9];B[ee]C[hello])"},
            "ReadTree": {"source": "(;SZ[9]PB[Ada];B[ee]C[hello])"},
            "WriteRecord": {"game": {"position": GO}, "edits": {"notes": {"1": "hello"}}},
            "Review": {"position": GO},
            "ChargeClock": {"time_control": {"main_seconds": 9}, "left": {"seconds": 5}},
            "CreateGame": ME | GAME | {"position": GO, "side": "white"},
            "JoinGame": GAME | {"secret": "the other player's"},
            "Act": ME | GAME | {"move": "C3"},
            "GetGame": GAME,
            "KeepGame": ME
            | {"game": {"id": "a-game-of-my-own", "position": GO, "seats": [{}, {}]}},
            "SearchGames": ME,
            "ExportGames": {"search": ME},
            "RemoveGame": ME | GAME,
        }
        self.assertEqual(len(description["paths"]), len(requests) + 2)
        for method, request in requests.items():
            operation = description["paths"][f"/v1/{method}"]["post"]
            with client.send(method, request) as response:
                self.assertEqual(response.status, 200)
                kind = response.headers["Content-Type"]
                answer = json.loads(response.readlines()[-1])
            for value, content in (
                (request, operation["requestBody"]["content"]["application/json"]),
                (answer, operation["responses"]["200"]["content"][kind]),
            ):
                jsonschema.validate(value, content["schema"] | description)

    def test_each_refusal_has_its_status_and_cause(self):
        client = self.start()
        for method, request, status, cause in [
            ("GetState", b"{", 400, "not the JSON"),
            ("GetState", b'{"position": {"game": "\xff"}}', 400, ""),
            ("GetState", b"[" * 100_000, 400, "not the JSON"),
            ("ChooseMove", {"position": GO, "vists": 1}, 400, "vists"),
            ("ChooseMove", {"position": GO | {"moves": ["E5", "E5"]}}, 400, "move 2"),
            ("ChooseMove", {"position": GO, "seconds": "NaN"}, 400, "seconds"),
            ("Analyze", {"position": GO, "seconds": 31}, 400, "30 at most"),
            ("Analyze", {"position": GO, "player": "gtp:gnugo"}, 404, "no player"),
            ("GetTraining", {}, 404, "no run"),
            ("Dance", {}, 404, "openapi.json"),
            ("ReadRecord", {"text": "x" * 2**20}, 413, "1048576 bytes"),
        ]:
            with self.subTest(cause):
                answer = client.call(method, request)
                self.assertEqual(answer[0], status)
                self.assertIn(cause, answer[1]["message"])

    def test_the_limit_on_size_is_of_the_unpacked_body(self):
        connection = self.start().connection
        packed = gzip.compress(b" " * 2**21)
        connection.request("POST", "/v1/ListGames", packed, {"Content-Encoding": "gzip"})
        self.assertEqual(connection.getresponse().status, 413)

    def test_a_caller_who_hangs_up_frees_its_seat(self):
        client = self.start("--set=gateway.max_searches=1", "--set=gateway.max_seconds=600")
        for method, player in (("ChooseMove", "net"), ("Analyze", "net"), ("ChooseMove", "uct")):
            hog = self.client()
            response = hog.send(method, ENDLESS | {"player": player})
            self.assertEqual(client.call("ChooseMove", QUICK)[0], 429)
            self.assertEqual(client.call("GetState", {"position": GO})[0], 200)
            response.close()
            hog.close()
            eventually(lambda: client.call("ChooseMove", QUICK)[0] == 200)

    def connect(self, first_bytes):
        address = urlsplit(self.gateway.http)
        link = socket.create_connection((address.hostname, address.port), timeout=120)
        link.sendall(first_bytes)
        return link

    def test_connections_beyond_the_cap_are_refused(self):
        client = self.start("--set=gateway.max_connections=20")
        with ExitStack() as stack:
            for _ in range(20):
                stack.enter_context(self.connect(b"GET /v1/ListModels HTTP/1.1\r\n"))
            self.assertEqual(client.call("ListModels", {})[0], 429)
        eventually(lambda: client.call("ListModels", {})[0] == 200)

    def test_slow_clients_keep_it_neither_from_answering_nor_from_ending(self):
        with ExitStack() as slow:
            with serve() as self.gateway:
                for _ in range(500):
                    slow.enter_context(self.connect(b"POST /v1/GetState HTTP/1.1\r\nX-Slow: "))
                self.assertEqual(self.client().call("ChooseMove", QUICK)[0], 200)
                last = slow.enter_context(self.connect(b"GET"))
            with suppress(ConnectionResetError):
                self.assertEqual(last.recv(1), b"")

    def test_what_is_not_a_usual_request_gets_its_answer(self):
        self.start()
        get = b"GET /v1/ListModels HTTP/1.1\r\nHost: localhost\r\n"
        post = b"POST /v1/ListModels HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n"
        for sent, statuses in [
            (get + b"X-Long: " + b"x" * 100_000 + b"\r\n\r\n", [431]),
            (get + b"X: y\r\n" * 20_000 + b"\r\n", [431]),
            (b"\x16\x03\x01 hello\r\n\r\n", [400]),
            (post + b"Content-Length: 99999999999\r\n\r\n", [413]),
            (post + b"Transfer-Encoding: chunked\r\n\r\n1\r\n{\r\n1\r\n}\r\n0\r\n\r\n", [200]),
            (post + b"Transfer-Encoding: chunked\r\n\r\nfffffff\r\n", [413]),
            (post + b"Content-Encoding: gzip\r\nContent-Length: 2\r\n\r\n{}", [400]),
            (get + b"\r\n" + b"HEAD / HTTP/1.1\r\n\r\n" + post + b"\r\n", [200, 200, 200]),
            (b"GET /page.css?v=1 HTTP/1.0\r\n\r\n", [200]),
            (b"DELETE /v1/ListModels HTTP/1.0\r\n\r\n", [404]),
        ]:
            with self.subTest(sent[:70]), self.connect(sent) as link, link.makefile("rb") as answer:
                found = re.findall(rb"^HTTP/1.1 (\d+)", answer.read(), re.MULTILINE)
                self.assertEqual([*map(int, found)], statuses)
        with self.connect(post + b"Expect: 100-continue\r\nContent-Length: 2\r\n\r\n") as link:
            self.assertIn(b"100 Continue", link.recv(100))
            link.sendall(b"{}")
            self.assertIn(b"200 OK", link.recv(100))

    def test_another_site_cannot_drive_it(self):
        connection = self.start('--set=gateway.hosts=["club.example"]').connection
        own = urlsplit(self.gateway.http).netloc
        for headers, status in [
            ({"Origin": f"http://{own}"}, 200),
            ({"Host": "localhost:9", "Origin": "http://localhost:9"}, 200),
            ({"Host": "club.example", "Origin": "https://club.example"}, 200),
            ({"Origin": "https://other.example"}, 403),
            ({"Origin": "http://127.0.0.1:9"}, 403),
            ({"Origin": "null"}, 403),
            ({"Host": "other.example", "Origin": "http://other.example"}, 403),
            ({"Host": "127.0.0.1.other.example"}, 403),
        ]:
            with self.subTest(headers):
                connection.request("POST", "/v1/ListModels", "{}", headers)
                with connection.getresponse() as response:
                    response.read()
                    self.assertEqual(response.status, status)

    def test_a_locked_one_wants_tls_and_a_token(self):
        keys = self.scratch() / "keys"
        ludus("keys", keys)
        self.start("--keys", keys)
        trust = ssl.create_default_context(cafile=keys / "gateway-certificate")
        port = urlsplit(self.gateway.http).port

        def status(path, token=""):
            with closing(http.client.HTTPSConnection("127.0.0.1", port, context=trust)) as link:
                link.request("GET", path, headers={"Authorization": f"Bearer {token}"})
                return link.getresponse().status

        self.assertEqual(
            status("/v1/ListModels", (keys / "gateway-tokens").read_text().strip()), 200
        )
        self.assertEqual(status("/v1/ListModels", "wrong"), 401)
        self.assertEqual(status("/openapi.json"), 200)
        with self.assertRaises((OSError, http.client.HTTPException)):
            self.client().call("ListModels", {})

    def test_the_python_example_works(self):
        self.start()
        generated = self.scratch()
        outputs = [f"--{kind}_out={generated}" for kind in ("python", "grpc_python")]
        protoc = [sys.executable, "-m", "grpc_tools.protoc", f"-I{ROOT / 'proto'}", *outputs]
        subprocess.check_call([*protoc, *ROOT.glob("proto/ludus/v1/*.proto")])
        lines = subprocess.check_output(
            [sys.executable, ROOT / "docs/examples/play.py", self.gateway.grpc],
            env=os.environ | {"PYTHONPATH": str(generated), "no_proxy": "127.0.0.1"},
            text=True,
        ).splitlines()
        self.assertRegex(lines[0], r"^[1-7]{7,42}: \w+, (four in a row|full board)$")
        self.assertRegex(lines[-1], r"^\d+ visits: [A-J]\d wins \d+%$")


class DuringARun(Served):
    def test_no_request_of_64_clients_fails_while_models_are_promoted(self):
        folder = self.scratch() / "run"
        addresses = ["--grpc", ANY_PORT, "--http", ANY_PORT]
        command = [LUDUS, "train", ROOT / "tests/cluster/quick.toml", "--dir", folder, *addresses]
        run = self.enterContext(subprocess.Popen(command, stdout=subprocess.DEVNULL))
        self.addCleanup(run.terminate)
        eventually((folder / "cluster.json").exists)
        page = json.loads((folder / "cluster.json").read_text())["page"]

        def call(method, request):
            with closing(Client(page)) as client:
                return client.call(method, request)

        def has_model():
            try:
                return call("ListModels", {})[1]["models"]
            except ConnectionError:
                return False

        eventually(has_model)
        models, failures = set(), []

        def ask_once():
            status, answer = call("ChooseMove", {"position": {"game": "connect4"}, "visits": 50})
            models.add(answer["model"]["id"]) if status == 200 else failures.append(answer)
            time.sleep(0.1)
            return len(models) >= 3 or failures

        with ThreadPoolExecutor(64) as pool:
            list(pool.map(eventually, [ask_once] * 64))
        self.assertEqual(failures, [])
        eventually(lambda: len(call("GetTraining", {})[1]["history"]) > 1)
        training = call("GetTraining", {})[1]
        self.assertGreaterEqual(len(training["promotions"]), 3)
        state = call("GetState", {"position": training["recent_game"]["position"]})[1]
        self.assertIn("end", state)


if __name__ == "__main__":
    unittest.main()
