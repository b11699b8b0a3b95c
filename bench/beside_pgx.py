"""Compares the visits a second of Ludus's self-play with those of pgx and mctx.

Both search each move with Gumbel's method and an untrained residual network of the same size. pgx
has its norms folded away, is tried in fp32 and bf16 at each number of games, and gets its best rate.
"""

import argparse
import os
import time
from collections.abc import Callable
from typing import Any

from programs import ludus

# Otherwise JAX takes most of the card's memory, and leaves none for Ludus.
os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")

import jax
import jax.numpy as jnp
import mctx
import pgx
import pgx.experimental

GAMES = {"go9": "go_9x9", "connect4": "connect_four", "othello": "othello", "chess": "chess"}
Weights = dict[str, Any]


def random_weights(game: Any, blocks: int, filters: int, dtype: Any) -> Weights:
    rows, columns, planes = game.observation_shape
    shapes = {
        "stem": (3, 3, planes, filters),
        **{f"conv{i}": (3, 3, filters, filters) for i in range(2 * blocks)},
        "heads": (1, 1, filters, 3),
        "dense": (3 * rows * columns, game.num_actions + 1),
    }
    keys = jax.random.split(jax.random.key(0), len(shapes))
    return {
        name: (0.02 * jax.random.normal(key, shape)).astype(dtype)
        for key, (name, shape) in zip(keys, shapes.items(), strict=True)
    }


def network(weights: Weights, boards: Any) -> tuple[Any, Any]:
    def conv(x: Any, name: str) -> Any:
        layout = ("NHWC", "HWIO", "NHWC")
        return jax.lax.conv_general_dilated(x, weights[name], (1, 1), "SAME", None, None, layout)

    x = jax.nn.relu(conv(boards.astype(weights["stem"].dtype), "stem"))
    for i in range(0, len(weights) - 3, 2):
        x = jax.nn.relu(x + conv(jax.nn.relu(conv(x, f"conv{i}")), f"conv{i + 1}"))
    hidden = jax.nn.relu(conv(x, "heads")).reshape(len(x), -1)
    outputs = (hidden @ weights["dense"]).astype(jnp.float32)
    return outputs[:, :-1], jnp.tanh(outputs[:, -1])


def mover(game: Any, visits: int) -> Callable[[Weights, Any, Any], Any]:
    """A function that searches and plays one move in each game, and starts ended games again."""

    def expand(weights: Weights, _key: Any, moves: Any, states: Any) -> tuple[Any, Any]:
        after = jax.vmap(game.step)(states, moves)
        logits, values = network(weights, after.observation)
        return mctx.RecurrentFnOutput(
            reward=after.rewards[jnp.arange(len(moves)), states.current_player],
            discount=jnp.where(after.terminated, 0.0, -1.0),
            prior_logits=jnp.where(after.legal_action_mask, logits, -1e9),
            value=jnp.where(after.terminated, 0.0, values),
        ), after

    def move(weights: Weights, key: Any, states: Any) -> Any:
        logits, values = network(weights, states.observation)
        root = mctx.RootFnOutput(prior_logits=logits, value=values, embedding=states)
        found = mctx.gumbel_muzero_policy(
            weights, key, root, expand, visits, invalid_actions=~states.legal_action_mask
        )
        step = pgx.experimental.auto_reset(game.step, game.init)
        return jax.vmap(step)(states, found.action, jax.random.split(key, len(values)))

    compiled: Callable[[Weights, Any, Any], Any] = jax.jit(move)
    return compiled


def pgx_rate(name: str, games: int, dtype: Any, given: argparse.Namespace) -> float:
    game = pgx.make(GAMES[name])
    weights = random_weights(game, given.blocks, given.filters, dtype)
    move = mover(game, given.visits)
    states = jax.vmap(game.init)(jax.random.split(jax.random.key(1), games))
    for seed in range(2):
        states = jax.block_until_ready(move(weights, jax.random.key(seed), states))
    start, moves = time.perf_counter(), 0
    while time.perf_counter() - start < 2 * given.seconds:
        states = jax.block_until_ready(move(weights, jax.random.key(2 + moves), states))
        moves += 1
    return float(moves * games * given.visits / (time.perf_counter() - start))


def ludus_rate(name: str, games: int, given: argparse.Namespace) -> float:
    settings = {
        "device": given.device,
        "network.blocks": given.blocks,
        "network.filters": given.filters,
        "self_play.visits": given.visits,
        "self_play.solver_nodes": 0,
        "self_play.resign": 1,
        "self_play.games_at_once": max(1, games // given.threads),
    }
    words = [f"--set={key}={value}" for key, value in settings.items()]
    words += [f"--threads={given.threads}", f"--for={given.seconds}s"]
    figures = ludus("bench", name, "--only=self_play", *words)
    return float(figures["self_play"]["positions_per_second"] * given.visits)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["go9"], help=", ".join(GAMES))
    parser.add_argument("--games", type=int, nargs="+", default=[4096], help="at once")
    parser.add_argument("--device", default="auto", help="Ludus's, such as cuda-graphs")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    for flag, usual in {"blocks": 6, "filters": 128, "visits": 32, "seconds": 2}.items():
        parser.add_argument(f"--{flag}", type=int, default=usual)
    given = parser.parse_args()
    print(f"pgx runs on {jax.devices()[0].device_kind}; visits a second:")
    for name in given.names:
        own = max(ludus_rate(name, games, given) for games in given.games)
        types = (jnp.float32, jnp.bfloat16)
        peer = max(pgx_rate(name, games, dtype, given) for games in given.games for dtype in types)
        print(f"{name}: Ludus {own:,.0f}, pgx with mctx {peer:,.0f}, ratio {own / peer:.2f}")


if __name__ == "__main__":
    main()
