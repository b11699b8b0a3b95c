"""Board games, their records, networks and search. docs/python.md is the guide.

`ludus.torch` and `ludus.pettingzoo` need those packages, and are imported separately.
"""

from importlib.metadata import version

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
from .client import Client, ServiceError
from .dataset import Batches, Dataset

__version__ = version("ludus")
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
