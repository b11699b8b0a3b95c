"""Times an 800-visit move in Ludus and in Leela Zero, with the same weights and threads."""

import argparse
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from programs import LUDUS, Word, gtp, leelaz, ludus

VISITS = 800
MOVES_PLAYED = 100


def seconds_for_move(command: Sequence[Word], game: Path) -> float:
    """Each move has a new process, and so an empty cache."""
    with gtp(command) as ask:
        ask("clear_board")
        ask(f"loadsgf {game} {MOVES_PLAYED + 1}")
        start = time.perf_counter()
        ask("genmove black")
        return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="as from the preset go19-10x128")
    parser.add_argument("games", type=Path, nargs="+", help="SGF files of even games")
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    player = f"net:{arguments.model},visits={VISITS},threads={arguments.threads}"
    with tempfile.TemporaryDirectory() as folder:
        weights = Path(folder, "weights.txt")
        ludus("export", arguments.model, "--to", "leela-zero", "-o", weights)
        full_search = ("--visits", str(VISITS), "--timemanage", "off", "--resignpct", "0")
        peer = leelaz(weights, "--threads", arguments.threads, *full_search)
        ours = theirs = 0.0
        for game in arguments.games:
            ours += seconds_for_move([LUDUS, "gtp", "--game", "go19", "--player", player], game)
            theirs += seconds_for_move(peer, game)
    count = len(arguments.games)
    print(f"Ludus {ours / count:.2f} s, Leela Zero {theirs / count:.2f} s: {theirs / ours:.2f}x")


if __name__ == "__main__":
    main()
