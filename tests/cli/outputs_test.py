"""An output never destroys an input, and is what its name says."""

import bz2
import gzip
import lzma
import unittest

from command_case import TINY, CommandCase

GAME = '[Event "Mine"]\n[Opening "Kept only here"]\n\n1. e4 e5 ( 1... c5 ) *\n'
MATCH = "match", "--game=chess", "random", "random", "--games=2"
BOTH = "both an input and the output"


class Outputs(CommandCase):
    def setUp(self):
        super().setUp()
        self.games = self.write("z.pgn", GAME)

    def test_an_input_is_not_replaced_under_any_of_its_names(self):
        (self.folder / "soft.pgn").symlink_to("z.pgn")
        (self.folder / "hard.pgn").hardlink_to(self.games)
        for name in "z.pgn", "./z.pgn", "soft.pgn", "hard.pgn":
            self.refuses(BOTH, "inspect", "z.pgn", "-o", name)
        self.refuses(BOTH, "inspect", ".", "-o", "z.pgn")
        with self.games.open() as given:
            self.refuses(BOTH, "inspect", "-", "-o", "z.pgn", stdin=given)

    def test_no_command_replaces_its_input(self):
        self.answer("init", "connect4", *TINY, "-o", "model")
        for command in (
            (*MATCH, "--openings=z.pgn", "--out=z.pgn"),
            ("tournament", *MATCH[1:], "--openings=z.pgn", "--out=z.pgn"),
            ("annotate", "z.pgn", "--player=alphabeta,depth=1", "-o", "z.pgn"),
            ("fit", "evaluation", "z.pgn", "--game=chess", "-o", "z.pgn"),
            ("export", "model", "--to=onnx", "-o", "model"),
            ("export", "model", "--to=onnx", "-o", "new", "--examples=model"),
            ("import", "model", "-o", "model"),
        ):
            with self.subTest(command):
                self.refuses(BOTH, *command)

    def test_a_trained_model_or_a_log_of_games_is_not_replaced(self):
        self.answer("import", "connect4", "-o", "trained")
        self.refuses("trained model", "init", "connect4", "-o", "trained")
        self.refuses("trained model", "inspect", "z.pgn", "-o", "trained")
        self.write("log", "ludus-games 1\n")
        self.refuses("log of games", "init", "connect4", "-o", "log")
        for _ in range(2):
            self.answer("init", "connect4", *TINY, "-o", "untrained")

    def test_a_linked_output_is_replaced_only_on_success_and_stays_a_link(self):
        old = self.write("old.pgn", "earlier work")
        old.chmod(0o600)
        (self.folder / "link.pgn").symlink_to(old)
        self.refuses("missing.pgn", "inspect", "missing.pgn", "-o", "link.pgn")
        self.answer("inspect", "z.pgn", "-o", "link.pgn")
        self.assertIn("1. e4 e5", old.read_text())
        self.assertEqual(old.stat().st_mode & 0o777, 0o600)

    def test_a_bad_place_is_found_before_the_work(self):
        """That player would be refused too, but only once the work begins."""
        self.refuses("folder does not exist", "annotate", "z.pgn", "--player=no", "-o", "a/b.pgn")
        self.refuses("cannot hold games of chess", *MATCH[:2], "no", *MATCH[3:], "--out=a.sgf")

    def test_the_name_gives_the_compression_and_the_format(self):
        self.answer("inspect", "z.pgn", "-o", "plain.pgn")
        for ending, library in ("gz", gzip), ("xz", lzma), ("bz2", bz2):
            self.answer("inspect", "z.pgn", "-o", f"x.pgn.{ending}")
            packed = (self.folder / f"x.pgn.{ending}").read_bytes()
            self.assertEqual(library.decompress(packed).decode(), self.read("plain.pgn"))
        self.answer("inspect", "z.pgn", "-o", "x.pgn.zst")
        self.assertEqual((self.folder / "x.pgn.zst").read_bytes()[:4], b"\x28\xb5\x2f\xfd")
        self.refuses("games are written as", "inspect", "z.pgn", "-o", "x.binpack")
        self.assertIn("1. e4 e5", self.call("inspect", "z.pgn", "-o", "/dev/stdout").stdout)

    def test_transcripts_of_several_games_read_back(self):
        games = ["connect4", "othello", "connect6"]
        for game in games:
            self.answer("match", f"--game={game}", *MATCH[2:], f"--out={game}.txt")
        self.answer("inspect", *(f"{game}.txt" for game in games), "-o", "all.txt")
        self.assertEqual(self.answer("inspect", "all.txt")["by_game"], dict.fromkeys(games, 2))

    def test_an_untrained_model_is_exported_with_a_warning(self):
        self.answer("init", "othello-nnue", "-o", "model")
        self.assertIn("untrained", self.call("export", "model", "--to=onnx", "-o", "a").stderr)
        self.assertEqual(self.call("export", "connect4", "--to=onnx", "-o", "b").stderr, "")

    def test_a_setting_that_has_no_effect_is_named(self):
        for preset, setting in (
            ("chess-nnue", "network.activation=mish"),
            ("connect4", "network.gru=7"),
            ("connect4", "self_play.dirichlet_share=0.1"),
            ("chess-replay", "self_play.visits=99"),
        ):
            warning = self.call("init", preset, "--set", setting, "-o", "model").stderr
            self.assertIn(setting.split("=")[0] + " has no effect", warning)
        self.assertEqual(self.call("init", "go9", *TINY, "-o", "model").stderr, "")


if __name__ == "__main__":
    unittest.main()
