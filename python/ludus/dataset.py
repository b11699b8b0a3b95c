"""Positions from records as arrays, made by the learner's own code."""

import os
import secrets
import tempfile
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from ._ludus import InputError, Model, Record, Samples

Batch = dict[str, NDArray[Any]]
Source = str | os.PathLike[str] | Record


class Dataset:
    """The positions of records, record files or run folders, as `model` would be trained on them.

    The games are kept in a temporary file, and only an index is in memory. `held_out` is the share
    of the games to leave out, and with `validation` it holds those instead. With a `td_lambda`
    below 1, the value targets of searched games mix in the searched values.
    """

    def __init__(
        self,
        files: Source | Iterable[Source],
        model: Model,
        *,
        held_out: float = 0,
        validation: bool = False,
        td_lambda: float = 1,
    ) -> None:
        sources = [files] if isinstance(files, str | os.PathLike | Record) else list(files)
        self._source = (sources, model, held_out, validation, td_lambda)
        self._open()

    def _open(self) -> None:
        sources, model, held_out, validation, td_lambda = self._source
        # The file stays open after its name is gone, so nothing is left behind.
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder, "games.log")
            self._samples = Samples(sources, model, log, held_out, validation, td_lambda)

    def __getstate__(self) -> Any:
        return self._source

    def __setstate__(self, source: Any) -> None:
        self._source = source
        self._open()

    def __len__(self) -> int:
        return len(self._samples)

    def __getitem__(self, index: int) -> Batch:
        """One position, in the order of the files and without a symmetry applied."""
        batch = self._slice(range(len(self))[index], 1, None)
        return {name: array[0, ...] for name, array in batch.items()}

    def _slice(self, first: int, count: int, seed: int | None) -> Batch:
        batch: Batch = self._samples.batch(first, min(count, len(self) - first), seed)
        return batch

    def batches(self, size: int, seed: int | None = None) -> "Batches":
        """One epoch in a shuffled order, with random symmetries. Each call without a seed differs."""
        if size < 1:
            raise InputError(f"the size must be at least 1, not {size}")
        return Batches(self, size, secrets.randbits(63) if seed is None else seed)


class Batches:
    """An epoch's batches, of which the last may be smaller. Threads prepare them ahead.

    PyTorch's DataLoader takes it with `batch_size=None`.
    """

    def __init__(self, dataset: Dataset, size: int, seed: int) -> None:
        self._dataset, self._size, self._seed = dataset, size, seed
        self._firsts = range(0, len(dataset), size)

    def __len__(self) -> int:
        return len(self._firsts)

    def __getitem__(self, index: int) -> Batch:
        return self._dataset._slice(self._firsts[index], self._size, self._seed)

    def __iter__(self) -> Iterator[Batch]:
        threads = min(len(os.sched_getaffinity(0)), 8)
        ahead: deque[Future[Batch]] = deque()
        with ThreadPoolExecutor(threads) as pool:
            for index in range(len(self)):
                ahead.append(pool.submit(self.__getitem__, index))
                if len(ahead) > threads:
                    yield ahead.popleft().result()
            while ahead:
                yield ahead.popleft().result()
