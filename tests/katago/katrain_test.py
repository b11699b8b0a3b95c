"""KaTrain's own engine class, with only the program's path and the model changed."""

import os
import random
import tempfile
import time
import unittest
from pathlib import Path

from go_games import random_fight
from programs import LUDUS, ludus
from sgfmill import common

# Kivy reads these as it is imported, and would otherwise write to the home folder.
HOME = tempfile.TemporaryDirectory()
os.environ.update(HOME=HOME.name, KIVY_NO_ARGS="1", KIVY_LOG_MODE="PYTHON")

from katrain.core.base_katrain import KaTrainBase
from katrain.core.constants import OUTPUT_ERROR
from katrain.core.engine import KataGoEngine
from katrain.core.game import Game, KaTrainSGF


class Host(KaTrainBase):
    def __init__(self):
        self.errors = []
        super().__init__(force_package_config=True)

    def log(self, message, level=0):
        if level == OUTPUT_ERROR:
            self.errors.append(message)


def whole_game():
    text = "(;GM[1]SZ[13]KM[6.5]RU[Japanese]"
    for side, at in random_fight(13, 90, random.Random(1)):
        row, column = common.move_from_vertex(at, 13)
        text += f";{side.upper()}[{chr(97 + column)}{chr(109 - row)}]"
    return KaTrainSGF.parse(text + ";B[];W[])")


class KaTrain(unittest.TestCase):
    def wait_until(self, condition):
        deadline = time.monotonic() + 300
        while not condition():
            self.assertEqual(self.host.errors, [])
            self.assertLess(time.monotonic(), deadline, "gave up waiting")
            time.sleep(0.05)

    def setUp(self):
        model = Path(HOME.name, "model.safetensors")
        ludus("init", "go19-distilled", "--set=network.blocks=1", "-o", model)
        self.host = Host()
        changes = {"katago": LUDUS, "model": str(model), "max_visits": 30, "allow_recovery": False}
        self.engine = KataGoEngine(self.host, self.host.config("engine") | changes)
        self.enterContext(self.engine.katago_process)
        self.addCleanup(self.engine.shutdown)

    def test_it_analyses_a_whole_game_and_then_ponders(self):
        game = Game(self.host, self.engine, move_tree=whole_game())
        nodes = game.root.nodes_in_tree
        self.assertEqual(len(nodes), 93)
        self.wait_until(lambda: all(node.analysis_complete for node in nodes))
        for node in nodes:
            self.assertTrue(0 <= node.winrate <= 1)
            self.assertEqual((len(node.ownership), len(node.policy)), (169, 170))
            self.assertTrue(node.candidate_moves)
        self.assertTrue(all(node.points_lost is not None for node in nodes[1:]))

        middle = nodes[40]
        middle.analyze(self.engine, ponder=True, time_limit=False)
        self.wait_until(lambda: middle.root_visits > 300)
        self.engine.stop_pondering()
        self.wait_until(self.engine.is_idle)

        nodes[41].clear_analysis()
        nodes[41].analyze(self.engine, region_of_interest=[9, 12, 0, 3])
        self.wait_until(lambda: nodes[41].analysis["moves"])
        for move in nodes[41].analysis["moves"]:
            self.assertRegex(move, "^([K-N][1-4]|pass)$")
        self.assertEqual(self.host.errors, [])
