"""Steps and visits a second from Python, in Ludus and in OpenSpiel, on one thread.

The searches use a network with one hidden layer, in NumPy and in PyTorch.
"""

import random
import time
from collections.abc import Callable
from typing import Any

import ludus
import numpy as np
import pyspiel
import torch
from numpy.typing import NDArray
from open_spiel.python.algorithms import mcts
from open_spiel.python.observation import make_observation

GAMES = {
    "go9": "go(board_size=9)",
    "go19": "go(board_size=19)",
    "chess": "chess",
    "connect4": "connect_four",
}
AT_ONCE, VISITS, HIDDEN, SECONDS = 64, 100, 64, 2


def rate(work: Callable[[], int]) -> float:
    done, start = 0, time.perf_counter()
    while time.perf_counter() < start + SECONDS:
        done += work()
    return done / (time.perf_counter() - start)


def our_steps(name: str, encoding: str) -> float:
    games = ludus.VectorGame(ludus.Game(name), AT_ONCE, encoding)
    return rate(lambda: len(games.step(games.random_actions())["input"]))


def their_steps(name: str, in_place: bool) -> float:
    """OpenSpiel's environments make an array of observation_tensor. Its observer fills one in place."""
    game = pyspiel.load_game(name)
    observer = make_observation(game)

    def play() -> int:
        state = game.new_initial_state()
        while not state.is_terminal():
            if in_place:
                observer.set_from(state, 0)
            else:
                np.array(state.observation_tensor(), np.float32)
            state.apply_action(random.choice(state.legal_actions()))
        return len(state.history())

    return rate(play)


Network = Callable[[NDArray[np.float32]], tuple[NDArray[Any], NDArray[Any]]]
Design = Callable[[int, int], Network]


def in_numpy(inputs: int, outputs: int) -> Network:
    rng = np.random.default_rng(0)
    first = rng.normal(0, 0.05, (inputs, HIDDEN)).astype(np.float32)
    policy = rng.normal(0, 0.05, (HIDDEN, outputs)).astype(np.float32)
    value = rng.normal(0, 0.05, HIDDEN).astype(np.float32)

    def run(boards: NDArray[np.float32]) -> tuple[NDArray[Any], NDArray[Any]]:
        hidden = np.maximum(boards.reshape(len(boards), -1) @ first, 0)
        return hidden @ policy, np.tanh(hidden @ value)

    return run


def in_torch(inputs: int, outputs: int) -> Network:
    first, policy = torch.nn.Linear(inputs, HIDDEN), torch.nn.Linear(HIDDEN, outputs)
    value = torch.nn.Linear(HIDDEN, 1)

    def run(boards: NDArray[np.float32]) -> tuple[NDArray[Any], NDArray[Any]]:
        with torch.inference_mode():
            hidden = first(torch.from_numpy(boards).flatten(1)).relu()
            return policy(hidden).numpy(), value(hidden).tanh().flatten().numpy()

    return run


class Evaluator(mcts.Evaluator):  # type: ignore[misc]
    def __init__(self, game: Any, design: Design) -> None:
        self.network = design(game.observation_tensor_size(), game.num_distinct_actions())
        self.observer = make_observation(game)

    def run(self, state: Any) -> tuple[NDArray[Any], NDArray[Any]]:
        self.observer.set_from(state, 0)
        return self.network(self.observer.tensor[None])

    def evaluate(self, state: Any) -> list[float]:
        value = float(self.run(state)[1][0])
        return [value, -value]

    def prior(self, state: Any) -> list[tuple[int, float]]:
        actions = state.legal_actions()
        weights = np.exp(self.run(state)[0][0, actions])
        return list(zip(actions, weights / weights.sum(), strict=True))


def our_visits(name: str, design: Design) -> float:
    game = ludus.Game(name)
    network = design(game.start().encode()["input"].size, game.policy_size())
    # The boards have their channels last in memory, so this order needs no copy.
    player = ludus.Player(lambda boards: network(np.moveaxis(boards, 1, -1)), game, visits=VISITS)
    return rate(lambda: sum(each.nodes for each in player.analyze_all([game.start()] * AT_ONCE)))


def their_visits(name: str, design: Design) -> float:
    game = pyspiel.load_game(name)
    bot = mcts.MCTSBot(
        game, 1.5, VISITS, Evaluator(game, design), child_selection_fn=mcts.SearchNode.puct_value
    )
    return rate(lambda: int(bot.mcts_search(game.new_initial_state()).explore_count))


def main() -> None:
    for ours, theirs in GAMES.items():
        usual, in_place = their_steps(theirs, False), their_steps(theirs, True)
        print(f"{ours}: OpenSpiel makes {usual:.0f} steps a second, and {in_place:.0f} in place")
        for encoding in ludus.Game(ours).encodings:
            steps = our_steps(ours, encoding)
            print(f"  {encoding}: {steps:.0f}, {steps / usual:.1f}x and {steps / in_place:.1f}x")
        for design in in_numpy, in_torch:
            visits, peer = our_visits(ours, design), their_visits(theirs, design)
            print(
                f"  search {design.__name__}: {visits:.0f} against {peer:.0f}, {visits / peer:.1f}x"
            )


if __name__ == "__main__":
    main()
