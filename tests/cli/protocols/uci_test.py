"""Drives `ludus uci` with python-chess, which checks every move and line that it is told."""

import os
import subprocess
import tempfile
import unittest

import chess
import chess.engine
from chess.engine import Limit

LUDUS = os.environ["LUDUS"]


class AlphaBeta(unittest.TestCase):
    player = "alphabeta"

    def setUp(self):
        command = [LUDUS, "uci", "--player", self.player]
        self.engine = chess.engine.SimpleEngine.popen_uci(command, timeout=120)
        self.addCleanup(self.engine.quit)
        self.enterContext(self.assertNoLogs("chess.engine", "WARNING"))

    def play_out(self, board, limit, **options):
        while not board.is_game_over(claim_draw=True):
            board.push(self.engine.play(board, limit, info=chess.engine.INFO_ALL, **options).move)

    def test_plays_a_game_with_the_options_of_lichess_bot(self):
        options = {"Move Overhead": 5, "Threads": 2, "Hash": 8, "SyzygyPath": ""}
        self.engine.configure({**options, "UCI_ShowWDL": True})
        board = chess.Board()
        self.play_out(board, Limit(nodes=50))
        self.assertGreater(board.ply(), 3)
        self.assertEqual(
            self.engine.analyse(chess.Board(), Limit(depth=1))["wdl"].white().total(), 1000
        )

    def test_castles_as_chess960_has_it(self):
        board = chess.Board("2rkr3/2p1p3/8/8/8/8/8/R3K3 w A - 0 1", chess960=True)
        lines = self.engine.analyse(board, Limit(depth=3), multipv=30)
        self.assertEqual({line["pv"][0] for line in lines}, set(board.legal_moves))

    def test_announces_mate_for_either_side(self):
        board = chess.Board("6k1/8/6K1/8/8/8/8/R7 w - - 0 1")
        self.assertEqual(self.engine.analyse(board, Limit(depth=4))["score"].white().mate(), 1)
        board = chess.Board("7k/8/6K1/8/8/8/8/R7 b - - 0 1")
        self.assertEqual(self.engine.analyse(board, Limit(depth=4))["score"].black().mate(), -1)

    def test_keeps_to_the_moves_it_may_search(self):
        moves = [chess.Move.from_uci(move) for move in ("a2a3", "g2g4")]
        self.assertIn(self.engine.play(chess.Board(), Limit(depth=3), root_moves=moves).move, moves)

    def test_streams_an_analysis_until_it_is_stopped(self):
        with self.engine.analysis(chess.Board(), multipv=2) as analysis:
            for info in analysis:
                if info["multipv"] == 2 and len(info["pv"]) > 1:
                    break
        self.assertIn(analysis.wait().move, chess.Board().legal_moves)

    def test_ponders_through_hits_and_misses(self):
        board = chess.Board()
        clock = Limit(white_clock=1, black_clock=1, white_inc=0.01, black_inc=0.01)
        for turn in range(6):
            result = self.engine.play(board, clock, ponder=True, game="one")
            board.push(result.move)
            hit = turn % 2 == 0 and result.ponder
            board.push(hit or next(iter(board.legal_moves)))
            if board.is_game_over():
                break
        self.assertGreater(board.ply(), 3)


class Network(AlphaBeta):
    @classmethod
    def setUpClass(cls):
        model = cls.enterClassContext(tempfile.TemporaryDirectory()) + "/model.safetensors"
        tiny = ["--set", "network.blocks=1", "--set", "network.filters=8"]
        subprocess.run([LUDUS, "init", "chess", *tiny, "-o", model], check=True)
        cls.player = f"net:{model}"


if __name__ == "__main__":
    unittest.main()
