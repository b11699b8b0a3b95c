"""Times Ludus's Connect 4 solver and BitBully, on one thread with no opening book."""

import argparse
import time
from pathlib import Path

from bitbully import bitbully_core
from programs import ludus


def peer_seconds(suite: list[list[str]]) -> float:
    """Leaves out making the solver, whose table is kept from one position to the next."""
    solver = bitbully_core.BitBullyCore()
    start = time.perf_counter()
    for columns, score in suite:
        board = bitbully_core.BoardCore()
        board.setBoard([int(column) - 1 for column in columns])
        if solver.mtdf(board, 0) != int(score):
            raise RuntimeError(f"BitBully disagrees with the suite at {columns}")
    return time.perf_counter() - start


def own_seconds(path: Path) -> float:
    """Includes starting the program."""
    start = time.perf_counter()
    result = ludus("score", "--game", "connect4", "--player", "solver", "--threads", 1, path)
    if result["exact"] != result["positions"]:
        raise RuntimeError(f"Ludus disagrees with {path}")
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", type=Path, nargs="+", help="lines of columns played and a score")
    for path in parser.parse_args().suites:
        suite = [line.split() for line in path.read_text().splitlines() if line.strip()]
        ours, theirs = (
            1000 * each / len(suite) for each in (own_seconds(path), peer_seconds(suite))
        )
        print(f"{path.name}: Ludus {ours:.1f} ms, BitBully {theirs:.1f} ms: {theirs / ours:.2f}x")


if __name__ == "__main__":
    main()
