"""What is in deploy/ is valid, and agrees with the manual."""

import re
import shutil
import subprocess
import tempfile
import tomllib
import unittest
from pathlib import Path

import kubernetes_validate
import yaml
from manifests import OVERLAYS, ROOT, blocks_of_manual, build, render


def cores_requested(objects):
    scaled = {
        each["metadata"]["name"]: each["spec"] for each in objects if "scaler" in each["kind"]
    }
    total = 0
    for each in objects:
        if each["kind"] in ("Deployment", "StatefulSet"):
            least = scaled.get(each["metadata"]["name"], {}).get("minReplicas", 1)
            cpu = each["spec"]["template"]["spec"]["containers"][0]["resources"]["requests"]["cpu"]
            cores = float(cpu[:-1]) / 1000 if cpu.endswith("m") else float(cpu)
            total += each["spec"].get("replicas", least) * cores
    return total


class Deploy(unittest.TestCase):
    def test_every_overlay_passes_strict_validation(self):
        for overlay in OVERLAYS.iterdir():
            for each in yaml.safe_load_all(build(overlay)):
                with self.subTest(overlay=overlay.name, name=each["metadata"]["name"]):
                    kubernetes_validate.validate(each, "1.34", strict=True)

    def test_the_manuals_grafana_is_on_loopback_without_a_login(self):
        manual = (ROOT / "docs/monitoring.md").read_text()
        [command] = re.findall(r"```sh\n(.*?grafana server)", manual, re.DOTALL)
        self.assertIn("GF_SERVER_HTTP_ADDR=127.0.0.1", command)
        self.assertIn("GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION=true", command)

    def test_the_dockerfile_passes_hadolint(self):
        subprocess.run(["hadolint", ROOT / "deploy/Dockerfile"], check=True)

    def test_the_manual_gives_the_cores_that_each_overlay_requests(self):
        manual = (ROOT / "docs/kubernetes.md").read_text()
        for overlay in OVERLAYS.iterdir():
            stated = re.search(rf"^\| `{overlay.name}` \|.*\| ([\d.]+) \|$", manual, re.MULTILINE)
            self.assertAlmostEqual(cores_requested(render(overlay.name)), float(stated[1]))

    def test_every_component_joins_the_manuals_run_in_its_namespace(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(ROOT / "deploy", folder / "deploy")
        text, overrides = blocks_of_manual("Describe your run")
        own = yaml.safe_load(text.replace("overlays/monitoring", "overlays/cpu"))
        components = [*(folder / "deploy/kubernetes/components").iterdir()]
        own["components"] = [f"../{each.relative_to(folder)}" for each in sorted(components)]
        own["components"].append("../deploy/monitoring")
        (folder / "my-run").mkdir()
        (folder / "my-run/kustomization.yaml").write_text(yaml.dump(own))
        (folder / "my-run/overrides.toml").write_text(overrides)
        objects = list(yaml.safe_load_all(build(folder / "my-run")))
        self.assertEqual({each["metadata"]["namespace"] for each in objects}, {"ludus"})
        self.assertIn("connect4", [each.get("data", {}).get("PRESET") for each in objects])

    def test_an_experiment_gives_each_run_a_namespace_its_settings_and_its_time(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "wider.toml").write_text(
            'preset = "go9"\ntime = "5m"\n[variants.usual]\n[variants.Wide]\nnetwork.filters = 96'
        )
        command = ROOT / "build/ludus", "experiment", "wider.toml", "--kubernetes", OVERLAYS / "cpu"
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        objects = list(yaml.safe_load_all(build(folder / "experiments/wider/Wide-2")))
        for each in objects:
            kubernetes_validate.validate(each, "1.34", strict=True)
        self.assertEqual({each["metadata"].get("namespace") for each in objects}, {"ludus-wide-2"})
        data = {key: text for each in objects for key, text in each.get("data", {}).items()}
        preset = tomllib.loads(data[Path(data["PRESET"]).name])
        self.assertEqual((preset["seed"], preset["network"]["filters"]), (2, 96))
        named = {(each["kind"], each["metadata"]["name"]): each for each in objects}
        [learner] = named["StatefulSet", "learner"]["spec"]["template"]["spec"]["containers"]
        self.assertIn("--for=5m", learner["args"])

    def test_a_gpu_actor_is_replaced_without_a_spare_gpu(self):
        named = {(each["kind"], each["metadata"]["name"]): each for each in render("gpu")}
        strategy = named["Deployment", "actor"]["spec"]["strategy"]
        self.assertEqual(strategy["rollingUpdate"]["maxSurge"], 0)
