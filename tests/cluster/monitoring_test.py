"""A real Prometheus scrapes a real run, and answers every dashboard's queries."""

import json
import math
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from urllib.parse import urlencode

import yaml
from clients import Player
from cluster import Cluster, eventually, isolate, repeating
from manifests import QUICK, ROOT, render
from pod import fetch

MONITORING = ROOT / "deploy/monitoring"


def dashboard_queries():
    for path in (MONITORING / "grafana/dashboards").glob("*.json"):
        for panel in json.loads(path.read_text())["panels"]:
            for target in panel["targets"]:
                yield target["expr"].replace("$run", "ludus").replace("$__rate_interval", "1m")


def metrics_in_alerts():
    (group,) = yaml.safe_load((MONITORING / "prometheus/alerts.yml").read_text())["groups"]
    return {name for rule in group["rules"] for name in re.findall(r"ludus_\w+", rule["expr"])}


def values(address, query):
    try:
        answer = json.loads(fetch(f"http://{address}/api/v1/query?{urlencode({'query': query})}"))
    except OSError:
        return []
    numbers = (float(each["value"][1]) for each in answer["data"]["result"])
    return list(filter(math.isfinite, numbers))


class Monitoring(unittest.TestCase):
    def test_alerts_fire_when_they_should(self):
        cases = Path(__file__).with_name("alerts_test.yml")
        subprocess.run(["promtool", "test", "rules", cases], check=True)

    def test_every_query_returns_numbers(self):
        queries = [*dashboard_queries(), *metrics_in_alerts()]
        self.assertGreater(len(queries), 40)
        with Cluster(render("monitoring", QUICK)) as cluster:
            player, prometheus = Player(cluster), f"{cluster['prometheus-0'].address}:9090"
            with repeating(lambda: (player.ask(), player.ask("9")), 0.2):
                for query in queries:
                    eventually(lambda query=query: values(prometheus, query), query)
            self.assertEqual(values(prometheus, "up"), [1] * (len(cluster.pods) - 2))
            self.assertTrue(cluster["prometheus-0"].passes_probes())

    def start(self, *command):
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(process.wait)
        self.addCleanup(process.terminate)

    def test_it_runs_beside_ludus_train(self):
        isolate()
        run = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.start(ROOT / "build/ludus", "train", QUICK, "--dir", run)
        eventually((run / "targets.json").exists, "the targets")
        self.start(ROOT / "scripts/monitor", run)
        eventually(lambda: values("127.0.0.1:9190", 'up{run="quick"}') == [1] * 4, "four roles")
