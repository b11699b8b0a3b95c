"""Matches, tournaments and experiments say only what their games show."""

import io
import json
import math
import sys
import unittest

import chess.pgn
from command_case import TINY, CommandCase

# It waits so many seconds, and then plays that move. It notes each "go" in a file.
ENGINE = """
import sys, time
for line in sys.stdin:
    if line.startswith("go"):
        print(line, end="", file=open("heard", "a"), flush=True)
        time.sleep(float(sys.argv[1]))
    answers = {"uci": "uciok", "isready": "readyok", "go": "bestmove " + sys.argv[2]}
    print(answers.get(line.split()[0], ""), flush=True)
"""
EXPERIMENT = """
preset = "connect4"
time = "{time}"
seeds = 2
games = 2
visits = 0
[settings]
network = {{blocks = 1, filters = 8}}
gate = {{anchors = [], games = 2, solved_positions = 0}}
replay.start_positions = 1000000000
[variants.a_b]
training.batch = 16
[variants.{other}]
"""


class Matches(CommandCase):
    def engine(self, seconds, move):
        return f"uci:{sys.executable} {self.write('engine.py', ENGINE)} {seconds} {move}"

    def chess_games(self, *arguments):
        result = self.answer("match", "--game=chess", *arguments, "--out=out.pgn")
        text = io.StringIO(self.read("out.pgn"))
        return result, list(iter(lambda: chess.pgn.read_game(text), None))

    def test_repeated_games_are_no_evidence(self):
        self.write("book", "11\n44\n27\n")
        players = "--game=connect4", "alphabeta,depth=8", "alphabeta,depth=1", "--openings=book"
        once = self.answer("match", *players, "--games=6")
        often = self.answer("match", *players, "--games=120", "--sprt=50")
        self.assertEqual((often["elo"], often["elo_error"]), (once["elo"], once["elo_error"]))
        self.assertEqual((often["sprt"], sum(often["pairs"])), ("inconclusive", 3))
        once, often = (self.answer("tournament", *players, f"--games={n}") for n in (6, 60))
        self.assertEqual(often["players"][0]["elo_error"], once["players"][0]["elo_error"])
        self.assertEqual(often["repeats"], 54)

    def test_the_sequential_test_takes_two_bounds_and_shows_its_ratio(self):
        match = "match", "--game=connect4", "easy", "random", "--games=2000"
        result = self.answer(*match, "--sprt", "-3.5,40.5", "--alpha=0.01", "--beta=0.1")
        low, high = result["llr_bounds"]
        self.assertAlmostEqual(low, math.log(0.1 / 0.99))
        self.assertAlmostEqual(high, math.log(0.9 / 0.01))
        self.assertGreater(result["llr"], high)
        halves = sum(points * count for points, count in enumerate(result["pairs"]))
        self.assertEqual(halves, 2 * result["wins"] + result["draws"])
        self.assertRegex(self.call(*match, "--sprt=20").stdout, r"LLR .*\nSPRT: stronger")
        self.refuses("a lower and a higher", *match, "--sprt=5,0")

    def test_each_move_is_saved_with_its_score_and_time(self):
        _, games = self.chess_games("alphabeta,depth=3", "random", "--games=1")
        comments = [node.comment for node in games[0].mainline() if node.comment]
        self.assertRegex(" ".join(comments), r"[+-]\d+\.\d\d/3 \d\.\d{3}s")
        self.assertRegex(comments[-1], r"^\+M1/\d+ .* checkmate$")
        self.assertEqual(games[0].headers["Termination"], "normal")

    def test_random_games_end_as_python_chess_says(self):
        _, games = self.chess_games("random", "random", "--games=300", "--seed=1", "--threads=1")
        endings = set()
        for game in games:
            board, ending = game.board(), None
            for move in game.mainline_moves():
                self.assertIsNone(ending)
                board.push(move)
                rules = {
                    "checkmate": board.is_checkmate,
                    "stalemate": board.is_stalemate,
                    "insufficient material": board.is_insufficient_material,
                    "fifty-move rule": board.is_fifty_moves,
                    "threefold repetition": board.is_repetition,
                }
                ending = next((name for name, holds in rules.items() if holds()), None)
            self.assertTrue(game.end().comment.endswith(ending), game)
            self.assertEqual(game.headers["Result"], board.result(claim_draw=True))
            endings.add(ending)
        self.assertEqual(len(endings), 5)

    def test_a_lone_king_does_not_win_on_time(self):
        for black, result in ("4k3", "1/2-1/2"), ("r3k3", "0-1"):
            self.write("book", f"{black}/8/8/8/8/8/2Q5/4K3 w - -\n")
            setup = "--games=1", "--clock=0.05", "--openings=book"
            _, games = self.chess_games(self.engine(0.2, "c2c1"), "random", *setup)
            self.assertEqual(games[0].headers["Result"], result)
            self.assertEqual(games[0].headers["Termination"], "time forfeit")

    def test_an_engine_is_told_both_clocks(self):
        self.write("book", "f3 e5\n")
        setup = "--games=1", "--clock=1000", "--openings=book"
        self.chess_games(self.engine(0.2, "g2g4"), self.engine(0, "d8h4"), *setup)
        words = self.read("heard").splitlines()[1].split()
        self.assertLess(int(words[words.index("wtime") + 1]), int(words[words.index("btime") + 1]))

    def test_openings_may_be_positions_alone(self):
        fen = "4k3/8/8/8/8/8/2Q5/4K3 w - -"
        for book in f'{fen} c0 "hmvc 3;"; hmvc 98; fmvn 70;', f'[FEN "{fen} 98 70"]\n\n*':
            self.write("book", book)
            _, games = self.chess_games("random", "random", "--games=1", "--openings=book")
            self.assertEqual(games[0].headers["FEN"], f"{fen} 98 70")
        self.write("book", "(;SZ[9]HA[2]AB[cc][gg])")
        self.answer("match", "--game=go9", "random", "random", "--games=1", "--openings=book")

    def test_an_untrained_network_without_visits_knows_no_tactics(self):
        self.answer("init", "connect4", *TINY, "-o", "model")
        player = "--game=connect4", "--player=net:model,visits=0"
        self.assertEqual(len(self.answer("analyze", *player, "--moves=121212")["candidates"]), 7)

    def test_a_tournament_notices_that_a_model_has_changed(self):
        self.answer("import", "connect4", "-o", "model")
        command = "tournament", "--game=connect4", "net:model,visits=2", "random", "--dir=games"
        self.answer(*command, "--games=2")
        self.answer(*command, "--games=4")
        (self.folder / "model").unlink()
        self.answer("init", "connect4", *TINY, "-o", "model")
        self.refuses("'model' has changed", *command, "--games=6")

    def test_a_tournament_shows_forfeits(self):
        command = "tournament", "--game=chess", self.engine(0, "a1a1"), "random", "--games=2"
        self.assertEqual([each["forfeits"] for each in self.answer(*command)["players"]], [2, 0])
        self.assertRegex(self.call(*command).stdout, r"forfeits(.*\n){2}.* 0% +0 +2 ")

    def test_an_experiment_says_why_it_is_no_fair_comparison(self):
        self.write("trial.toml", EXPERIMENT.format(time="2s", other="plain"))
        self.assertIn(
            "plain-2 made no training step", self.answer("experiment", "trial.toml")["warnings"]
        )
        run = self.folder / "experiments/trial/a_b-1"
        (run / "starts.jsonl").write_text((run / "starts.jsonl").read_text() * 2)
        status = json.loads((run / "status.json").read_text())
        (run / "status.json").write_text(json.dumps(status | {"core_seconds": 1000}))
        report = self.call("experiment", "trial.toml", "--play-off").stdout
        self.assertIn("a_b-1 was interrupted", report)
        self.assertRegex(report, r"plain-1 got \d+ s of the processor, and another run 1000 s")

    def test_an_overlay_has_its_own_namespace_and_the_last_word(self):
        self.write("kustomization.yaml", "{}")
        self.write("trial.toml", EXPERIMENT.format(time="1m", other="A-B"))
        self.assertIn("ludus-a-b-1", self.call("experiment", "trial.toml", "--kubernetes=.").stderr)
        self.write("trial.toml", EXPERIMENT.format(time="1m", other="plain"))
        self.answer("experiment", "trial.toml", "--kubernetes=.")
        overlay = "experiments/trial/a_b-1/"
        self.assertIn(
            "--overrides=/presets/variant.toml", self.read(overlay + "kustomization.yaml")
        )
        self.write("overrides.toml", "network.filters = 64\nnetwork.hidden = 8")
        both = "--overrides=overrides.toml", f"--overrides={overlay}variant.toml"
        self.assertEqual(
            self.answer("init", overlay + "trial.toml", *both, "-o", "model"),
            self.answer("init", overlay + "trial.toml", "--set=network.hidden=8", "-o", "model"),
        )


if __name__ == "__main__":
    unittest.main()
