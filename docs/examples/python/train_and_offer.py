"""Trains a PyTorch network on a live Connect 4 run's games, and has that run gate and serve it.

usage: python train_and_offer.py RUN_FOLDER [GATEWAY_URL [STEPS]]
"""

import itertools
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ludus
import torch
from ludus.torch import from_module
from torch import Tensor, nn

GAME = ludus.Game("connect4")


class Network(nn.Module):
    def __init__(self, planes: int, filters: int = 32) -> None:
        super().__init__()
        self.stem = nn.Conv2d(planes, filters, 3, padding=1)
        self.block = nn.Conv2d(filters, filters, 3, padding=1)
        self.policy = nn.Conv2d(filters, 1, 1)
        self.value = nn.Linear(filters * 6 * 7, 1)

    def forward(self, board: Tensor) -> tuple[Tensor, Tensor]:
        features = self.stem(board).relu()
        features = (features + self.block(features)).relu()
        return self.policy(features).flatten(1), self.value(features.flatten(1)).tanh()


def train(run: Path, steps: int) -> Network:
    # The model only says which encoding the batches have.
    dataset = ludus.Dataset(run, model=ludus.Model.untrained(GAME))
    network = Network(planes=len(dataset[0]["input"]))
    optimizer = torch.optim.AdamW(network.parameters(), 2e-3)
    epochs = itertools.chain.from_iterable(dataset.batches(128) for _ in itertools.count())
    for arrays in itertools.islice(epochs, steps):
        batch = {name: torch.from_numpy(array) for name, array in arrays.items()}
        logits, value = network(batch["input"])
        loss = nn.functional.cross_entropy(
            logits.masked_fill(~batch["legal"], -1e4), batch["policy"]
        )
        loss += (batch["value_weight"] * (value[:, 0] - batch["value"]) ** 2).mean()
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
    return network


def command(*words: str | Path) -> str:
    return subprocess.check_output(["ludus", *words, "--json"], text=True)


def offer(model: ludus.Model, run: Path) -> dict[str, str]:
    """Returns the gate's verdict."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "mine.safetensors")
        model.save(file)
        name = json.loads(command("models", run, "offer", file))["offered"]
    while True:
        for listed in json.loads(command("models", run))["models"]:
            if listed["id"] == name:
                return dict(listed)
        time.sleep(0.2)


def main(folder: str, url: str = "http://127.0.0.1:8080", steps: str = "2000") -> None:
    run = Path(folder)
    verdict = offer(from_module(train(run, int(steps)), GAME), run)
    print("The gate's verdict:", verdict["decision"])
    gateway = ludus.Client(url)
    while verdict["decision"] == "promoted" and gateway.models()[0]["id"] != verdict["id"]:
        time.sleep(0.2)
    answer = gateway.choose_move(GAME.start("44"), visits=100)
    print("Served:", answer["model"]["id"] == verdict["id"], "and it plays", answer["move"])


if __name__ == "__main__":
    main(*sys.argv[1:])
