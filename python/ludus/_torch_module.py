"""Compiles Ludus's LibTorch module for the installed PyTorch, once, and keeps it in a cache.

The public functions here are those of `TorchSource` in core/train/torch_source.h.
"""

import fcntl
import functools
import hashlib
import importlib
import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from . import _ludus
from ._pytorch import Missing, PyTorch

SOURCE = Path(__file__).parent / "source"
PROGRESS_SECONDS = 10


def version() -> str:
    return PyTorch.find().version


def cuda_support() -> tuple[int, str]:
    torch = PyTorch.find()
    try:
        torch.cuda_includes()
    except Missing as missing:
        return 0, str(missing)
    assert torch.cuda is not None
    return 1000 * torch.cuda[0] + 10 * torch.cuda[1], ""


def prepare() -> Path:
    outcome = _try_once()
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def import_and_prepare() -> Path:
    """Only PyTorch itself knows which of NVIDIA's libraries to load, and in what order."""
    file = prepare()
    importlib.import_module("torch")
    return file


@functools.cache
def _try_once() -> Path | ChildProcessError:
    """A process may ask many times, and a compiler that has failed would fail again."""
    try:
        return _Module(PyTorch.find()).cached()
    except ChildProcessError as failure:
        return failure


class _Module:
    def __init__(self, torch: PyTorch) -> None:
        self.torch = torch
        try:
            self.cuda_includes = torch.cuda_includes()
        except Missing:
            self.cuda_includes = []
        home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        self.file = Path(home, "ludus/modules", self._name(), "libludus_torch.so").absolute()

    def cached(self) -> Path:
        if self.file.exists():
            return self.file
        compiler = _compiler()
        try:
            self.file.parent.mkdir(parents=True, exist_ok=True)
            lock = self.file.with_name("lock").open("w")
        except OSError as error:
            cause = f"cannot write {error.filename}: {error.strerror}"
            raise Missing(f"{cause}; set XDG_CACHE_HOME to a folder for Ludus's cache") from error
        with lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                _tell("Waiting for another process, which is compiling Ludus's PyTorch module.")
                fcntl.flock(lock, fcntl.LOCK_EX)
            if not self.file.exists():
                self._compile(compiler)
        return self.file

    def _name(self) -> str:
        """It changes with all that goes into the module, and not with where any of that is."""
        digest = hashlib.sha256(f"{self.torch.commit} {self.torch.cuda}".encode())
        for file in [Path(__file__), *sorted(SOURCE.rglob("*.*"))]:
            digest.update(file.read_bytes())
        kind = "cuda" if self.cuda_includes else "cpu"
        return f"torch-{self.torch.version}-{kind}-{digest.hexdigest()[:16]}"

    def _compile(self, compiler: list[str]) -> None:
        _tell(f"Compiling Ludus's module for PyTorch {self.torch.version}. This happens once.")
        # A compiler can outlive a process that was killed, so each has an output of its own.
        partial = self.file.with_suffix(f".{os.getpid()}.partial")
        log = self.file.with_name("compiler.log")
        try:
            status = _run_with_progress([*compiler, *self._arguments(), "-o", str(partial)], log)
            if status != 0:
                raise ChildProcessError(
                    f"{compiler[0]} ended with status {status} while it compiled Ludus's PyTorch "
                    f"module, which takes g++ 11 or later and 2 GB of memory; see {log}"
                )
            with partial.open("rb") as file:
                os.fsync(file.fileno())
            partial.replace(self.file)
        finally:
            partial.unlink(missing_ok=True)

    def _arguments(self) -> list[str]:
        """All the sources make one unit, because reading PyTorch's headers is most of the work."""
        folder = SOURCE / "core/train/torch"
        sources = sorted(folder.glob("*.cc"))
        libraries = ["torch_cpu", "c10"]
        if self.cuda_includes:
            sources[sources.index(folder / "no_gpu.cc")] = folder / "cuda/gpu.cc"
            libraries += ["torch_cuda", "c10_cuda"]
        arguments = ["-std=c++20", "-O2", "-DNDEBUG", "-fPIC", "-fopenmp", "-shared", f"-I{SOURCE}"]
        for include in [self.torch.folder / "include", *self.cuda_includes]:
            # Naming the compiler's own folder would change the order in which it searches them.
            if include != Path("/usr/include"):
                arguments += ["-isystem", str(include)]
        for source in sources:
            arguments += ["-include", str(source)]
        # CUDA's runtime and NCCL are reached through torch_cuda, which has the right ones.
        arguments += ["-x", "c++", os.devnull, "-x", "none", "-Wl,--no-as-needed"]
        arguments += [str(self.torch.folder / f"lib/lib{name}.so") for name in libraries]
        return [*arguments, _ludus.__file__]


def _compiler() -> list[str]:
    named = shlex.split(os.environ.get("CXX", ""))
    for words in [named] if named else [["g++"], ["c++"]]:
        if shutil.which(words[0]):
            return words
    if named:
        raise Missing(f"CXX names {named[0]}, which is not installed; install g++ 11 or later")
    raise Missing(
        "training and GPUs need a C++ compiler, once: install g++ 11 or later, as with "
        "apt-get install g++ or conda install -c conda-forge gxx"
    )


def _run_with_progress(command: list[str], log: Path) -> int:
    def unblock_signals() -> None:
        """A role blocks those that stop it, and Ctrl-C must still end its compiler."""
        signal.pthread_sigmask(signal.SIG_SETMASK, [])

    with log.open("w") as output:
        print(shlex.join(command), file=output, flush=True)
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            preexec_fn=unblock_signals,  # noqa: PLW1509 (it takes no lock)
        )
    seconds = 0
    while True:
        try:
            return process.wait(PROGRESS_SECONDS)
        except subprocess.TimeoutExpired:
            seconds += PROGRESS_SECONDS
            _tell(f"  {seconds} s; it takes up to a minute or two")


def _tell(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
