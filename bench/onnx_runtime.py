"""Evaluations a second on one thread: Ludus at each precision, and ONNX Runtime in fp32."""

import argparse
import tempfile
import time
from pathlib import Path

import onnxruntime
import safetensors.numpy
from programs import ludus

SECONDS = 2


def peer_rate(exported: Path, examples: Path, batch: int) -> float:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(exported, options)
    tensors = safetensors.numpy.load_file(examples)
    inputs = {port.name: tensors[port.name][:batch] for port in session.get_inputs()}
    session.run(None, inputs)
    start, done = time.perf_counter(), 0
    while time.perf_counter() - start < SECONDS:
        done += len(session.run(None, inputs)[0])
    return done / (time.perf_counter() - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    model = parser.parse_args().model
    with tempfile.TemporaryDirectory() as folder:
        exported, examples = Path(folder, "model.onnx"), Path(folder, "examples")
        game = ludus("export", model, "--to", "onnx", "-o", exported, "--examples", examples)[
            "game"
        ]
        theirs, batch = max((peer_rate(exported, examples, size), size) for size in (1, 8, 32))
    print(f"ONNX Runtime: {theirs:.0f}/s, at its best batch size of {batch}")
    subject = (
        "connect4",
        f"--set=game={game}",
        "--set=gate.anchors=[]",
        "--set=gate.solved_positions=0",
        f"--model={model}",
    )
    for row in ludus("bench", *subject, "--only=network", f"--for={SECONDS}s")["network"]:
        ours = row["evaluations_per_second"]
        print(
            f"Ludus in {row['precision']}: {ours:.0f}/s, {ours / theirs:.2f}x;",
            f"{row['share_of_bare']:.0%} of oneDNN's bare convolution",
        )


if __name__ == "__main__":
    main()
