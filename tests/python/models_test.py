"""Models, players and datasets, beside PyTorch."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
from pathlib import Path

import ludus
import numpy as np
import torch
from ludus.torch import as_network, from_module, policy_loss, to_module
from torch.utils.data import DataLoader

MODEL_FILES = Path(__file__).parents[2].glob("models/*.safetensors")
SHIPPED = sorted(path.stem for path in MODEL_FILES if not path.stem.endswith("-nnue"))
CONNECT4 = ludus.Game("connect4")


def random_states(game, count):
    player = ludus.Player("random", game)
    states = ludus.match(player, player, 1).records[0].states()[:-1]
    return states[:: max(1, len(states) // count)]


def largest_difference(model, module):
    """In any probability or value."""
    states = random_states(model.game, 16)
    ours = model.predict(states)
    inputs = zip(*(state.encode(model.encoding).values() for state in states), strict=True)
    logits, values = as_network(module)(*map(np.stack, inputs))
    errors = [np.abs(values.ravel() - ours.value).max()]
    for state, row, policy in zip(states, logits, ours.policy, strict=True):
        sums = [row[state.policy_slots(move, model.encoding)].sum() for move in state.legal_moves()]
        errors.append(
            np.abs(torch.tensor(sums).softmax(0).numpy() - policy[state.legal_actions()]).max()
        )
    return max(errors)


class Models(unittest.TestCase):
    def test_a_policy_is_zero_where_it_is_illegal(self):
        out = ludus.Model.untrained(CONNECT4).predict([CONNECT4.start("444444")])
        self.assertEqual((out.policy.shape, out.value.shape, out.lead), ((1, 7), (1,), None))
        self.assertEqual(list(out.policy[0] > 0), [True] * 3 + [False] + [True] * 3)
        self.assertAlmostEqual(out.policy.sum(), 1, 5)

    def test_every_shipped_model_and_design_agrees_with_its_module(self):
        go, small = ludus.Game("go7"), {"blocks": 1, "filters": 16}
        designs = [
            ludus.Model.untrained(go, block="squeeze-excitation", encoding="katago", **small),
            ludus.Model.untrained(go, block="nested-bottleneck", activation="mish", **small),
            ludus.Model.untrained(
                ludus.Game("chess"), kind="cnn-gru", encoding="factored", **small
            ),
        ]
        self.assertGreater(len(SHIPPED), 4)
        for name, model in [*((n, ludus.Model.load(n)) for n in SHIPPED), *enumerate(designs)]:
            difference = largest_difference(model, to_module(model))
            print(f"{name}: {difference:.1e}", file=sys.stderr)
            self.assertLess(difference, 1e-4, name)

    def test_an_nnue_has_no_module(self):
        with self.assertRaisesRegex(ValueError, "export it to ONNX"):
            to_module(ludus.Model.load("othello-nnue"))

    def test_a_module_that_is_trained_becomes_a_model_again(self):
        module = to_module(ludus.Model.untrained(CONNECT4, blocks=1)).train()
        logits, value = module(torch.rand(8, 8, 6, 7))
        (logits.square().sum() + value.sum()).backward()
        torch.optim.SGD(module.parameters(), 0.01).step()
        model = pickle.loads(pickle.dumps(from_module(module.eval())))
        self.assertLess(largest_difference(model, module), 1e-4)
        self.assertGreater(largest_difference(module.model, module), 1e-3)

    def test_it_imports_beside_torch_in_either_order(self):
        work = "ludus.Model.load('go9').predict([ludus.Game('go9').start()]); torch.nn.Conv2d(2, 2, 3)(torch.ones(1, 2, 9, 9))"
        for first, second in ("torch", "ludus"), ("ludus", "torch"):
            subprocess.run([sys.executable, "-c", f"import {first}, {second}; {work}"], check=True)


class Players(unittest.TestCase):
    def test_a_function_searches_as_the_same_model_does(self):
        model = ludus.Model.untrained(CONNECT4, blocks=1)
        sizes, network = [], as_network(to_module(model))

        def counted(board):
            sizes.append(len(board))
            return network(board)

        states = random_states(CONNECT4, 6)
        ours = ludus.Player(model, CONNECT4, visits=50, precision="fp32").analyze_all(states)
        theirs = ludus.Player(counted, CONNECT4, visits=50).analyze_all(states)
        self.assertEqual([each.move for each in ours], [each.move for each in theirs])
        self.assertGreater(max(sizes), 3)

        records = ludus.self_play(counted, CONNECT4, games=4, visits=8)
        self.assertEqual([len(record.values) for record in records], [len(r) for r in records])
        self.assertAlmostEqual(sum(records[0].policy(0).values()), 1, 1)
        result = ludus.match(
            ludus.Player(counted, CONNECT4, visits=100),
            ludus.Player("random", CONNECT4),
            10,
            threads=2,
        )
        self.assertGreater(result.wins, result.losses)

    def test_a_module_in_training_is_evaluated_as_if_it_were_not(self):
        module = to_module(ludus.Model.untrained(CONNECT4, blocks=1)).train()
        self.assertLess(largest_difference(module.model, module), 1e-4)
        self.assertTrue(all(part.training for part in module.modules()))

    def test_self_play_does_not_favour_short_games(self):
        model = ludus.Model.untrained(CONNECT4, blocks=1)
        together, in_turn = (
            np.mean(
                [len(r) for r in ludus.self_play(model, CONNECT4, 300, visits=4, games_at_once=n)]
            )
            for n in (300, 1)
        )
        self.assertAlmostEqual(together, in_turn, delta=1.5)

    def test_self_play_weighs_the_score(self):
        go = ludus.Game("go5")
        model = ludus.Model.untrained(go, blocks=1, ownership=True)
        plain, weighed = (ludus.self_play(model, go, 2, seed=1, score_weight=w) for w in (0, 5))
        self.assertNotEqual([r.moves for r in plain], [r.moves for r in weighed])

    def test_a_function_that_fails_leaves_its_player_usable(self):
        answers = [
            KeyError("mine"),
            None,
            (np.zeros((1, 5)), np.zeros(1)),
            (np.zeros((1, 42)), np.full(1, np.nan)),
        ]

        def network(board):
            answer = (
                answers.pop(0) if answers else (np.zeros((len(board), 42)), np.zeros(len(board)))
            )
            if isinstance(answer, Exception):
                raise answer
            return answer

        player = ludus.Player(network, CONNECT4, visits=20)
        for message in "mine", "two arrays", "1 × 42", "NaN":
            with self.assertRaisesRegex((KeyError, ValueError), message):
                player.analyze(CONNECT4.start())
        self.assertEqual(player.analyze(CONNECT4.start("121212")).move, "1")

    def test_ctrl_c_stops_a_call_while_other_threads_run(self):
        # A shell starts its background jobs with the signal ignored.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, before)
        chess = ludus.Game("chess")
        player = ludus.Player("alphabeta,depth=60", chess)
        for call in (
            lambda: player.analyze(chess.start()),
            lambda: ludus.match(player, player, 2, 2),
        ):
            # The timer needs the GIL to send its signal.
            threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
            with self.assertRaises(KeyboardInterrupt):
                call()


class Datasets(unittest.TestCase):
    def setUp(self):
        self.file = Path(self.enterContext(tempfile.TemporaryDirectory()), "games.sgf")
        go = ludus.Game("go7")
        self.records = ludus.match(
            ludus.Player("random", go), ludus.Player("random", go), 12
        ).records
        self.file.write_text("".join(map(str, self.records)) + "(;SZ[7];B[aa];W[aa])")
        self.model = ludus.Model.untrained(go, blocks=1, ownership=True)
        self.dataset = ludus.Dataset([self.file], model=self.model)

    def test_a_file_reads_back_with_its_skipped_games_counted(self):
        reader = ludus.read(self.file)
        self.assertEqual(
            [(r.moves, r.winner) for r in reader], [(r.moves, r.winner) for r in self.records]
        )
        self.assertEqual(reader.skipped, {"illegal move": 1})

    def test_records_keep_their_search_targets_in_a_pickle_and_in_a_dataset(self):
        played = ludus.self_play(self.model, self.model.game, games=2, visits=16)
        record, other = pickle.loads(pickle.dumps(played))
        self.assertEqual((record.moves, record.values), (played[0].moves, played[0].values))
        dataset = pickle.loads(pickle.dumps(ludus.Dataset([record, other], self.model)))
        self.assertEqual(len(dataset), len(record.values) + len(other.values))
        state, policy = record.states()[record.opening_moves], record.policy(record.opening_moves)
        self.assertGreater(len(policy), 1)
        for move, weight in policy.items():
            self.assertAlmostEqual(dataset[0]["policy"][state.action_of(move)], weight, 3)

    def test_a_sample_is_the_position_with_its_move_and_result(self):
        record, sample = self.records[0], self.dataset[5]
        state = record.states()[5]
        self.assertTrue(np.array_equal(sample["input"], state.encode()["input"]))
        self.assertEqual(state.move_of(int(sample["policy"].argmax())), record.moves[5])
        self.assertEqual(sample["value"], -record.result)
        self.assertEqual(list(sample["legal"].nonzero()[0]), sorted(state.legal_actions()))

    def test_a_chess_target_is_for_the_logits_that_a_search_sums(self):
        self.file.write_text("1. e4 e5 2. Nf3 *")
        model = ludus.Model.load("chess")
        sample = ludus.Dataset(self.file, model)[2]
        state = next(iter(ludus.read(self.file))).states()[2]
        slots = state.policy_slots("g1f3", model.encoding)
        self.assertGreater(len(slots), 1)
        self.assertEqual(list(sample["policy"].nonzero()[0]), sorted(slots))
        self.assertAlmostEqual(sample["policy"].sum(), 1)
        batch = {name: torch.tensor(array)[None] for name, array in sample.items()}
        loss = policy_loss(to_module(model)(batch["input"])[0], batch)
        probability = model.predict([state]).policy[0, state.action_of("g1f3")]
        self.assertAlmostEqual(loss.item(), -np.log(probability), 3)

    def test_an_epoch_has_every_position_once_and_copies_nothing(self):
        batches = list(self.dataset.batches(100, seed=1))
        stones = np.concatenate([batch["input"][:, :2].sum((1, 2, 3)) for batch in batches])
        in_order = [self.dataset[i]["input"][:2].sum() for i in range(len(self.dataset))]
        self.assertEqual(sorted(stones), sorted(in_order))
        self.assertNotEqual(list(stones), in_order)
        self.assertFalse(any(array.flags.owndata for array in batches[0].values()))

    def test_pytorchs_loader_takes_its_batches_and_its_samples(self):
        batches = self.dataset.batches(100, seed=1)
        for context in "fork", "spawn":
            loader = DataLoader(
                batches, batch_size=None, num_workers=1, multiprocessing_context=context
            )
            for ours, theirs in zip(batches, loader, strict=True):
                self.assertTrue(np.array_equal(ours["policy"], theirs["policy"]))
        batch = next(iter(DataLoader(self.dataset, batch_size=9, shuffle=True)))
        self.assertEqual(batch["input"].shape, (9, 24, 7, 7))

    def test_held_out_games_are_in_exactly_one_part(self):
        parts = [
            ludus.Dataset(self.file, self.model, held_out=0.5, validation=v) for v in (False, True)
        ]
        self.assertEqual(sum(map(len, parts)), len(self.dataset))
