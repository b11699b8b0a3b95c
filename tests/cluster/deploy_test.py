"""What is in deploy/ is valid, and starts a run."""

import random
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import kubernetes_validate
import yaml
from clients import Player, status_of
from cluster import Cluster, eventually
from manifests import OVERLAYS, QUICK, ROOT, build, render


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

    def test_the_cpu_overlay_promotes_serves_and_stops_cleanly(self):
        with Cluster(render("cpu")) as cluster:
            for pod in cluster.pods.values():
                eventually(pod.passes_probes, f"the probes of {pod.name}")
            player = Player(cluster)
            eventually(lambda: player.ask().model.step > 0, "a promoted model to be served")
            self.assertIn(player.ask().move, list("1234567"))
            self.assertGreater(status_of(cluster)["promotions"], 0)
            for name in sorted(cluster.pods):
                self.assertEqual(cluster[name].delete(), 0, name)
            logs = "".join(pod.log() for pod in cluster.pods.values())
            for secret in cluster.keys.iterdir():
                self.assertNotIn(secret.read_text(), logs, secret.name)

    def test_the_replay_overlay_learns_from_a_volume_and_stays_up(self):
        folder, rng = Path(self.enterContext(tempfile.TemporaryDirectory())), random.Random(1)
        games = {"".join(rng.choices("1234567", k=6)) for _ in range(500)}
        (folder / "games.txt").write_text("\n".join(games))
        preset = folder / "records.toml"
        preset.write_text(
            QUICK.read_text().replace("batch = 32", "batch = 32, epochs = 1") + "records.share = 1"
        )
        with Cluster(render("replay", preset), {"records": folder / "games.txt"}) as cluster:
            learner = cluster["learner-0"]
            eventually(lambda: "has ended" in status_of(cluster).get("activity", ""), "the end")
            self.assertEqual(status_of(cluster)["games"], len(games))
            self.assertTrue(learner.passes_probes())
            self.assertEqual(learner.log().count("training ends"), 1)
