"""Lists the other projects' code in a wheel, with the licences that Debian records for it."""

import re
import shutil
import subprocess
from importlib.metadata import distribution
from pathlib import Path

# Their code is inside Ludus's own library or the Redis program, so no file's name shows it.
BUILT_IN = [
    "usr/bin/redis-check-rdb",
    "usr/include/CLI/CLI.hpp",
    "usr/include/archive.h",
    "usr/include/boost/beast.hpp",
    "usr/include/nlohmann/json.hpp",
    "usr/include/zmq.hpp",
]
HEADING = """\
# Other projects' code in this wheel

Each of these is an unchanged build of Debian's or Ubuntu's, and `apt-get source PACKAGE=VERSION`
gives its source. Its licence is in the file PACKAGE beside this one, which may refer to a text in
common-licenses. The wheel also has nanobind, whose licence is in the file of that name. The web page
serves the licences of its own libraries at /licences.txt.

| package | version | its files |
| --- | --- | --- |
"""


def write_notices(wheel: Path, unpacked: Path) -> None:
    """`wheel` is the wheel's folder, and `unpacked` is where scripts/unpack-packages wrote."""
    if not shutil.which("dpkg-query"):
        return
    [metadata] = wheel.glob("*.dist-info")
    folder = metadata / "licenses/bundled"
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    [licence] = [file for file in distribution("nanobind").files or [] if file.name == "LICENSE"]
    (folder / "nanobind").write_text(licence.read_text())
    # auditwheel has put a hash into each library's name.
    names = [re.sub(r"-[0-9a-f]{8}\.", ".", file.name) for file in wheel.glob("ludus.libs/*")]
    files: dict[tuple[str, str], list[str]] = {}
    for name in sorted(names) + BUILT_IN:
        package, version, root = owner_of(name, unpacked)
        files.setdefault((package, version), []).append(Path(name).name)
        shutil.copy(copyright_of(package, root), folder / package)
    rows = [f"| {' | '.join(key)} | {', '.join(files[key])} |\n" for key in sorted(files)]
    (folder / "README.md").write_text(HEADING + "".join(rows))


def owner_of(name: str, unpacked: Path) -> tuple[str, str, Path]:
    """The package that has a file of that name, its version, and the root that it is under."""
    for listing in unpacked.glob("contents/*"):
        if f"/{name}\n" in listing.read_text():
            package, version = listing.name.split("_", 1)
            return package, version, unpacked
    package = query("--search", f"*/{name}").split(":")[0]
    return package, query("--show", "--showformat=${Version}\n", package).split()[0], Path("/")


def copyright_of(package: str, root: Path) -> Path:
    """A package's folder of documents may be a link to that of one which is installed."""
    folder = (root / "usr/share/doc" / package).resolve()
    return (folder if folder.exists() else Path("/usr/share/doc", folder.name)) / "copyright"


def query(*words: str) -> str:
    return subprocess.check_output(["dpkg-query", *words], text=True)
