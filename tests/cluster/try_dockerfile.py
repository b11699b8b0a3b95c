"""usage: try_dockerfile.py cpu|cuda FOLDER

Carries out deploy/Dockerfile's steps without a container engine, in debootstrap roots under FOLDER,
and then trains in the result as the image's user. It needs root and debootstrap.
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# So that a root reaches the same package servers as this machine.
NETWORK_SETTINGS = ["apt/apt.conf.d", "apt/sources.list.d", "hosts", "resolv.conf", "pip.conf"]


def call(*words, **options):
    subprocess.run(list(map(str, words)), check=True, **options)


@dataclass
class Stage:
    root: Path
    path: str = "/usr/sbin:/usr/bin:/sbin:/bin"
    workdir: str = "/"
    user: str = "0"
    entrypoint: tuple = ()

    def inside(self, path):
        return self.root / os.path.join(self.workdir, path).lstrip("/")

    def run(self, *command):
        mounts = 'for d in dev proc sys; do mount --rbind /$d "$0/$d"; done; exec "$@"'
        chroot = ("chroot", f"--userspec={self.user}", self.root)
        clean = ("env", "-i", "-C", self.workdir, f"PATH={self.path}", "HOME=/root")
        call("unshare", "--mount", "sh", "-ec", mounts, self.root, *chroot, *clean, *command)


class Builder:
    def __init__(self, folder):
        self.folder, self.built, self.steps = folder, {}, {}
        for line in (ROOT / "deploy/Dockerfile").read_text().replace("\\\n", "").splitlines():
            if line.startswith("FROM "):
                _, base, _, name = line.split()
                steps = self.steps[name] = [("FROM", base)]
            elif line and not line.startswith("#"):
                steps.append(tuple(line.split(" ", 1)))

    def bootstrap(self):
        root = self.folder / "debian"
        if not root.exists():
            call("debootstrap", "--variant=minbase", "bookworm", root)
            present = [name for name in NETWORK_SETTINGS if Path("/etc", name).exists()]
            call("cp", "-rL", "--parents", *present, root / "etc", cwd="/etc")
            # As in Debian's images, installing a package starts no service.
            (root / "usr/sbin/policy-rc.d").write_text("#!/bin/sh\nexit 101\n")
            (root / "usr/sbin/policy-rc.d").chmod(0o755)
        return Stage(root)

    def stage(self, name):
        if name == "debian:12-slim":
            return self.bootstrap()
        if name not in self.built:
            (_, base), *steps = self.steps[name]
            stage = replace(self.stage(base), root=self.folder / name)
            call("cp", "-aT", self.stage(base).root, stage.root)
            for verb, text in steps:
                print(f"[{name}] {verb} {text}", flush=True)
                self.carry_out(stage, verb, text)
            self.built[name] = stage
        return self.built[name]

    def carry_out(self, stage, verb, text):
        match verb:
            case "RUN":
                stage.run("sh", "-c", text)
            case "COPY":
                self.copy(stage, *shlex.split(text))
            case "WORKDIR":
                stage.workdir = text
                stage.inside(text).mkdir(exist_ok=True)
            case "ENV":
                stage.path = text[5:] if text.startswith("PATH=") else stage.path
            case "USER":
                stage.user = text
            case "ENTRYPOINT":
                stage.entrypoint = tuple(json.loads(text))
            case _:
                raise NotImplementedError(verb)

    def copy(self, stage, *words):
        *sources, target = words
        origin = self.stage(sources.pop(0)[7:]).root if words[0].startswith("--from=") else ROOT
        ignored = {ROOT / name for pattern in self.ignored() for name in ROOT.glob(pattern)}
        stage.inside(target).mkdir(parents=True, exist_ok=True)
        for source in (origin / name.lstrip("/") for name in sources):
            items = set(source.iterdir()) - ignored if source.is_dir() else [source]
            call("cp", "-a", *items, stage.inside(target))

    @staticmethod
    def ignored():
        return (ROOT / ".dockerignore").read_text().split()


def main():
    target, folder = sys.argv[1], Path(sys.argv[2]).resolve()
    folder.mkdir(exist_ok=True)
    image = Builder(folder).stage(target)
    assert image.user != "0"
    image.run(*image.entrypoint, "train", "connect4", "--for", "20s")
    image.run(*image.entrypoint, "analyze", "--game=connect4", "--player=net:runs/connect4")
    shutil.rmtree(image.inside("runs"))


if __name__ == "__main__":
    main()
