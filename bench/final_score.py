"""How often an engine's final_score is the result that a counted game's record gives."""

import argparse
import itertools
import re
from pathlib import Path

from go_games import GoGame, read_games
from katago import katago_gtp, network
from programs import LUDUS, Word, gtp

COUNTED = re.compile(r"([BW])\+(\d+(\.\d+)?)")


def margin(result: str) -> float:
    found = COUNTED.fullmatch(result)
    return float(found[2]) * (1 if found[1] == "B" else -1) if found else 0


def command_for(engine: str) -> list[Word]:
    kind, _, name = engine.partition(":")
    if kind == "katago":
        return katago_gtp(network(name))
    return [LUDUS, "gtp", "--player", f"net:{network(name)}" if kind == "ludus" else engine]


def misses(engine: str, games: list[GoGame]) -> list[float]:
    """By how many points each count is off. A game that the engine refuses is off by far."""
    found = []
    with gtp(command_for(engine)) as ask:
        for game in games:
            try:
                for command in game.commands():
                    ask(command)
                found.append(abs(margin(ask("final_score")) - margin(game.result)))
            except RuntimeError:
                found.append(game.size**2)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("records", type=Path, help="a folder of SGF files")
    parser.add_argument("engines", nargs="+", help="katago:b10c128, ludus:b10c128, or a player")
    parser.add_argument("--rules", default="japanese", help="of the games to take")
    parser.add_argument("--games", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    counted = (
        game
        for game in read_games(arguments.records, arguments.seed)
        if COUNTED.fullmatch(game.result) and game.rules == arguments.rules
    )
    games = list(itertools.islice(counted, arguments.games))
    for engine in arguments.engines:
        found = misses(engine, games)
        exact, near = (sum(miss <= most for miss in found) / len(found) for most in (0, 1))
        print(
            f"{engine}: {exact:.1%} exact, {near:.1%} within a point, of {len(found)}", flush=True
        )


if __name__ == "__main__":
    main()
