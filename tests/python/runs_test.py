"""The manual's examples and TensorBoard, on real runs."""

import json
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import ludus
import numpy as np
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

EXAMPLES = Path(__file__).parents[2] / "docs/examples/python"
PRESET = """
game = "connect4"
network = { blocks = 1, filters = 8, hidden = 8 }
self_play = { threads = 1, games_at_once = 8, visits = 64 }
training = { batch = 32, publish_steps = 25, threads = 1 }
replay = { start_positions = 200, held_out = 0.2 }
gate = { visits = 0, games = 200, share = 1, anchors = ["alphabeta,depth=1,random=90"] }
gateway = { visits = 8 }
"""


def example(name, *arguments):
    command = [sys.executable, EXAMPLES / name, *arguments]
    return subprocess.check_output(command, text=True, timeout=600)


class Runs(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "quick.toml").write_text(PRESET)

    def train(self, name, *settings):
        ports = "--grpc=127.0.0.1:0", "--http=127.0.0.1:0"
        overrides = (f"--set={each}" for each in settings)
        run = self.folder / name
        command = ["ludus", "train", self.folder / "quick.toml", "--dir", run, *ports, *overrides]
        process = self.enterContext(
            subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        )
        self.addCleanup(process.terminate)
        return run, process

    def test_two_runs_are_plotted_and_tensorboard_reads_a_resumed_one(self):
        for name, steps in ("a", 50), ("a", 100), ("b", 50):
            run, process = self.train(name, f"training.steps={steps}")
            self.assertEqual(process.wait(), 0)
        example("plot_runs.py", self.folder / "runs.png", self.folder / "a", run)
        self.assertGreater((self.folder / "runs.png").stat().st_size, 10_000)

        history = ludus.history(self.folder / "a")
        events = EventAccumulator(str(self.folder / "a/tensorboard")).Reload()
        losses = events.Scalars("policy_loss")
        self.assertEqual([event.step for event in losses], [25, 50, 75, 100])
        for name in "policy_loss", "elo":
            column = history[name][~np.isnan(history[name])]
            np.testing.assert_allclose([e.value for e in events.Scalars(name)], column, 1e-6)

    def test_a_network_from_pytorch_is_gated_and_served(self):
        # The run's own learner never starts, so its untrained model is the one to beat.
        teacher = "self_play.teacher=alphabeta,depth=4", "self_play.teacher_slips=0.2"
        run, process = self.train("live", "replay.start_positions=100000000", *teacher)
        while not (run / "best.safetensors").exists() or sum(1 for _ in ludus.read(run)) < 1000:
            self.assertIsNone(process.poll())
            time.sleep(0.5)
        url = json.loads((run / "cluster.json").read_text())["page"]
        printed = example("train_and_offer.py", run, url, "400")
        self.assertIn("verdict: promoted\nServed: True", printed)

        client, state = ludus.Client(url), ludus.Game("connect4").start("121212")
        self.assertEqual(list(client.analyze(state, visits=50))[-1]["candidates"][0]["move"], "1")
        with self.assertRaisesRegex(ludus.ServiceError, "no player") as refusal:
            client.choose_move(state, player="nobody")
        self.assertEqual(refusal.exception.status, 404)
