"""How often a bare network's first choice is the same in integers as in fp32."""

import argparse
from pathlib import Path

from programs import ludus_lines


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("game")
    parser.add_argument("model", type=Path)
    parser.add_argument("positions", type=Path, help="a position or moves on each line")
    parser.add_argument("--precision", default="int8", choices=("int8", "int16"))
    arguments = parser.parse_args()

    def choices(precision: str) -> list[str]:
        player = f"net:{arguments.model},visits=0,precision={precision}"
        options = ("--game", arguments.game, "--player", player, "--positions", arguments.positions)
        return [answer["move"] for answer in ludus_lines("analyze", *options)]

    same = [a == b for a, b in zip(choices("fp32"), choices(arguments.precision), strict=True)]
    print(f"{sum(same) / len(same):.1%} of {len(same)} positions")


if __name__ == "__main__":
    main()
