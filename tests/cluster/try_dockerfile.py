"""usage: try_dockerfile.py cpu|cuda FOLDER

Carries out deploy/Dockerfile's steps without a container engine, in debootstrap roots under FOLDER,
and then trains in the result as the image's user. It needs root.
"""

import json
import shlex
import shutil
import sys
from dataclasses import replace
from pathlib import Path

from roots import SOURCE, bootstrap, call


class Builder:
    def __init__(self, folder):
        self.folder, self.built, self.steps = folder, {}, {}
        for line in (SOURCE / "deploy/Dockerfile").read_text().replace("\\\n", "").splitlines():
            if line.startswith("FROM "):
                _, base, _, name = line.split()
                steps = self.steps[name] = [("FROM", base)]
            elif line and not line.startswith("#"):
                steps.append(tuple(line.split(" ", 1)))

    def stage(self, name):
        if name == "debian:12-slim":
            return bootstrap("bookworm", self.folder / "debian")
        if name not in self.built:
            (_, base), *steps = self.steps[name]
            stage = replace(self.stage(base), folder=self.stage(base).copy_to(self.folder / name))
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
        origin = self.stage(sources.pop(0)[7:]).folder if words[0].startswith("--from=") else SOURCE
        ignored = {SOURCE / name for pattern in self.ignored() for name in SOURCE.glob(pattern)}
        stage.inside(target).mkdir(parents=True, exist_ok=True)
        for source in (origin / name.lstrip("/") for name in sources):
            items = set(source.iterdir()) - ignored if source.is_dir() else [source]
            call("cp", "-a", *items, stage.inside(target))

    @staticmethod
    def ignored():
        return (SOURCE / ".dockerignore").read_text().split()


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
