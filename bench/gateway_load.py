"""Compares a gateway's visits a second with self-play's, then overloads it and watches its memory.

The clients share the cores with the gateway. Each plays games of its own, from random openings.
"""

import argparse
import os
import random
import time
import tomllib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any

from programs import ludus
from serving import Client, Gateway, serve

CLIENTS = 64
VISITS = 800
OPENING_MOVES = 4


def opening(client: Client, game: str, rng: random.Random) -> Any:
    position: Any = {"game": game, "moves": []}
    for _ in range(OPENING_MOVES):
        status, state = client.call("GetState", {"position": position})
        if status == 200:
            position["moves"].append(rng.choice(state["legal_moves"])["move"])
    return position


def play(gateway: Gateway, game: str, seed: int, deadline: float) -> Counter[str]:
    counts: Counter[str] = Counter()
    rng = random.Random(seed)
    with closing(Client(gateway.http)) as client:
        position = opening(client, game, rng)
        while time.monotonic() < deadline:
            status, answer = client.call("ChooseMove", {"position": position, "visits": VISITS})
            if status == 400 and "is over" in answer["message"]:
                position = opening(client, game, rng)
            elif status == 200:
                counts.update(answered=1, visits=int(answer["nodes"]) - 1)
                position["moves"].append(answer["move"])
            else:
                counts["refused" if status == 429 else "failed"] += 1
                client.close()
                time.sleep(rng.uniform(0.5, 1.5))
    return counts


def load(gateway: Gateway, game: str, clients: int, seconds: float) -> tuple[Counter[str], float]:
    """Gives the counts and the seconds that they took, and prints the memory on the way."""
    start = time.monotonic()
    with ThreadPoolExecutor(clients) as pool:
        runs = [pool.submit(play, gateway, game, i, start + seconds) for i in range(clients)]
        memory = []
        for _ in range(6):
            time.sleep(seconds / 6)
            memory.append(f"{gateway.megabytes():.0f}")
    counts = sum((run.result() for run in runs), Counter[str]())
    print(f"{clients} clients: {dict(counts)}; MB by sixths: {' '.join(memory)}")
    return counts, time.monotonic() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("preset", type=Path, help="a self-play preset's file")
    parser.add_argument("model", type=Path)
    parser.add_argument("--seconds", type=float, default=30)
    arguments = parser.parse_args()
    preset = tomllib.loads(arguments.preset.read_text())
    threads = len(os.sched_getaffinity(0))
    options = ("--model", arguments.model, "--threads", threads, "--for", "3s")
    figures = ludus("bench", arguments.preset, *options, "--only", "self_play")["self_play"]
    self_play = figures["positions_per_second"] * preset["self_play"]["visits"]
    with serve(arguments.model) as gateway:
        counts, seconds = load(gateway, preset["game"], CLIENTS, arguments.seconds)
        served = counts["visits"] / seconds
        print(
            f"visits/s: gateway {served:.0f}, self-play {self_play:.0f}: {served / self_play:.0%}"
        )
        with closing(Client(gateway.http)) as client:
            capacity = client.call("ListGames", {})[1]["caps"]["searches"]
        load(gateway, preset["game"], 10 * capacity, arguments.seconds)


if __name__ == "__main__":
    main()
