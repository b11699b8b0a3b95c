"""How far ONNX Runtime, and Leela Zero, are from Ludus's fp32 outputs for an exported model."""

import argparse
import re
import tempfile
from pathlib import Path

import numpy as np
import onnxruntime
import safetensors.numpy
from programs import gtp, leelaz, ludus

COLUMNS = "ABCDEFGHJKLMNOPQRST"
# With a capture, so that the history planes differ in more than new stones.
OPENING = ["Q16", "D4", "C3", "D3", "C4", "D5", "B6", "A1", "A2", "R4", "B1", "P3"]


def onnx_error(model: Path) -> float:
    """The largest error of any output, as a share of that output's range."""
    with tempfile.TemporaryDirectory() as folder:
        exported, examples = Path(folder, "model.onnx"), Path(folder, "examples")
        ludus("export", model, "--to", "onnx", "-o", exported, "--examples", examples)
        session = onnxruntime.InferenceSession(exported)
        tensors = safetensors.numpy.load_file(examples)
    errors = []
    for batch in (slice(1), slice(None)):
        inputs = {port.name: tensors[port.name][batch] for port in session.get_inputs()}
        for port, found in zip(session.get_outputs(), session.run(None, inputs), strict=True):
            expected = tensors[port.name]
            errors.append(np.abs(found - expected[batch]).max() / (np.ptp(expected) or 1))
    return float(np.max(errors))


def heatmap(weights: Path, moves: list[str]) -> tuple[dict[str, float], float]:
    """Each point's probability, and the value for the side to move."""
    with tempfile.TemporaryFile("w+") as log:
        with gtp(leelaz(weights, "--threads", 1), log) as ask:
            for number, move in enumerate(moves):
                ask(f"play {'bw'[number % 2]} {move}")
            ask("heatmap")
        log.seek(0)
        board, win_rate = re.findall(r"((?:[ \d]+\n){19})pass: \d+\nwinrate: (\S+)", log.read())[0]
    points = [f"{column}{row}" for row in range(19, 0, -1) for column in COLUMNS]
    # It rounds down to thousandths.
    policy = [(int(cell) + 0.5) / 1000 for cell in board.split()]
    return dict(zip(points, policy, strict=True)), 2 * float(win_rate) - 1


def errors_after(model: Path, weights: Path, moves: list[str]) -> tuple[float, float]:
    theirs, value = heatmap(weights, moves)
    player = f"net:{model},visits=0,precision=fp32"
    ours = ludus("analyze", "--game", "go19", "--player", player, "--moves", " ".join(moves))
    priors = {each["move"]: each["prior"] for each in ours["candidates"] if each["move"] in theirs}
    # Ludus shares all the probability among the moves that it would search.
    best = sorted(priors, key=priors.__getitem__)[-10:]
    scale = sum(theirs[move] for move in best) / sum(priors[move] for move in best)
    policy_error = max(abs(scale * prior - theirs[move]) for move, prior in priors.items())
    return policy_error, abs(ours["value"] - value)


def leela_zero_errors(model: Path) -> tuple[float, float]:
    """The largest errors of a move's probability and of the value, with each side to move."""
    with tempfile.TemporaryDirectory() as folder:
        weights = Path(folder, "weights.txt")
        ludus("export", model, "--to", "leela-zero", "-o", weights)
        errors = [errors_after(model, weights, OPENING[:length]) for length in (3, len(OPENING))]
    return max(policy for policy, _ in errors), max(value for _, value in errors)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("--leela-zero", action="store_true", help="for a classic 19x19 network")
    arguments = parser.parse_args()
    print(f"ONNX Runtime: {onnx_error(arguments.model):.1e} of an output's range")
    if arguments.leela_zero:
        policy, value = leela_zero_errors(arguments.model)
        print(f"Leela Zero: {policy:.1e} in a probability, {value:.1e} in the value")


if __name__ == "__main__":
    main()
