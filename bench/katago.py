"""KataGo and its networks, from the package that scripts/install-katago puts in build/katago."""

import json
import os
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from programs import LUDUS, Word

PACKAGE = Path(os.environ.get("KATAGO", Path(__file__).parent.parent / "build/katago"))
NETWORKS = ("b6c96", "b10c128", "b28c512nbt")


def network(name: str, ending: str = "bin.gz") -> Path:
    folders = ("etc/conda/test-files/katago/0/cpp/tests/models/g170*", "var/katago/weights/*")
    for folder in folders:
        for path in PACKAGE.glob(f"{folder}-{name}-*.{ending}"):
            return path
    raise FileNotFoundError(f"{PACKAGE} has no {name}; run scripts/install-katago")


def katago_gtp(model: Path, threads: int = 1, **settings: Word) -> list[Word]:
    """The settings override those of the example config, and may be empty to remove a key."""
    quiet = {"logDir": "", "logAllGTPCommunication": "false", "logSearchInfo": "false"}
    threading = {"numSearchThreads": threads, "numEigenThreadsPerModel": threads}
    overrides = ",".join(f"{key}={value}" for key, value in (quiet | threading | settings).items())
    config = PACKAGE / "var/katago/configs/gtp_example.cfg"
    flags: list[Word] = ["-model", model, "-config", config, "-override-config", overrides]
    return [PACKAGE / "bin/katago", "gtp", *flags]


def analyse(queries: Iterable[dict[str, Any]], options: Sequence[Word]) -> list[Any]:
    """The answers of `ludus analysis`, in the order of the queries."""
    lines = [json.dumps({"id": str(i)} | query) for i, query in enumerate(queries)]
    command = [LUDUS, "analysis", *map(str, options)]
    printed = subprocess.check_output(command, input="\n".join(lines), text=True)
    return sorted(map(json.loads, printed.splitlines()), key=lambda answer: int(answer["id"]))
