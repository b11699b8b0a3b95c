"""What torch.onnx.export writes, with its defaults, becomes a model with the same outputs."""

import tempfile
import unittest
from pathlib import Path

import ludus
import torch
from models_test import CONNECT4, largest_difference
from torch import nn
from torch.nn import functional


class Net(nn.Module):
    """`heads` makes the policy and the value from the trunk's output."""

    def __init__(self, heads, value_first=False):
        super().__init__()
        self.heads, self.value_first = heads, value_first
        self.trunk, self.gate = nn.Conv2d(8, 16, 3, padding=1), nn.Linear(16, 16)
        self.wide, self.value, self.outcomes = (
            nn.Linear(672, 43),
            nn.Linear(16, 1),
            nn.Linear(16, 3),
        )

    def forward(self, board):
        outputs = self.heads(self, self.trunk(board).relu())
        return outputs[::-1] if self.value_first else outputs


def sliced(net, x):
    both = net.wide(x.flatten(1))
    return both[:, :42], both[:, 42].tanh()


def excited(net, x):
    gates = net.gate(x.mean((2, 3))).sigmoid()[:, :, None, None]
    logits, value = net.wide((x * gates.expand_as(x)).flatten(1)).split([42, 1], 1)
    return logits, value.tanh()


def pooled(net, x):
    best = functional.max_pool2d(x, (6, 7)).flatten(1)
    return x[:, 3].flatten(1).log_softmax(1), net.value(best).tanh()[:, 0]


def gathered(net, x):
    chances = net.outcomes(functional.avg_pool2d(x, (6, 7)).flatten(1)).softmax(1)
    return x.flatten(1).index_select(1, torch.arange(42) * 13), chances[:, 0] - chances[:, 2]


class Imports(unittest.TestCase):
    def exported(self, module):
        path = Path(self.enterContext(tempfile.TemporaryDirectory()), "net.onnx")
        torch.onnx.export(module.eval(), (torch.rand(2, 8, 6, 7),), path, verbose=False)
        return path

    def test_ordinary_heads_come_in_either_order(self):
        torch.manual_seed(1)
        for number, heads in enumerate((sliced, excited, pooled, gathered)):
            with self.subTest(heads.__name__):
                module = Net(heads, value_first=number % 2)
                model = ludus.Model.load(self.exported(module), CONNECT4)
                module.value_first = False
                self.assertLess(largest_difference(model, module), 1e-4)

    def test_a_refusal_names_its_cause(self):
        path = self.exported(Net(lambda net, x: (net.wide(x.flatten(1)), sliced(net, x)[1])))
        with self.assertRaisesRegex(ValueError, "its policy has 43 logits, .* has 42"):
            ludus.Model.load(path, CONNECT4)
        path.with_suffix(".onnx.data").unlink()
        with self.assertRaisesRegex(ValueError, "its weights are in 'net.onnx.data'"):
            ludus.Model.load(path, CONNECT4)
