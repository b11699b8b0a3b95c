"""Generated records are opened, edited and saved. python-chess and sgfmill must read all back."""

import base64
import io
import random
import unittest
from contextlib import closing
from itertools import count

import chess
import chess.pgn
from serving import Client, serve
from sgfmill import boards, common, sgf

WORDS = ["plain", "(round)", "[square]", "back\\slash", "1-0", ";B[aa]", "$2", "%", "围棋", "é"]


def prose(rng):
    return "".join(rng.choice(WORDS) + rng.choice(" \n") for _ in range(rng.randint(1, 4))).strip()


def words(path, text):
    return {(path, word) for word in text.split()}


class Pgn:
    """Each variation's first move has a word of its own, such as #7, in its comment."""

    @staticmethod
    def generate(rng):
        game, names = chess.pgn.Game(), count()
        if rng.random() < 0.3:
            game.setup("r3k2r/pP3ppp/8/3pP3/8/2N2N2/P4PPP/R3K2R b KQkq - 4 17")
        game.headers.update(White="Ærø", Annotator="A. B.", Round=str(rng.randint(1, 9)))
        game.comment = prose(rng) if rng.random() < 0.3 else ""
        nodes = [game]
        for _ in range(rng.randint(0, 40)):
            parent = nodes[-1] if rng.random() < 0.7 else rng.choice(nodes)
            board = parent.board()
            moves = [move for move in board.legal_moves if not parent.has_variation(move)]
            if not moves:
                continue
            passes = parent.variations and not board.is_check() and rng.random() < 0.2
            node = parent.add_variation(chess.Move.null() if passes else rng.choice(moves))
            node.comment = prose(rng) if rng.random() < 0.3 else ""
            node.comment += f" #{next(names)}" * (len(parent.variations) > 1)
            node.nags = {rng.choice([1, 4, 5, 18])} if rng.random() < 0.2 else set()
            nodes.append(node)
        text = game.accept(chess.pgn.StringExporter(columns=rng.choice([None, 60])))
        return text.replace("\n%", "\n %").encode()

    @staticmethod
    def facts(data, without=()):
        game = chess.pgn.read_game(io.StringIO(data.decode()))
        assert not game.errors, game.errors
        found = {("tag", *tag) for tag in game.headers.items()}
        found.add(("game", *(move.uci() for move in game.mainline_moves())))
        waiting = [((), game)]
        for path, node in waiting:
            if not set(without) & set(node.comment.split()):
                found |= {path} | words(path, node.comment) | {(path, nag) for nag in node.nags}
                waiting += [((*path, each.move.uci()), each) for each in node.variations]
        return found

    @staticmethod
    def step(node):
        return (node["move"] or "0000",)

    @staticmethod
    def pieces(data, name):
        waiting = [chess.pgn.read_game(io.StringIO(data.decode()))]
        for node in waiting:
            waiting += node.variations
        [node] = [node for node in waiting if name in node.comment.split()]
        placed = node.board().piece_map().items()
        return {(square ^ 56, chess.COLOR_NAMES[piece.color]) for square, piece in placed}


class Sgf:
    @staticmethod
    def generate(rng):
        game, names = sgf.Sgf_game(9, rng.choice(["UTF-8", "GB18030"])), count()
        game.root.set("PB", "古力")
        game.root.set_raw("XY", b"of its own")
        # No two stones touch, so every move is legal.
        points = [(row, column) for row in range(9) for column in range(row % 2, 9, 2)]
        rng.shuffle(points)
        nodes = [(game.root, "b")]
        for point in points[: rng.randint(0, 30)]:
            parent, colour = nodes[-1] if rng.random() < 0.7 else rng.choice(nodes)
            node, kind = parent.new_child(), rng.random()
            is_variation = len(parent) > 1
            if is_variation and kind < 0.3:
                node.set_setup_stones([point], [])
            elif kind > 0.9:
                node.set("TR", {point})
            else:
                colour = common.opponent_of(colour) if is_variation and kind < 0.5 else colour
                node.set_move(colour, point)
                colour = common.opponent_of(colour)
            comment = prose(rng) * (rng.random() < 0.3) + f" #{next(names)}" * is_variation
            if comment:
                node.set(
                    "C", comment.replace("围棋", "é") if game.get_charset() != "UTF-8" else comment
                )
            nodes.append((node, colour))
        return game.serialise(rng.choice([None, 40]))

    @staticmethod
    def step_of(node):
        colour, point = node.get_move()
        return (colour + common.format_vertex(point),) if colour else ()

    @staticmethod
    def facts(data, without=()):
        game = sgf.Sgf_game.from_bytes(data)
        found = {
            ("game", *(step for node in game.get_main_sequence() for step in Sgf.step_of(node)))
        }
        waiting = [((), game.root)]
        for before, node in waiting:
            path, comment = (
                before + Sgf.step_of(node),
                node.get("C") if node.has_property("C") else "",
            )
            if not set(without) & set(comment.split()):
                others = set(node.properties()) - {"B", "W", "C", "CA"}
                found |= {path} | words(path, comment)
                found |= {(path, name, repr(node.get(name))) for name in others}
                waiting += [(path, each) for each in node]
        return found

    @staticmethod
    def step(node):
        return (node["side"][0] + node["move"],) if node["move"] else ()

    @staticmethod
    def pieces(data, name):
        game = sgf.Sgf_game.from_bytes(data)
        waiting = [game.root]
        for node in waiting:
            waiting += list(node)
        [end] = [
            node for node in waiting if node.has_property("C") and name in node.get("C").split()
        ]
        board = boards.Board(9)
        for node in [*game.get_sequence_above(end), end]:
            board.apply_setup(*node.get_setup_stones())
            if Sgf.step_of(node):
                board.play(*node.get_move()[1], node.get_move()[0])
        names = {"b": "black", "w": "white"}
        return {
            ((8 - row) * 9 + column, names[colour])
            for colour, (row, column) in board.list_occupied_points()
        }


class Study:
    """A record that is open, as a client keeps it."""

    def __init__(self, client, data, kind):
        self.client, self.kind = client, kind
        request = {"content": base64.b64encode(data).decode(), "for_study": True}
        self.game = self.ask("ReadRecord", request)["games"][0]
        self.nodes = self.ask("ReadTree", {"source": self.game["source"]})["tree"]["nodes"]
        self.edits = {"added": [], "notes": {}, "removed": []}

    def ask(self, method, request):
        status, answer = self.client.call(method, request)
        assert status == 200, (answer, request)
        return answer

    def line_to(self, number):
        line = [number]
        while line[0]:
            line.insert(0, self.nodes[line[0]]["parent"])
        return line

    def path_to(self, number):
        return tuple(
            step for each in self.line_to(number)[1:] for step in self.kind.step(self.nodes[each])
        )

    def state_at(self, number):
        position = {"game": self.game["position"]["game"]}
        for node in (self.nodes[each] for each in self.line_to(number)):
            if "start" in node:
                position |= {"start": node["start"], "moves": []}
            position["moves"] += [node["move"]] * bool(node["move"])
        return self.ask("GetState", {"position": position})

    def add_at_random(self, rng):
        """Gives the facts that the edits add."""
        removed = set(self.edits["removed"])
        places = [each for each in range(len(self.nodes)) if not removed & set(self.line_to(each))]
        facts = set()
        for _ in range(rng.randint(0, 8)):
            parent = rng.choice([0, places[-1], rng.choice(places)])
            moves = self.state_at(parent)["legal_moves"]
            if moves and rng.random() < 0.6:
                move = rng.choice(moves)
                self.edits["added"].append({"parent": parent, "move": move["move"]})
                places.append(len(self.nodes))
                self.nodes.append(move | {"parent": parent})
                facts.add(self.path_to(places[-1]))
            elif parent not in self.edits["notes"]:
                self.edits["notes"][parent] = prose(rng)
                facts |= words(self.path_to(parent), self.edits["notes"][parent])
        return facts

    def save(self):
        return self.ask(
            "WriteRecord", {"game": {"source": self.game["source"]}, "edits": self.edits}
        )


def name_of(node):
    return next(word for word in node["comment"].split() if word.startswith("#"))


class Records(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        gateway = cls.enterClassContext(serve("connect4"))
        cls.client = cls.enterClassContext(closing(Client(gateway.http)))

    def check_generated(self, kind, seed):
        rng = random.Random(seed)
        data = kind.generate(rng)
        study = Study(self.client, data, kind)
        variations = [number for number, node in enumerate(study.nodes) if node["variation"]]
        self.assertEqual(len(variations), data.count(b" #") + data.count(b"\n#"))
        for number in variations:
            pieces = {(each["cell"], each["side"]) for each in study.state_at(number)["pieces"]}
            self.assertEqual(pieces, kind.pieces(data, name_of(study.nodes[number])))

        study.edits["removed"] = [number for number in variations if rng.random() < 0.15]
        wanted = kind.facts(data, [name_of(study.nodes[each]) for each in study.edits["removed"]])
        has_moves = any(node["move"] for node in study.nodes)
        wanted |= study.add_at_random(rng)
        saved = study.save()
        self.assertEqual(saved["losses"], [])
        found = kind.facts(saved["text"].encode())
        # Moves that are added to a bare position become its game.
        different = {fact for fact in wanted ^ found if has_moves or fact[:1] != ("game",)}
        self.assertEqual(different, set(), (data, saved["text"]))

    def test_generated_records_keep_all_that_they_had_and_all_that_is_added(self):
        for kind in Pgn, Sgf:
            for seed in range(300):
                with self.subTest(kind=kind.__name__, seed=seed):
                    self.check_generated(kind, seed)

    def edited(self, text, kind, **edits):
        study = Study(self.client, text if isinstance(text, bytes) else text.encode(), kind)
        study.edits = edits
        return study.save()

    def test_a_move_that_names_more_than_it_must_leaves_the_rest_readable(self):
        text = (
            '[Round "3"]\n\n1. Nf3 (1. e4 {other}) 1... a6 2. Nd4 a5 3. Nb3 h6 4. d3 h5 5. N1d2 *\n'
        )
        saved = self.edited(text, Pgn, notes={10: "mine"})["text"]
        self.assertEqual(saved, text.replace("N1d2", "N1d2 { mine }"))

    def test_a_note_on_the_start_leaves_the_moves_readable(self):
        for text in '[Event "a"]\n\n1. e4 e5 *', "1. e4 e5 *":
            game = chess.pgn.read_game(
                io.StringIO(self.edited(text, Pgn, notes={0: "a\n\nb"})["text"])
            )
            self.assertEqual((game.comment.split(), game.end().ply()), (["a", "b"], 2))

    def test_removing_a_variation_keeps_an_alternative_inside_it(self):
        saved = self.edited("1. e4 e5 (1... c5 (1... e6) 2. c3) *", Pgn, removed=[3])["text"]
        self.assertEqual(saved, "1. e4 e5 (1... e6) *\n")

    def test_diagrams_between_the_moves_stay(self):
        text = "(SZ[9];B[ee](RN[1];B[aa])C[x];W[cc](RN[2];B[bb]);B[gg])"
        saved = self.edited(text, Sgf, notes={1: "y"}, added=[{"parent": 1, "move": "A1"}])["text"]
        self.assertEqual(
            saved, "(SZ[9];B[ee](RN[1];B[aa])C[x\n\ny](;W[cc](RN[2];B[bb]);B[gg])(;W[ai]))"
        )

    def test_a_name_that_is_cut_inside_a_character_spoils_no_other_text(self):
        data = "(;CA[UTF-8]SZ[9]PB[柯洁]KM[7.5]PW[李世".encode()[:-1] + b"];B[ee])"
        root = sgf.Sgf_game.from_bytes(self.edited(data, Sgf)["text"].encode()).root
        self.assertEqual([root.get(name) for name in ("PB", "PW", "KM")], ["柯洁", "李", 7.5])

    def test_moves_of_one_side_in_a_row_keep_their_numbers(self):
        nodes = Study(self.client, b"(;SZ[9]HA[2];AB[cc][gg];W[ee];W[cg];B[gc])", Sgf).nodes
        self.assertEqual(
            [(node["ply"], node["side"]) for node in nodes[1:]],
            [(1, "white"), (2, "white"), (3, "black")],
        )

    def test_what_a_file_cannot_hold_is_told(self):
        self.assertIn("cannot hold a }", self.edited("1. e4 *", Pgn, notes={1: "}"})["losses"][0])
        request = {"game": {"source": "(;SZ[9];B[ee]C[cut"}, "edits": {"added": [{"move": "A1"}]}}
        self.assertIn("damaged", self.client.call("WriteRecord", request)[1]["losses"][0])
        request = {
            "game": {"position": {"game": "connect4", "moves": ["4"]}},
            "edits": {"notes": {1: "x"}},
        }
        self.assertIn("no place", self.client.call("WriteRecord", request)[1]["losses"][0])

    def test_a_tree_beyond_the_limit_is_refused(self):
        status, answer = self.client.call("ReadTree", {"source": "1. e4 " + "(1. d4)" * 20_000})
        self.assertEqual(status, 400)
        self.assertIn("20000 positions", answer["message"])

    def test_bad_edits_are_refused(self):
        for edits, cause in [
            ({"added": [{"parent": 1, "move": "e4"}]}, 'the added move "e4"'),
            ({"notes": {7: "x"}}, "no node 7"),
            ({"removed": [1]}, "starts no variation"),
        ]:
            status, answer = self.client.call(
                "WriteRecord", {"game": {"source": "1. e4 *"}, "edits": edits}
            )
            self.assertEqual(status, 400)
            self.assertIn(cause, answer["message"].replace("'", '"'))


if __name__ == "__main__":
    unittest.main()
