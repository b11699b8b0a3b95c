"""Tries the CUDA build on a GPU, and prints a table of the results. scripts/test-cuda runs it."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from programs import LUDUS, ludus

Rows = Iterator[tuple[str, str]]


def machine(device: str) -> Rows:
    version = subprocess.check_output([LUDUS, "--version"], text=True)
    yield "build", "; ".join(version.splitlines())
    if device == "cuda":
        query = ["--query-gpu=name,driver_version,memory.total", "--format=csv,noheader"]
        gpus = subprocess.check_output(["nvidia-smi", *query], text=True)
        yield "GPUs", "; ".join(gpus.splitlines())


def checks(device: str) -> Rows:
    """Each test has a process of its own, because one CUDA error fails every later call."""
    tests = "Gpu\\.|GpuRanks\\." if device == "cuda" else "Gpu\\.|Ranks.HoldIdentical"
    folder = Path(LUDUS).parent
    ctest = ["ctest", "--test-dir", str(folder), "-R", f"(^|/)({tests})", "--output-on-failure"]
    output = subprocess.run(ctest, stdout=subprocess.PIPE, text=True, check=False).stdout
    print(output, file=sys.stderr)
    for line in output.splitlines():
        if " Test " in line and line.endswith(" sec"):
            name = line.split(": ")[1].split()[0]
            skipped = "Skipped" in line
            if skipped and (device == "cpu" or name.startswith("GpuRanks")):
                yield name, "skipped: too few GPUs"
            else:
                yield name, "passed" if " Passed " in line else "FAILED"


def short_run(device: str, seconds: int) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        ports = ["--grpc", "127.0.0.1:0", "--http", "127.0.0.1:0"]
        settings = ["--for", f"{seconds}s", "--set", f"device={device}"]
        status = ludus("train", "connect4", "--dir", folder, *ports, *settings)
    counts = ", ".join(f"{name} {status[name]}" for name in ("games", "step", "promotions"))
    yield f"`train connect4 --for {seconds}s`", counts + ("" if status["step"] else ": FAILED")


def speeds(device: str, preset: str) -> Rows:
    parts = ["--only", "network", "--only", "self_play", "--only", "training"]
    figures = ludus("bench", preset, "--set", f"device={device}", *parts)
    where = f"`{preset}` on {figures['subject']['device']}"
    for row in figures["network"]:
        yield f"{where}, {row['precision']}", f"{row['evaluations_per_second']:.0f} evaluations/s"
    yield f"{where}, self-play", f"{figures['self_play']['positions_per_second']:.0f} positions/s"
    yield f"{where}, training", f"{figures['training']['samples_per_second']:.0f} samples/s"


def rows_of(step: Callable[[], Rows]) -> Rows:
    try:
        yield from step()
    except (OSError, subprocess.CalledProcessError, json.JSONDecodeError) as error:
        yield "a step", f"FAILED: {error}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("device", choices=["cuda", "cpu"])
    device = parser.parse_args().device
    findings = json.loads(
        subprocess.run(
            [LUDUS, "doctor", "--set", f"device={device}", "--json"],
            stdout=subprocess.PIPE,
            check=False,
        ).stdout
    )["findings"]
    if problems := [each["text"] for each in findings if each["level"] == "problem"]:
        sys.exit("; ".join(problems))
    presets = ["go9", "go19-10x128"] if device == "cuda" else ["connect4"]
    steps: list[Callable[[], Rows]] = [
        partial(machine, device),
        partial(checks, device),
        partial(short_run, device, 60 if device == "cuda" else 10),
        *(partial(speeds, device, preset) for preset in presets),
    ]
    rows = [row for step in steps for row in rows_of(step)]
    print("| check | result |\n| --- | --- |")
    for name, result in rows:
        print(f"| {name} | {result} |")
    sys.exit(any("FAILED" in result for _, result in rows))


if __name__ == "__main__":
    main()
