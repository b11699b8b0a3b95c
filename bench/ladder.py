"""Rates a preset's anchors by a match between each and the next, and prints the new list."""

import argparse
import math
import tomllib
from itertools import pairwise
from pathlib import Path

from programs import ludus


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("preset", type=Path)
    parser.add_argument("--games", type=int, default=2000, help="between two neighbours")
    arguments = parser.parse_args()
    preset = tomllib.loads(arguments.preset.read_text())
    players = [anchor.split(" @")[0] for anchor in preset["gate"]["anchors"]]

    print(f'anchors = [\n  "{players[0]}",')
    rating = variance = 0.0
    for weaker, stronger in pairwise(players):
        games = ["--games", str(arguments.games)]
        match = ludus("match", "--game", preset["game"], stronger, weaker, *games)
        rating += match["elo"]
        variance += match["elo_error"] ** 2
        print(f'  "{stronger} @{rating:.0f}",', flush=True)
    print(f"]\nThe last rating is good to ±{math.sqrt(variance):.0f}.")


if __name__ == "__main__":
    main()
