"""Compares Ludus's inference and training with the same network as a PyTorch module.

PyTorch runs eagerly and under torch.compile, channels last, on batches that are already on the
device. Ludus's inference includes its copies, and its training is a whole run from records.
"""

import argparse
import json
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ludus as package
import ludus.torch
import torch
from programs import ludus as command

DEVICE = "cuda" if torch.cuda.is_available() else "cpu"


def rate_of(work: Callable[[], object], size: int, seconds: float) -> float:
    def finish() -> float:
        if DEVICE == "cuda":
            torch.cuda.synchronize()
        return time.perf_counter()

    for _ in range(3):
        work()
    start, calls = finish(), 0
    while time.perf_counter() - start < seconds:
        work()
        calls += 1
    return calls * size / (finish() - start)


def ready_batch(model: Any, games: Path, size: int) -> tuple[list[Any], dict[str, Any]]:
    batch = next(iter(package.Dataset([games], model=model).batches(size)))
    tensors = {name: torch.as_tensor(array).to(DEVICE) for name, array in batch.items()}
    return [tensors[name] for name in model.game.start().encode(model.encoding)], tensors


def pytorch_rates(model: Any, games: Path, compiles: bool, given: Any) -> tuple[float, float]:
    def module_in(dtype: Any) -> Any:
        module: Any = ludus.torch.to_module(model)
        module.to(DEVICE, dtype, memory_format=torch.channels_last)
        return torch.compile(module, mode="reduce-overhead") if compiles else module

    half = torch.float16 if DEVICE == "cuda" else torch.float32
    player = module_in(half)
    boards = [each.to(half) for each in ready_batch(model, games, given.positions)[0]]
    with torch.inference_mode():
        inference = rate_of(lambda: player(*boards), given.positions, given.seconds)

    learner = module_in(torch.float32).train()
    optimizer = torch.optim.Adam(learner.parameters(), 1e-4, fused=True)
    inputs, batch = ready_batch(model, games, given.batch)

    def step() -> None:
        with torch.autocast(DEVICE, torch.bfloat16, enabled=DEVICE == "cuda"):
            logits, values = learner(*inputs)
        loss = ludus.torch.policy_loss(logits.float(), batch)
        (loss + (values.float() - batch["value"]).square().mean()).backward()
        optimizer.step()
        optimizer.zero_grad()

    return inference, rate_of(step, given.batch, given.seconds)


def ludus_rates(games: Path, words: list[str], given: Any) -> tuple[float, float]:
    precision = "fp16" if DEVICE == "cuda" else "fp32"
    threads = f"--threads={torch.get_num_threads()}"
    rows = command("bench", given.preset, "--only=network", threads, *words)["network"]
    run = games.with_name("run")
    settings = ["records.share=1", "training.grow_steps=0", "training.stage_steps=0"]
    settings += ["training.stop_patience=0", "training.schedule=constant", "training.epochs=0"]
    settings += [f"training.batch={given.batch}", "training.publish_steps=50"]
    words = [*words, *(f"--set={each}" for each in settings), f"--for={5 * given.seconds + 10}s"]
    command("train", given.preset, "--dir", run, "--records", games, *words)
    history = [json.loads(line) for line in (run / "history.jsonl").read_text().splitlines()]
    first, last = history[0], history[-1]
    steps = int(last["progress"]["step"]) - int(first["progress"]["step"])
    inference = next(row["evaluations_per_second"] for row in rows if row["precision"] == precision)
    return inference, steps * given.batch / (last["time"] - first["time"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("preset")
    parser.add_argument("--set", action="append", default=[], help="such as device=cuda-graphs")
    for flag, usual in {"positions": 1024, "batch": 256, "seconds": 2}.items():
        parser.add_argument(f"--{flag}", type=int, default=usual)
    given = parser.parse_args()
    words = [f"--set={each}" for each in given.set]
    torch.backends.cudnn.benchmark = True
    with tempfile.TemporaryDirectory() as folder:
        file, games = Path(folder, "model.safetensors"), Path(folder, "games.txt")
        game = command("init", given.preset, "-o", file, *words)["game"]
        command("match", "--game", game, "random", "random", "--games=600", "--out", games)
        model = package.Model.load(file)
        rates = {
            "Ludus": ludus_rates(games, words, given),
            "eager": pytorch_rates(model, games, False, given),
            "torch.compile": pytorch_rates(model, games, True, given),
        }
    print(f"On {DEVICE}, evaluations and samples a second, with Ludus's ratio to each:")
    for name, pair in rates.items():
        cells = (f"{r:10,.0f} ({own / r:.2f})" for own, r in zip(rates["Ludus"], pair, strict=True))
        print(f"{name:14}", *cells)


if __name__ == "__main__":
    main()
