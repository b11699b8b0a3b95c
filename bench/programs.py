"""Runs Ludus and its peers. LUDUS in the environment names another build of the command."""

import json
import os
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

LUDUS = os.environ.get("LUDUS", str(Path(__file__).parent.parent / "build/ludus"))

Word = str | int | Path


def ludus_lines(*arguments: Word) -> list[Any]:
    command = [LUDUS, *map(str, arguments), "--json"]
    result = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True)
    return [json.loads(line) for line in result.stdout.splitlines()]


def ludus(*arguments: Word) -> Any:
    return ludus_lines(*arguments)[0]


def leelaz(weights: Path, *options: Word) -> list[Word]:
    return ["leelaz", "--gtp", "--cpu-only", "--noponder", "--weights", weights, *options]


@contextmanager
def gtp(command: Sequence[Word], log: IO[str] | None = None) -> Iterator[Callable[[str], str]]:
    """Starts an engine, and gives a function that sends it a command and returns the answer."""
    with subprocess.Popen(
        list(map(str, command)),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=log or subprocess.DEVNULL,
        env={**os.environ, "PATH": os.environ["PATH"] + ":/usr/games"},
        text=True,
    ) as engine:

        def ask(question: str) -> str:
            assert engine.stdin and engine.stdout
            print(question, file=engine.stdin, flush=True)
            answer = ""
            while (line := engine.stdout.readline()).strip():
                answer += line
            if not answer.startswith("="):
                raise RuntimeError(f"{command[0]} answered {question!r} with {answer!r}")
            return answer[1:].strip()

        yield ask
        ask("quit")
