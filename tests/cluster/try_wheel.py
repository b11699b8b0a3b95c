"""Does what the user of a rented machine would, in a fresh Debian 13 under FOLDER. It needs root.

That system has only Python, a compiler and git. As a user who is not root, it installs PyTorch and
the wheel, or with --git the last commit, and then trains, resumes, serves and plays.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from roots import SOURCE, bootstrap, call
from try_release import PLAY_AND_SERVE, TRAIN

USE = f"""
ludus doctor
ludus {TRAIN}
ludus {TRAIN}
grep 'resuming at step [1-9]' runs/connect4/logs/learner.log
ludus selftest
{PLAY_AND_SERVE}
"""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--git", action="store_true")
    parser.add_argument("--torch", default="2.11.0")
    arguments = parser.parse_args()
    root = bootstrap("trixie", arguments.folder.resolve())
    packages = "ca-certificates", "g++", "git", "python3-venv"
    root.run("apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages)
    root.run("sh", "-c", "rm -rf /ludus* /home/user/runs; install -d -o nobody /home/user")
    if arguments.git:
        call("git", "clone", "--quiet", "--bare", SOURCE, root.inside("ludus.git"))
        root.run("chown", "-R", "nobody", "/ludus.git")
        ludus = "git+file:///ludus.git"
    else:
        call("cp", *SOURCE.glob("build/wheel/*.whl"), root.folder)
        ludus = "/ludus-*.whl"
    install = f"""
        python3 -m venv venv && . venv/bin/activate
        pip uninstall --quiet --yes ludus
        pip install --quiet --no-cache-dir torch=={arguments.torch} {ludus}
    """
    user = replace(root, workdir="/home/user", user="nobody:nogroup")
    user.run("HOME=/home/user", "bash", "-exc", install + USE)


if __name__ == "__main__":
    main()
