"""ONNX Runtime and Leela Zero must give Ludus's own outputs from what it exports."""

import json
import tempfile
import unittest
from pathlib import Path

import numpy as np
import onnxruntime
import safetensors.numpy
from exports import leela_zero_errors, onnx_error
from programs import ludus


class Exports(unittest.TestCase):
    def model(self, preset, *settings):
        """Every number is random, since new norms and biases would hide a mistake."""
        path = Path(self.enterContext(tempfile.TemporaryDirectory())) / "model.safetensors"
        small = ("blocks=2", "filters=16", *settings)
        ludus("init", preset, "-o", path, *(f"--set=network.{each}" for each in small))
        with safetensors.safe_open(path, "np") as file:
            metadata = file.metadata()
        del metadata["checksum"]
        rng = np.random.default_rng(1)
        tensors = safetensors.numpy.load_file(path)
        for tensor in tensors.values():
            tensor += rng.uniform(-1, 1, tensor.shape) * (0.3 if tensor.ndim == 1 else 0.1)
        safetensors.numpy.save_file(tensors, path, metadata)
        return path

    def test_onnx_runtime_runs_every_architecture(self):
        designs = [
            ["connect4", "value=wdl"],
            ["go9"],
            ["go9", "block=squeeze-excitation"],
            ["go9", "block=nested-bottleneck", "activation=mish"],
            ["go9", "block=nested-bottleneck"],
            ["othello", "activation=silu"],
            ["chess"],
            ["chess-cnn-gru"],
            ["chess-cnn-gru", "encoding=factored"],
            ["go19-10x128"],
            ["chess-nnue", "encoding=pieces"],
            ["chess-nnue", "encoding=hybrid"],
            ["othello-nnue"],
        ]
        for design in designs:
            with self.subTest(design):
                self.assertLess(onnx_error(self.model(*design)), 1e-4)

    def test_onnx_runtime_runs_layer_norm_and_gelu(self):
        """No preset has them, so they take the places of a model's norms and ReLUs."""
        for preset in ("go9", "chess-cnn-gru"):
            path = self.model(preset)
            with safetensors.safe_open(path, "np") as file:
                metadata = file.metadata()
            graph = json.loads(metadata["architecture"])
            for layer in graph["layers"]:
                layer["op"] = {"norm": "layer-norm", "relu": "gelu"}.get(layer["op"], layer["op"])
            self.assertLessEqual({"layer-norm", "gelu"}, {each["op"] for each in graph["layers"]})
            metadata["architecture"] = json.dumps(graph)
            safetensors.numpy.save_file(safetensors.numpy.load_file(path), path, metadata)
            self.assertLess(onnx_error(path), 1e-4)

    def test_the_ownership_and_the_score_are_exported_too(self):
        model = self.model("go9")
        ludus("export", model, "--to=onnx", "-o", model.with_suffix(".onnx"))
        outputs = onnxruntime.InferenceSession(model.with_suffix(".onnx")).get_outputs()
        self.assertEqual([each.name for each in outputs], ["policy", "value", "ownership", "score"])

    def test_leela_zero_draws_the_same_heatmap(self):
        policy, value = leela_zero_errors(self.model("go19-10x128"))
        self.assertLess(policy, 0.0015)  # It prints whole thousandths.
        self.assertLess(value, 1e-4)


if __name__ == "__main__":
    unittest.main()
