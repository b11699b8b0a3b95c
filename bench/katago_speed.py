"""Visits a second in Ludus and in KataGo, on the same networks, positions and threads."""

import argparse
import itertools
import re
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from go_games import GoGame, read_games
from katago import NETWORKS, katago_gtp, network
from programs import LUDUS, Word, gtp

MOVES_PLAYED = (30, 80, 130)


def visits_a_second(command: Sequence[Word], games: list[GoGame]) -> float:
    """The first game is not timed, since it warms the engine up."""
    visits, seconds = 0, 0.0
    with gtp(command) as ask:
        for game in games:
            for line in game.commands():
                ask(line)
            start = time.perf_counter()
            answer = ask(f"kata-genmove_analyze {game.to_move()} 100000")
            if game is not games[0]:
                seconds += time.perf_counter() - start
                last = [line for line in answer.splitlines() if line.startswith("info")][-1]
                visits += 1 + sum(map(int, re.findall(r" visits (\d+)", last)))
    return visits / seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("records", type=Path, help="a folder of 19×19 SGF files")
    parser.add_argument("--networks", nargs="+", default=NETWORKS)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=3, help="for each position")
    arguments = parser.parse_args()
    long_games = (game for game in read_games(arguments.records) if len(game.moves) > 150)
    lengths = itertools.chain([10], MOVES_PLAYED)
    games = [replace(game, moves=game.moves[:n]) for n, game in zip(lengths, long_games)]
    for name in arguments.networks:
        limits = {"maxVisits": "", "maxTime": arguments.seconds, "allowResignation": "false"}
        peer = katago_gtp(network(name), arguments.threads, **limits)
        theirs = visits_a_second(peer, games)
        ours = visits_a_second([LUDUS, *peer[1:]], games)
        print(f"{name}: Ludus {ours:.1f}, KataGo {theirs:.1f}: {ours / theirs:.2f}x", flush=True)


if __name__ == "__main__":
    main()
