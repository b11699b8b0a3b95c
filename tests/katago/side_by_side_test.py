"""The same seeded scripts go to Ludus and to KataGo, with the same network."""

import json
import random
import re
import subprocess
import tempfile
import unittest
from itertools import product
from pathlib import Path

from go_games import random_fight
from katago import PACKAGE, katago_gtp, network
from programs import LUDUS, gtp
from sgfmill import boards, common, sgf, sgf_moves

NAMED = [
    "chinese",
    "chinese-ogs",
    "chinese_kgs",
    "japanese",
    "korean",
    "aga",
    "bga",
    "french",
    "new-zealand",
    "tromp-taylor",
    "ing",
    "stone-scoring",
    "ancient-area",
    "ancient-territory",
    "aga-button",
]
CHOICES = {
    "ko": ["SIMPLE", "POSITIONAL", "SITUATIONAL"],
    "scoring": ["AREA", "TERRITORY"],
    "tax": ["NONE", "SEKI", "ALL"],
    "suicide": [True, False],
    "whiteHandicapBonus": ["0", "N", "N-1"],
    "friendlyPassOk": [True, False],
}
INCLUDES = [
    "Ownership",
    "OwnershipStdev",
    "MovesOwnership",
    "MovesOwnershipStdev",
    "Policy",
    "PVVisits",
]
OPTIONS = (
    "rootInfo ownership ownershipStdev movesOwnership movesOwnershipStdev pvVisits pvEdgeVisits"
)


def random_rules(rng):
    """By name, as an object with some of the choices, or in the compact form."""
    chosen = {key: rng.choice(values) for key, values in CHOICES.items()}
    compact = "ko{ko}score{scoring}tax{tax}sui{suicide:d}whb{whiteHandicapBonus}".format(**chosen)
    partial = {key: value for key, value in chosen.items() if rng.random() < 0.7}
    return rng.choice([rng.choice(NAMED), partial, compact])


def as_word(value):
    return value if isinstance(value, str) else json.dumps(value)


def both(command, script):
    """What each program prints for it. Ludus is first."""
    return [
        subprocess.run(
            [str(word) for word in (program, *command[1:])],
            input="\n".join(script) + "\n",
            capture_output=True,
            text=True,
            check=True,
        ).stdout
        for program in (LUDUS, command[0])
    ]


def stones_in(text):
    """After two moves of one colour KataGo forgets the earlier ones, so only the board counts."""
    game = sgf.Sgf_game.from_string(text)
    board, moves = sgf_moves.get_setup_and_moves(game)
    for side, point in moves:
        if point:
            board.play(*point, side)
    return game.get_komi(), board.list_occupied_points()


def words_in(answer):
    """Those of the first move, and those that follow the moves."""
    line = answer.splitlines()[-2]
    return list(dict.fromkeys(re.findall(r"\b[a-z][a-zA-Z]+\b", line.replace("pass", ""))))


@unittest.skipUnless(PACKAGE.exists(), "scripts/install-katago has not fetched KataGo")
class Gtp(unittest.TestCase):
    def compare(self, script, read=None):
        """Both must succeed or fail alike. `read` says what else counts, by the command."""
        command = katago_gtp(network("b6c96"), maxVisits=4, rootSymmetryPruning="false")
        answers = [re.split(r"\n\n+(?=[=?])", text.strip()) for text in both(command, script)]
        for number, (question, ours, theirs) in enumerate(zip(script, *answers, strict=True)):
            context = script[max(0, number - 12) : number + 1], ours[:200], theirs[:200]
            self.assertEqual(ours[0], theirs[0], context)
            meaning = (read or {}).get(question.split()[0], str.strip)
            if ours[0] == "=":
                self.assertEqual(meaning(ours[1:]), meaning(theirs[1:]), context)

    def test_every_command_is_known_or_refused_by_name(self):
        command = katago_gtp(network("b6c96"))
        ours, theirs = (set(text.split()) for text in both(command, ["list_commands"]))
        lacking = sorted(theirs - ours)
        self.assertEqual(lacking, ["debug_moves", "kata-debug-print-tc", "kata-raw-human-nn"])
        for name, answer in zip(
            lacking, both(command, lacking)[0].strip().split("\n\n"), strict=True
        ):
            self.assertIn(name, answer)

    def test_rules_parameters_and_clocks(self):
        rng, script = random.Random(1), ["boardsize 7", "kata-get-rules", "get_komi"]
        for _ in range(40):
            key = rng.choice(list(CHOICES))
            script += [f"kata-set-rules {as_word(random_rules(rng))}", "kata-get-rules"]
            script += [f"kata-set-rule {key} {as_word(rng.choice(CHOICES[key]))}"] * (
                "utton" not in script[-2]
            )
            script += ["kata-get-rules", "get_komi"]
        for name, value in (
            ("maxVisits", 7),
            ("maxTime", 2.5),
            ("cpuctExploration", 1.25),
            ("maxPlayouts", 0),
        ):
            script += [f"kata-set-param {name} {value}", f"kata-get-param {name}"]
        script += [
            *("kata-set-rules renju", "kata-set-rule ko MAYBE", 'kata-set-rules {"komi":3}'),
            *(
                "kata-set-param maxVisits many",
                "kata-get-param nothing",
                "kata-set-param nothing 1",
            ),
            *('kata-set-params {"maxVisits":9}', "kata-get-param maxVisits", "clear_cache"),
            *("kata-set-param playoutDoublingAdvantage 0", "kata-list_time_settings"),
            *("kata-time_settings fischer 60 5", "kata-time_settings fischer-capped 60 5 120 -1"),
            *("kata-time_settings fischer-capped 60 5 30 -1", "kata-time_settings hourglass 3"),
            *("kgs-time_settings fischer 60 5", "kata-time_settings byoyomi 1.5 2.5 3"),
            *("boardsize 9 9", "boardsize 9:9", "rectangular_boardsize 7 7", "boardsize x"),
            *(
                "komi 1 2",
                "play b A1 A2",
                "final_status_list undead",
                "protocol_version",
                "version",
            ),
        ]
        self.compare(script, {"version": lambda text: text.strip()[:6]})

    def test_boards_follow_the_same_moves(self):
        rng, script = random.Random(2), []
        for size in 5, 7, 9, 13, 19:
            points = [
                common.format_vertex((row, column)) for row, column in product(range(4), repeat=2)
            ]
            stones = " ".join(f"{rng.choice('bw')} {at}" for at in rng.sample(points, 9))
            script += [f"boardsize {size}", "komi 0.5", f"set_position {stones}", "printsgf"]
            script += ["set_position b A1 w A1", "set_position w A1 b A2 b B1", "clear_board"]
            for side in "bw" * 60:
                at = (
                    rng.choice(points)
                    if rng.random() < 0.9
                    else f"({rng.randrange(6)},{rng.randrange(6)})"
                )
                script += [f"play {side} {at}", *["undo"] * (rng.random() < 0.05)]
            script += ["printsgf", "fixed_handicap 2"]
        self.compare(script, {"printsgf": stones_in})

    def test_a_config_sets_the_same_rules(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        quiet = "logAllGTPCommunication = false\nlogSearchInfo = false\nnumSearchThreads = 1\n"
        (folder / "rules.cfg").write_text(
            "koRule = SITUATIONAL # why not\nscoringRule = AREA\ntaxRule = ALL\nhasButton = true\n"
            "multiStoneSuicideLegal = true\nwhiteHandicapBonus = N-1\ndefaultBoardSize = 9\n"
        )
        (folder / "gtp.cfg").write_text(quiet + "@include 'rules.cfg'\n")
        command = [
            PACKAGE / "bin/katago",
            "gtp",
            "-model",
            network("b6c96"),
            "-config",
            folder / "gtp.cfg",
        ]
        script = ["kata-get-rules", "get_komi", "komi 3", "get_komi", "play b J9"]
        for more in [], ["-override-config", "rules=japanese,ignoreGTPAndForceKomi=5.5"]:
            ours, theirs = both(command + more, script)
            self.assertEqual(ours.split(), theirs.split())

    def test_analyses_have_the_same_keys_in_the_same_order(self):
        rng, script = random.Random(3), ["boardsize 7"]
        for name in ["kata-genmove_analyze", "kata-search_analyze"] * 4:
            chosen = [f"{key} true" for key in OPTIONS.split() if rng.random() < 0.5]
            script.append(f"{name} {rng.choice('bw')} interval 1000 {' '.join(chosen)}")
        script += ["lz-genmove_analyze b 1000", "kata-search_analyze b nothing true"]
        self.compare(script, {line.split()[0]: words_in for line in script[1:]})

    def test_raw_outputs_agree_under_all_rules_and_symmetries(self):
        rng, script = random.Random(4), ["boardsize 7"]
        for number in range(48):
            script += [
                "clear_board",
                f"kata-set-rules {NAMED[number] if number < len(NAMED) else as_word(random_rules(rng))}",
            ]
            script += [f"play {side} {at}" for side, at in random_fight(7, rng.randrange(60), rng)]
            script.append(f"kata-raw-nn {number % 8}")
        texts = both(katago_gtp(network("b6c96"), maxVisits=4), script)
        ours, theirs = (
            [part.split("=")[0].split() for part in text.split("= symmetry")[1:]] for text in texts
        )
        self.assertEqual(len(ours), 48)
        for number, pair in enumerate(zip(ours, theirs, strict=True)):
            key = ""
            for own, other in zip(*pair, strict=True):
                if own[0].isalpha():
                    self.assertEqual(key := own, other)
                elif key in (
                    "whiteWin",
                    "whiteLoss",
                    "policy",
                    "NAN",
                    "policyPass",
                    "whiteOwnership",
                ):
                    self.assertAlmostEqual(float(own), float(other), delta=0.02, msg=(number, key))


def is_eye(board, row, column, side):
    def around(*steps):
        points = ((row + down, column + across) for down, across in steps)
        return [board.get(*at) for at in points if at in board.board_points]

    corners = around((1, 1), (1, -1), (-1, 1), (-1, -1))
    spoiled = sum(each not in (side, None) for each in corners) + (len(corners) < 4)
    return set(around((0, 1), (1, 0), (0, -1), (-1, 0))) == {side} and spoiled < 2


def played_out(size, handicap, rng):
    """Random moves until each side has only its own eyes left to fill, and no board comes twice."""
    board, moves, seen = boards.Board(size), [], set()
    while len(moves) < 2 or {moves[-1][1], moves[-2][1]} != {"pass"}:
        side, chosen = "bw"[len(moves) % 2], "pass"
        points = [point for point in board.board_points if not board.get(*point)]
        waits = side == "w" and len(moves) < 2 * handicap - 2
        for row, column in [] if waits else rng.sample(points, len(points)):
            after = board.copy()
            after.play(row, column, side)
            stones = frozenset(after.list_occupied_points())
            if (
                after.get(row, column)
                and stones not in seen
                and not is_eye(board, row, column, side)
            ):
                board, chosen = after, common.format_vertex((row, column))
                seen.add(stones)
                break
        moves.append((side, chosen))
    return moves[:-2]


def margin(score):
    return 0 if score == "0" else float(score[1:]) * (1 if score[0] == "B" else -1)


@unittest.skipUnless(PACKAGE.exists(), "scripts/install-katago has not fetched KataGo")
class Counts(unittest.TestCase):
    def test_played_out_games_count_alike_under_each_rule_set(self):
        """KataGo counts by its rules, and not by its network, only once all its phases are over."""
        rng, referee = random.Random(5), katago_gtp(network("b6c96"), maxVisits=1)
        mixes = [
            {"scoring": scoring, "tax": tax}
            for scoring, tax in product(CHOICES["scoring"], CHOICES["tax"])
        ]
        with gtp([LUDUS, *referee[1:]]) as ours, gtp(referee) as theirs:
            for rules in (NAMED + mixes) * 6:
                size, komi = rng.choice((7, 9)), rng.randrange(20) / 2
                moves = played_out(size, rng.choice((0, 0, 2, 3)), rng)
                if len(moves) > 4 * size * size - 8:
                    continue
                script = [f"boardsize {size}", "clear_board", f"kata-set-rules {as_word(rules)}"]
                script += ["kata-set-rule friendlyPassOk false", f"komi {komi}"]
                script += [f"play {side} {at}" for side, at in moves]
                for command in script:
                    ours(command), theirs(command)
                now = json.loads(ours("kata-get-rules"))
                button = now["hasButton"] and all(at != "pass" for _, at in moves)
                for turn in range(6 if now["scoring"] == "TERRITORY" else 2 + button):
                    command = f"play {'bw'[(len(moves) + turn) % 2]} pass"
                    ours(command), theirs(command)
                self.assertEqual(
                    margin(ours("final_score")),
                    margin(theirs("final_score")),
                    (rules, komi, ours("showboard")),
                )


def random_query(rng):
    size = rng.choice((5, 7, 9))
    moves = random_fight(size, rng.randrange(30), rng)
    query = {"boardXSize": size, "boardYSize": size, "rules": random_rules(rng), "moves": moves}
    stones = [(rng.choice("BW"), f"({rng.randrange(3)},{rng.randrange(3)})") for _ in range(9)]
    allowed = [at for _, at in moves[-2:]] + ["A1", "B2"][: rng.randrange(3)]
    choices = [
        {"komi": rng.randrange(-10, 20) / 2},
        {"analyzeTurns": rng.sample(range(len(moves) + 1), min(2, len(moves) + 1))},
        {
            "moves": [],
            "analyzeTurns": [0],
            "initialStones": stones,
            "initialPlayer": rng.choice("BW"),
        },
        {"whiteHandicapBonus": "N-1", "priority": 3, "analysisPVLen": 1},
        {"allowMoves": [{"player": rng.choice("BW"), "moves": allowed, "untilDepth": 3}]},
        {"overrideSettings": rng.choice([{"maxPlayouts": 5}, {"maxVisits": "5"}, {"nothing": 1}])},
        {"overrideSettings": {"reportAnalysisWinratesAs": rng.choice(["WHITE", "SIDETOMOVE"])}},
        {"nothing": False},
        *({f"include{name}": True} for name in INCLUDES),
    ]
    for fields in choices:
        query |= fields if rng.random() < 0.3 else {}
    return query


def essence(answer):
    """All that the two searches need not differ in."""
    root, moves = answer.get("rootInfo", {}), answer.get("moveInfos", [])
    return {
        "keys": [sorted(answer), sorted(root), *sorted({tuple(sorted(move)) for move in moves})],
        "same": [
            answer.get(key) for key in ("id", "turnNumber", "field", "isDuringSearch", "action")
        ],
        "root": (root.get("currentPlayer"), root.get("visits") if moves else None),
        "illegal": [share < 0 for share in answer.get("policy", [])],
        "cells": [len(answer.get(key, [])) for key in ("ownership", "ownershipStdev")],
        "models": [sorted(model) for model in answer.get("models", [])],
    }


@unittest.skipUnless(PACKAGE.exists(), "scripts/install-katago has not fetched KataGo")
class Analysis(unittest.TestCase):
    def test_answers_have_the_same_keys_and_exact_values(self):
        rng = random.Random(6)
        empty = {"boardXSize": 9, "boardYSize": 9, "rules": "chinese", "moves": []}
        ko = ["D5", "E5", "C4", "F4", "D3", "E3", "E4", "D4", "E4"]
        # KataGo 1.16.4 crashes on the action clear_cache.
        queries = [
            *(random_query(rng) for _ in range(80)),
            *({"action": name} for name in ("query_version", "query_models")),
            empty | {"moves": [("BW"[number % 2], at) for number, at in enumerate(ko)]},
            empty | {"moves": [("B", "C3"), ("B", "G7"), ("W", "E5")], "analyzeTurns": [1, 2]},
            empty | {"moves": [("B", "C3"), ("W", "C3")]},
            *(
                empty | wrong
                for wrong in ({"rules": "renju"}, {"maxVisits": 0}, {"analyzeTurns": [1]})
            ),
        ]
        settings = (
            "logDir=,maxVisits=12,numSearchThreadsPerAnalysisThread=1,numEigenThreadsPerModel=2,"
            "ignorePreRootHistory=false,conservativePass=false,rootSymmetryPruning=false"
        )
        command = [PACKAGE / "bin/katago", "analysis", "-model", network("b6c96")]
        command += [
            "-config",
            PACKAGE / "var/katago/configs/analysis_example.cfg",
            "-override-config",
            settings,
        ]
        script = [json.dumps(query | {"id": str(number)}) for number, query in enumerate(queries)]
        ours, theirs = (
            sorted(
                map(json.loads, text.splitlines()),
                key=lambda a: (int(a["id"]), a.get("turnNumber", -1), a.get("field")),
            )
            for text in both(command, script)
        )
        for own, other in zip(ours, theirs, strict=True):
            self.assertEqual(essence(own), essence(other), script[int(own["id"])])
