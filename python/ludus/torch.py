"""Models as PyTorch modules, and back."""

import copy
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from ._ludus import Game, Model

Layer = dict[str, Any]

ACTIVATIONS: dict[str, type[nn.Module]] = {
    "relu": nn.ReLU,
    "sigmoid": nn.Sigmoid,
    "silu": nn.SiLU,
    "mish": nn.Mish,
    "gelu": nn.GELU,
}
# For each operation, the endings of its tensors' names in a model and their names in its module.
TENSORS = {
    "conv": {".weight": "weight", ".bias": "bias"},
    "dense": {".weight": "weight", ".bias": "bias"},
    "norm": {
        ".scale": "weight",
        ".bias": "bias",
        ".mean": "running_mean",
        ".variance": "running_var",
    },
    "layer-norm": {".scale": "weight", ".bias": "bias"},
    "gru": {f".{n}": f"{n}_l0" for n in ("weight_ih", "weight_hh", "bias_ih", "bias_hh")},
}


def _module_for(layer: Layer, source: tuple[int, int, int]) -> nn.Module:
    rows, columns, inputs = source
    outputs, kernel = layer["shape"][2], layer["kernel"]
    match layer["op"]:
        case "conv":
            return nn.Conv2d(inputs, outputs, kernel, padding=kernel // 2, bias=layer["bias"])
        case "dense":
            return nn.Linear(rows * columns * inputs, outputs, bias=layer["bias"])
        case "norm":
            return nn.BatchNorm2d(outputs)
        case "gru":
            return nn.GRU(inputs, outputs, batch_first=True)
        case "layer-norm":
            return nn.LayerNorm(outputs)
        case "dropout":
            return nn.Dropout(layer["dropout"])
    return ACTIVATIONS.get(layer["op"], nn.Identity)()


def _flat(board: Tensor) -> Tensor:
    return board.permute(0, 2, 3, 1).flatten(1)


def _as_board(given: Tensor) -> Tensor:
    """Inside a module every tensor is a board, even a vector or a sequence."""
    if given.dim() == 2:
        return given[:, :, None, None]
    return given.transpose(1, 2)[..., None] if given.dim() == 3 else given


def _apply(op: str, module: nn.Module, sources: list[Tensor]) -> Tensor:
    first = sources[0]
    match op:
        case "add":
            return first + sources[1]
        case "multiply":
            return first * sources[1]
        case "mean":
            return first.mean((2, 3), keepdim=True)
        case "max":
            return first.amax((2, 3), keepdim=True)
        case "concat":
            return _as_board(torch.cat([_flat(source) for source in sources], 1))
        case "dense":
            return _as_board(module(_flat(first)))
        case "layer-norm":
            return torch.movedim(module(first.movedim(1, 3)), 3, 1)
        case "gru":
            return _as_board(module(first.flatten(2).transpose(1, 2))[1][0])
    result: Tensor = module(first)
    return result


class ModelModule(nn.Module):
    """A model's graph. It takes each of the encoding's inputs, and returns logits and values."""

    def __init__(self, model: Model) -> None:
        super().__init__()
        self.model, self._layers, self._heads = model, model.layers, model.heads
        self.layers = nn.ModuleList(
            _module_for(layer, self._layers[(layer["sources"] or [0])[0]]["shape"])
            for layer in self._layers
        )
        weights = model.weights
        with torch.no_grad():
            for name, tensor in self.tensors().items():
                tensor.copy_(torch.from_numpy(weights[name]))

    def tensors(self) -> dict[str, Tensor]:
        """Its parameters and statistics, under the names that the model has for them."""
        return {
            layer["tensors"] + ending: getattr(module, name)
            for layer, module in zip(self._layers, self.layers, strict=True)
            for ending, name in TENSORS.get(layer["op"], {}).items()
            if getattr(module, name) is not None
        }

    def heads(self, *inputs: Tensor) -> dict[str, Tensor]:
        """Every head's output, before any tanh or softmax."""
        values, given = list[Tensor](), iter(inputs)
        for layer, module in zip(self._layers, self.layers, strict=True):
            sources = [values[index] for index in layer["sources"]]
            values.append(
                _apply(layer["op"], module, sources) if sources else _as_board(next(given))
            )
        return {
            kind: torch.cat([_flat(values[index]) for index in indices], 1)
            for kind, indices in self._heads.items()
            if indices
        }

    def forward(self, *inputs: Tensor) -> tuple[Tensor, Tensor]:
        heads = self.heads(*inputs)
        if heads["value"].shape[1] == 1:
            return heads["policy"], heads["value"][:, 0].tanh()
        chances = heads["value"].softmax(1)
        return heads["policy"], chances[:, 0] - chances[:, 2]


def to_module(model: Model) -> ModelModule:
    """A module with the model's outputs, in evaluation mode."""
    module = ModelModule(model)
    module.eval()
    return module


def from_module(module: nn.Module, game: Game | None = None, encoding: str = "") -> Model:
    """A model with the module's outputs.

    A module of your own needs its `game`. It must take the encoding's inputs, and return the
    policy's logits and a value that ends in tanh. It goes through ONNX, so it may use only the
    operations that `ludus import` takes.
    """
    if isinstance(module, ModelModule):
        tensors = module.tensors().items()
        return module.model.with_weights({n: t.detach().float().cpu().numpy() for n, t in tensors})
    if game is None:
        raise ValueError("say which game the module is for")
    one = game.start().encode(encoding).values()
    inputs = tuple(torch.from_numpy(np.stack([array, array])).contiguous() for array in one)
    exported = torch.onnx.export(copy.deepcopy(module).cpu().eval(), inputs, verbose=False)
    assert exported is not None
    exported.model.metadata_props["encoding"] = encoding or game.encodings[0]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "module.onnx")
        exported.save(path, external_data=False)
        return Model.load(path, game)


def policy_loss(logits: Tensor, batch: Mapping[str, Any]) -> Tensor:
    """The learner's loss for a batch of a `Dataset`: the cross-entropy over the legal moves.

    A move's logit is the sum of those at its slots, as it is in a search.
    """
    slots = torch.as_tensor(batch["move_slots"], device=logits.device).long()
    targets = torch.as_tensor(batch["move_policy"], device=logits.device)
    parts = logits.gather(1, slots.clamp(min=0).flatten(1)).view(slots.shape)
    is_move = slots[..., 0] >= 0
    sums = (parts * (slots >= 0)).sum(2).masked_fill(~is_move, -torch.inf)
    return -(targets * sums.log_softmax(1).masked_fill(~is_move, 0)).sum(1).mean()


@contextmanager
def _evaluating(module: nn.Module) -> Iterator[None]:
    training = [part for part in module.modules() if part.training]
    if training:
        module.eval()
    try:
        yield
    finally:
        for part in training:
            part.training = True


def as_network(module: nn.Module) -> Callable[..., tuple[NDArray[Any], NDArray[Any]]]:
    """The module as a function for `Player` and `self_play`, on whichever device it is.

    It runs in evaluation mode, and is then put back in the mode that it had.
    """

    def network(*inputs: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        device = next(module.parameters()).device
        with _evaluating(module), torch.inference_mode():
            policy, value = module(*(torch.from_numpy(array).to(device) for array in inputs))
        return policy.float().cpu().numpy(), value.float().cpu().numpy()

    return network
