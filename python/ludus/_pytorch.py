"""What the installed PyTorch is, and where its headers are. Finding out does not import it."""

import importlib.util
import os
import re
import runpy
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

OLDEST = (2, 11)
# PyTorch's packages have the first two. The others are in a CUDA toolkit, or in two more packages.
CUDA_HEADERS = ("cuda_runtime_api.h", "nccl.h", "crt/host_defines.h", "nv/target")


class Missing(RuntimeError):
    """Its one line says what to install."""


@dataclass(frozen=True)
class PyTorch:
    folder: Path
    version: str
    commit: str
    cuda: tuple[int, int] | None

    @staticmethod
    def find() -> "PyTorch":
        advice = "pip install 'torch>={}.{}'".format(*OLDEST)
        spec = importlib.util.find_spec("torch")
        if spec is None or spec.origin is None:
            raise Missing(f"PyTorch is not installed, and training and GPUs need it: {advice}")
        folder = Path(spec.origin).parent
        facts = runpy.run_path(str(folder / "version.py"))
        version = facts["__version__"]
        if _major_and_minor(version) < OLDEST:
            raise Missing(f"PyTorch {version} is too old for training and GPUs: {advice}")
        cuda = _major_and_minor(facts["cuda"]) if facts["cuda"] else None
        return PyTorch(folder, version, facts["git_version"], cuda)

    def cuda_includes(self) -> list[Path]:
        """The folders that have the headers for GPUs. Raises Missing if there can be no GPU."""
        if self.cuda is None:
            raise Missing(f"PyTorch {self.version} has no CUDA; install a build that has")
        candidates = self._include_folders()
        found: list[Path] = []
        for header in CUDA_HEADERS:
            folders = [folder for folder in candidates if (folder / header).exists()]
            if not folders:
                raise Missing(f"CUDA's header {header} is missing: {_advice(header, self.cuda)}")
            found.append(folders[0])
        return sorted(set(found), key=candidates.index)

    def _include_folders(self) -> list[Path]:
        """NVIDIA's Python packages come first, because PyTorch was built with those versions."""
        sites = [self.folder.parent, *map(Path, filter(None, sys.path))]
        folders = [each for site in sites for each in sorted(site.glob("nvidia/*/include"))]
        toolkits = [os.environ.get("CUDA_HOME"), os.environ.get("CUDA_PATH")]
        if nvcc := shutil.which("nvcc"):
            toolkits.append(str(Path(nvcc).resolve().parents[1]))
        for root in map(Path, filter(None, [*toolkits, sys.prefix, "/usr/local/cuda", "/usr"])):
            folders += [root / "include", *root.glob("targets/*/include")]
        # CUDA 13 moved some of its headers into cccl.
        return [each for folder in folders for each in (folder, folder / "cccl")]


def _major_and_minor(version: str) -> tuple[int, int]:
    major, minor = re.findall(r"\d+", version)[:2]
    return int(major), int(minor)


def _advice(header: str, cuda: tuple[int, int]) -> str:
    major, minor = cuda
    if header == "nccl.h":
        return f"pip install nvidia-nccl-cu{major}"
    parts = "cudart,crt,cccl" if major >= 13 else "cudart,nvcc,cccl"
    return f"pip install 'cuda-toolkit[{parts}]=={major}.{minor}.*', or set CUDA_HOME to a toolkit"
