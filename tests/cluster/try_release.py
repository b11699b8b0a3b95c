"""Does what a stranger would, in fresh Debian roots under FOLDER. It needs root.

In one root it clones the last commit, runs the tests, trains, and makes the package. In another it
installs the package alone, and trains, serves and plays as a user who is not root.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from roots import SOURCE, Root, bootstrap, call

# It starts to learn early, so that a busy machine takes some steps too.
TRAIN = "train connect4 --for 30s --set replay.start_positions=200 2>&1 | grep 'games, step [1-9]'"

PLAY_AND_SERVE = r"""
echo 4 | ludus play --game connect4 | grep 'white plays'
echo e4 | ludus play --game chess | grep 'black plays'
coproc ludus serve runs/connect4 --grpc 127.0.0.1:0 --http 127.0.0.1:0 --json
trap "kill $COPROC_PID" EXIT
read -r announcement <&"${COPROC[0]}"
[[ $announcement =~ http://127.0.0.1:([0-9]+) ]]
exec 3<>"/dev/tcp/127.0.0.1/${BASH_REMATCH[1]}"
body='{"position": {"game": "connect4"}}'
printf 'POST /v1/ChooseMove HTTP/1.1\r\nContent-Length: %s\r\n\r\n%s' ${#body} "$body" >&3
grep -o -m1 '^{"move":"[1-7]"' <&3
"""


def from_source(root, ccache):
    root.run("apt-get", "install", "-y", "-qq", "--no-install-recommends", "git", "ca-certificates")
    call("git", "clone", "--quiet", "--bare", SOURCE, root.inside("ludus.git"))
    root.run("git", "clone", "--quiet", "file:///ludus.git", "/src")
    if ccache:
        root.inside("root/.cache").mkdir(exist_ok=True)
        call("cp", "-a", ccache, root.inside("root/.cache/ccache"))
    clone = replace(root, workdir="/src")
    clone.run("CI=true", "scripts/test")
    clone.run("bash", "-c", f"scripts/run {TRAIN}")
    clone.run("scripts/package")
    return next(clone.inside("build").glob("*.deb"))


def from_package(root, package):
    call("cp", package, root.inside("ludus.deb"))
    root.run("DEBIAN_FRONTEND=noninteractive", "apt-get", "install", "-y", "-qq", "/ludus.deb")
    root.run("install", "--directory", "--owner=nobody", "/empty")
    user = replace(root, workdir="/empty", user="nobody:nogroup")
    user.run("bash", "-exc", f"ludus --version; ludus doctor; ludus {TRAIN}; {PLAY_AND_SERVE}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=["bookworm", "trixie"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--ccache", type=Path, help="a compiler cache to start from")
    arguments = parser.parse_args()
    folder = arguments.folder.resolve()
    folder.mkdir(exist_ok=True)
    bare = bootstrap(arguments.suite, folder / arguments.suite)
    package = from_source(Root(bare.copy_to(folder / "source")), arguments.ccache)
    from_package(Root(bare.copy_to(folder / "package")), package)


if __name__ == "__main__":
    main()
