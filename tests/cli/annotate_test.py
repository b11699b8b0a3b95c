"""python-chess and sgfmill must read what `ludus annotate` writes, with nothing lost."""

import io
import tempfile
import unittest
from pathlib import Path

import chess.pgn
from programs import ludus
from sgfmill import sgf

PGN = """[Event "Café"]
[Result "1-0"]

{ Before. } 1. e4 $1 { Best by test. } ( 1. d4 d5 ( 1... Nf6 ) ) 1... e5 2. Bc4 Nc6 ; a remark
3. Qh5 Nf6?? { Oh. } ( 3... Qe7 ) 4. Qxf7#1-0

[Event "Broken"]

1. e4 e4 *
"""
# White fills its own eye, and later Black fails to take the whole group.
SGF = (
    "(;GM[1]SZ[5]KM[6.5]C[Café]AB[ca:ce][aa][ac][ae][ba:be]AW[da:de][eb][ed]PL[W]"
    ";W[ec]C[mine \\] too];B[ab](;W[ea]TE[1];B[];W[])(;W[]C[quiet]))"
)


class Annotate(unittest.TestCase):
    def reviewed(self, text, player, charset="utf-8"):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "in").write_text(text, charset)
        counts = ludus("annotate", folder / "in", "--player", player, "-o", folder / "out")
        return counts, (folder / "out").read_text()

    def annotated(self, text, player):
        counts, written = self.reviewed(text, player)
        rest = iter(written)
        self.assertTrue(all(letter in rest for letter in text), "some of the file is lost")
        return counts, written

    def test_a_blunder_in_chess_gets_a_glyph_and_a_better_line(self):
        counts, text = self.annotated(PGN, "alphabeta,depth=5,threads=1")
        self.assertEqual(counts["games"], 1)
        game = chess.pgn.read_game(io.StringIO(text))
        self.assertEqual(game.errors, [])
        nodes = list(game.mainline())
        self.assertEqual(
            [n.san() for n in nodes], ["e4", "e5", "Bc4", "Nc6", "Qh5", "Nf6", "Qxf7#"]
        )
        self.assertTrue(all(node.eval() for node in nodes[:-1]))
        self.assertEqual(nodes[5].eval().white().mate(), 1)
        self.assertIn(chess.pgn.NAG_BLUNDER, nodes[5].nags)
        self.assertRegex(nodes[5].comment, r"Blunder\. \S+ was best\. +Oh\.")
        self.assertEqual(len(nodes[4].variations), 3)
        self.assertEqual(nodes[4].variations[1].san(), "Qe7")
        self.assertEqual((nodes[0].nags, len(game.variations[1].variations)), ({1}, 2))
        self.assertEqual(counts["mistakes"], text.count("was best"))
        self.assertTrue(text.endswith('[Event "Broken"]\n\n1. e4 e4 *\n'))

    def test_mistakes_in_go_become_branches_beside_those_that_it_had(self):
        counts, text = self.annotated(SGF, "uct,visits=3000")
        nodes = sgf.Sgf_game.from_string(text).get_main_sequence()
        self.assertEqual([n.get_move()[1] for n in nodes[1:]], [(2, 4), (3, 0), (4, 4), None, None])
        self.assertTrue(all(0 <= float(node.get_raw("SBKV")) <= 100 for node in nodes[1:]))
        self.assertRegex(nodes[1].get("C"), r"^mine \] too\n\nBlack wins")
        self.assertIn("Blunder", nodes[3].get("C"))
        self.assertFalse(nodes[3].has_property("BM"))
        self.assertEqual([child.get_move()[0] for child in nodes[2]], ["w"] * 3)
        self.assertEqual(nodes[2][1].get("C"), "quiet")
        self.assertEqual((nodes[4].get("BM"), nodes[3][1].get_move()), (2, ("b", (0, 4))))
        self.assertEqual(counts["mistakes"], text.count("was best"))

    def test_a_second_review_adds_nothing(self):
        for text, player in (
            (PGN, "alphabeta,depth=5,threads=1"),
            (SGF, "net:go9,visits=200,threads=1"),
        ):
            _, once = self.reviewed(text, player)
            _, twice = self.reviewed(once, player)
            self.assertIn("was best", once)
            self.assertEqual(sorted(twice), sorted(once))

    def test_another_programs_review_is_replaced_and_a_persons_mark_stays(self):
        text = (
            "1. e4 { [%eval 9.9] [%clk 0:05:00] } e5?? { Blunder. a6 was best. } "
            "2. Bc4 Nc6 3. Qh5 Nf6 $5 4. Qxf7# 1-0"
        )
        _, text = self.reviewed(text, "alphabeta,depth=5,threads=1")
        nodes = list(chess.pgn.read_game(io.StringIO(text)).mainline())
        self.assertEqual([node.comment.count("[%eval") for node in nodes], [1] * 6 + [0])
        self.assertEqual((nodes[0].clock(), nodes[1].nags, nodes[5].nags), (300, set(), {5}))
        self.assertNotRegex(text, r"9\.9|a6 was")
        _, text = self.reviewed("(;SZ[5]KM[0.5];B[cc]SBKV[3.00])", "net:go9,visits=8")
        node = sgf.Sgf_game.from_string(text).get_last_node()
        self.assertAlmostEqual(
            float(node.get_raw("SBKV")), float(node.get("C").split()[2][:-2]), delta=0.06
        )

    def test_the_output_declares_the_charset_that_it_has(self):
        for charset in "UTF-16", "Shift_JIS":
            _, text = self.reviewed(
                f"(;CA[{charset}]PB[本因坊能]SZ[5];B[cc])", "uct,visits=9", charset
            )
            self.assertEqual(
                sgf.Sgf_game.from_bytes(text.encode()).get_player_name("b"), "本因坊能"
            )

    def test_an_engines_whole_line_is_the_variation(self):
        _, text = self.reviewed("1. e4 e5 2. Ba6 *", "uci:stockfish,depth=8")
        better = list(chess.pgn.read_game(io.StringIO(text)).mainline())[1].variations[1]
        self.assertGreater(len(list(better.mainline())), 1)


if __name__ == "__main__":
    unittest.main()
