"""Board games, their records, networks and search. docs/python.md is the guide.

`ludus.torch` and `ludus.pettingzoo` need those packages, and are imported separately.
"""

import importlib

from ._ludus import (
    Analysis,
    Candidate,
    Game,
    InputError,
    MatchResult,
    Model,
    Player,
    Prediction,
    Reader,
    Record,
    State,
    VectorGame,
    history,
    match,
    read,
    self_play,
)

# The command starts here too. It must start quickly, and before any thread does, as NumPy's would.
# So the rest is imported when it is first used, and even `typing` is left out.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from .client import Client, ServiceError
    from .dataset import Batches, Dataset

    __version__: str
else:
    _MODULES = {
        "Batches": ".dataset",
        "Client": ".client",
        "Dataset": ".dataset",
        "ServiceError": ".client",
    }

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return importlib.import_module("importlib.metadata").version("ludus")
        if name not in _MODULES:
            raise AttributeError(f"module 'ludus' has no attribute {name!r}")
        return getattr(importlib.import_module(_MODULES[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Analysis",
    "Batches",
    "Candidate",
    "Client",
    "Dataset",
    "Game",
    "InputError",
    "MatchResult",
    "Model",
    "Player",
    "Prediction",
    "Reader",
    "Record",
    "ServiceError",
    "State",
    "VectorGame",
    "history",
    "match",
    "read",
    "self_play",
]
