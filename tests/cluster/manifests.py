"""Renders the manifests with Kustomize."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
OVERLAYS = ROOT / "deploy/kubernetes/overlays"
QUICK = Path(__file__).with_name("quick.toml")


def blocks_of_manual(heading):
    """The code blocks under a heading of docs/kubernetes.md."""
    section = (ROOT / "docs/kubernetes.md").read_text().split(f"\n## {heading}\n")[1]
    return re.findall(r"```\w+\n(.*?)```", section.split("\n## ")[0], re.DOTALL)


def build(folder):
    return subprocess.check_output(["kustomize", "build", folder], text=True)


def render(overlay, preset=None, **replicas):
    """An overlay as it is, or under a user's own with a preset file and other replica counts."""
    with tempfile.TemporaryDirectory() as folder:
        own = {
            "resources": [os.path.relpath(OVERLAYS / overlay, folder)],
            "replicas": [{"name": name, "count": count} for name, count in replicas.items()],
        }
        if preset:
            shutil.copy(preset, folder)
            setting = f"PRESET=/presets/{preset.name}"
            own["configMapGenerator"] = [
                {"name": "settings", "behavior": "merge", "literals": [setting]},
                {"name": "presets", "behavior": "merge", "files": [preset.name]},
            ]
        Path(folder, "kustomization.yaml").write_text(yaml.dump(own))
        return list(yaml.safe_load_all(build(folder)))
