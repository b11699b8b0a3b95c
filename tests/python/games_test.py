"""Games, states and many games at once."""

import pickle
import random
import unittest
from xml.etree import ElementTree

import chess
import ludus
import numpy as np
from ludus.pettingzoo import env
from pettingzoo.test import api_test

GAMES = ("connect4", "othello", "chess", "go9", "connect6")


class Games(unittest.TestCase):
    def test_a_state_plays_by_name_or_by_action(self):
        state = ludus.Game("go9").start("komi=6.5")
        moves = state.legal_moves()
        self.assertEqual((moves[0], moves[-1], len(moves)), ("A1", "pass", 82))
        state.play("E5")
        self.assertEqual((state.is_over, state.winner, state.to_move), (False, None, 1))
        copy = pickle.loads(pickle.dumps(state))
        state.play(state.action_of("pass"))
        state.play("pass")
        self.assertEqual((state.is_over, state.winner, state.margin), (True, 0, 81 - 6.5))
        self.assertEqual((state.legal_moves(), copy.moves), ([], ["E5"]))

    def test_chess_agrees_with_python_chess_and_every_action_names_one_move(self):
        rng = random.Random(1)
        fen = "r3k2r/1P4P1/8/3pP3/8/8/1p4p1/R3K2R w KQkq d6 0 1"
        for _ in range(20):
            state, board = ludus.Game("chess").start(fen), chess.Board(fen)
            while not state.is_over and len(board.move_stack) < 30:
                self.assertEqual(state.legal_moves(), sorted(m.uci() for m in board.legal_moves))
                self.assertEqual(
                    [state.move_of(a) for a in state.legal_actions()], state.legal_moves()
                )
                move = rng.choice(state.legal_moves())
                state.play(move)
                board.push_uci(move)

    def test_a_symmetry_turns_the_board_and_the_policy_alike(self):
        state = ludus.Game("go9").start(moves=["B9"])
        for symmetry in range(ludus.Game("go9").symmetries()):
            opponents = state.encode("classic", symmetry)["input"][8]
            before = ludus.Game("go9").start()
            self.assertEqual([opponents.argmax()], before.policy_slots("B9", "classic", symmetry))
        self.assertEqual(state.encode("katago")["numbers"].shape, (23,))

    def test_a_board_draws_itself(self):
        for name, discs in ("chess", 32), ("othello", 4), ("go9", 0):
            picture = ElementTree.fromstring(ludus.Game(name).start()._repr_svg_())
            self.assertEqual(len(picture.findall("{*}circle")), discs)

    def test_many_games_step_as_single_states_do(self):
        for name in GAMES:
            game = ludus.Game(name)
            many, states = ludus.VectorGame(game, 5, seed=1), [game.start() for _ in range(5)]
            ended = 0
            for _ in range(450):
                actions = many.random_actions()
                step = many.step(actions)
                for i, action in enumerate(actions):
                    mover = states[i].to_move
                    states[i].play(int(action))
                    self.assertEqual(step["done"][i], states[i].is_over)
                    reward = {None: 0, mover: 1, 1 - mover: -1}[states[i].winner]
                    self.assertEqual(step["reward"][i], reward)
                    if states[i].is_over:
                        states[i], ended = game.start(), ended + 1
                    self.assertTrue(np.array_equal(step["input"][i], states[i].encode()["input"]))
                    self.assertEqual(
                        list(step["legal"][i].nonzero()[0]), sorted(states[i].legal_actions())
                    )
            self.assertGreater(ended, 0, name)

    def test_an_illegal_action_moves_no_game(self):
        many = ludus.VectorGame(ludus.Game("connect4"), 2)
        with self.assertRaisesRegex(ValueError, "action 9 is not legal in game 1"):
            many.step(np.array([0, 9]))
        self.assertEqual(list(many.step(np.array([0, 0]))["to_move"]), [1, 1])

    def test_pettingzoo_accepts_every_game(self):
        for name in GAMES:
            api_test(env(name, render_mode="ansi"), num_cycles=300)

    def test_the_stones_of_go_are_seen_from_the_side_to_move(self):
        planes = ludus.Game("go5").start(moves=["A5", "B5", "C5"]).encode("stones")["input"]
        self.assertEqual(planes[:3, 0].argmax(axis=0).tolist(), [1, 0, 1, 2, 2])
        self.assertEqual(planes.sum(axis=(1, 2)).tolist(), [1, 2, 22, 0])

    def test_bad_arguments_raise(self):
        go, connect4 = ludus.Game("go9"), ludus.Game("connect4")
        model = ludus.Model.untrained(go, blocks=1)
        over = connect4.start("1212121")
        for call in (
            lambda: ludus.Game("go99"),
            lambda: go.start("komi=x"),
            lambda: go.start().play("Z9"),
            lambda: go.start().play(-1),
            lambda: go.start().play(None),
            lambda: go.start().encode("rich", 8),
            lambda: over.play("3"),
            lambda: ludus.VectorGame(go, 0),
            lambda: ludus.VectorGame(go, 2**31 - 1),
            lambda: ludus.VectorGame(go, 2).step(np.zeros((2, 2), int)),
            lambda: model.predict([over]),
            lambda: model.predict([None]),
            lambda: model.predict([go.start()], "int4"),
            lambda: model.with_weights({"stem.weight": np.zeros(3)}),
            lambda: ludus.Model.untrained(go, filters=-1),
            lambda: ludus.Model.load("no such file"),
            lambda: ludus.Player("random", connect4).analyze(over),
            lambda: ludus.Player("random", connect4).analyze(go.start()),
            lambda: ludus.Player(model, connect4),
            lambda: ludus.Player(None, go),
            lambda: ludus.Player(model, go, visit=3),
            lambda: ludus.match(ludus.Player("random", go), ludus.Player("random", connect4), 2),
            lambda: ludus.self_play(model, go, 0),
            lambda: list(ludus.read(__file__)),
            lambda: ludus.history("no such run"),
            lambda: ludus.Dataset([], model),
        ):
            with (
                self.subTest(call.__code__.co_firstlineno),
                self.assertRaises((ValueError, TypeError)),
            ):
                call()
