"""Records and positions are read as they were saved."""

import json
import unittest

from command_case import CommandCase

# In each name, the last byte is that of a backslash or a closing bracket.
NAMES = {"Shift_JIS": ("待ったは不可能", "江"), "Big5": ("許功", "也"), "GBK": ("古力乗", "乚")}


class Reading(CommandCase):
    def listed(self, content):
        return self.answers("inspect", "--list", self.write("games", content))

    def test_each_game_is_decoded_by_the_charset_that_it_declares(self):
        games = [
            f"(;GM[1]CA[{charset}]PB[{black}]SZ[9]PW[{white}]KM[0.5];B[aa]C[{black}];W[bb])\n".encode(
                charset
            )
            for charset, (black, white) in NAMES.items()
        ]
        self.assertTrue(all(b"\\]SZ" in game and b"]]KM" in game for game in games))
        found = self.listed(b"".join(games * 2000))
        self.assertEqual(
            [(game["game"], game["moves"], game["komi"], *game["players"]) for game in found],
            [("go9", 2, 0.5, *names) for names in NAMES.values()] * 2000,
        )

    def test_short_names_in_pgn_keep_their_letters(self):
        names = {"José": "cp1252", "Böök, Eero": "cp1252", "Карпов, Анатолий": "cp1251"}
        games = (f'[White "{name}"]\n\n1. e4 *\n'.encode(each) for name, each in names.items())
        self.assertEqual([game["players"][0] for game in self.listed(b"".join(games))], [*names])

    def test_a_result_that_a_guess_cannot_read_is_named_as_the_cause(self):
        (game,) = self.listed(b"(;GM[1]SZ[9]RE[\xe6\xf8\xe5];B[aa])")
        self.assertEqual(game["skipped"]["reason"], "unknown charset")

    def test_the_rules_give_the_komi_and_unknown_ones_are_named(self):
        self.write("games", "(;SZ[9]RU[Japanese];B[aa])(;SZ[9]RU[日本规则];B[aa])")
        self.answer("inspect", "games", "-o", "out.sgf")
        self.assertEqual(self.read("out.sgf").count("RU[Japanese]SZ[9]KM[6.5]"), 2)
        (game,) = self.listed("(;SZ[9]RU[house];B[aa])")
        self.assertEqual(game["skipped"], {"reason": "unknown rules", "detail": "RU is 'house'"})

    def test_moves_may_follow_a_position_in_a_file(self):
        self.write("lines", "4k3/8/8/8/8/8/2Q5/4K3 w - - 0 1\ne4 e5\n")
        player = "--game=chess", "--player=alphabeta,depth=1"
        self.assertEqual(len(self.answers("analyze", *player, "--positions=lines")), 2)

    def test_a_second_occurrence_is_no_draw_and_a_third_is(self):
        player = (
            "--game=chess",
            "--player=alphabeta,depth=6",
            "--position=7k/5K2/8/8/8/8/8/6R1 b - -",
        )
        cycle = "h8h7 g1g2 h7h8 g2g1 "
        self.assertEqual(self.answer("analyze", *player, "--moves", cycle)["value"], -1)
        self.assertEqual(self.answer("analyze", *player, "--moves", cycle * 2)["value"], 0)

    def test_an_overlong_line_gets_an_error_and_the_engine_goes_on(self):
        version = json.dumps({"id": "v", "action": "query_version"})
        for command, question, answer in (
            (("gtp", "--game=go5", "--player=random"), "protocol_version", "= 2"),
            (("analysis",), version, "git_hash"),
            # That is how lichess-bot has to start it.
            (("--player=random", "--command=uci"), "isready", "readyok"),
        ):
            printed = self.call(*command, input=f"{'x' * (3 << 20)}\n{question}\n").stdout
            self.assertRegex(printed, f"(?s)longer than 1 MiB.*{answer}")

    def test_an_nnue_of_stockfishs_is_refused_as_that(self):
        self.write("nn.nnue", b"\x20\x2f\xf3\x7a" + bytes(100))
        self.refuses("NNUE of Stockfish's", "import", "nn.nnue", "-o", "model")


if __name__ == "__main__":
    unittest.main()
