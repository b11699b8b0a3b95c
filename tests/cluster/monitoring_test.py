"""The alerts fire when they should, the dashboards are Grafana's, and scripts/monitor works."""

import json
import subprocess
import tempfile
import unittest
from pathlib import Path

from cluster import eventually, isolate, needs_root
from dashboards import dashboards, values
from manifests import QUICK, ROOT

GRAFANA = Path(__file__).with_name("grafana")


def schema_errors(dashboard):
    """Grafana publishes its schema as TypeScript types, so the compiler does the checking."""
    with tempfile.NamedTemporaryFile("w", dir=GRAFANA, prefix="case", suffix=".ts") as case:
        case.write('import type { DashboardJson } from "./schema";\n')
        case.write(f"export const dashboard: DashboardJson = {json.dumps(dashboard, indent=1)};")
        case.flush()
        tsc = [GRAFANA / "node_modules/.bin/tsc", "--noEmit", "--strict", "--skipLibCheck"]
        target = ["--target", "es2022", "--moduleResolution", "bundler", "--module", "es2022"]
        result = subprocess.run([*tsc, *target, case.name], capture_output=True, check=False)
    return (result.stdout + result.stderr).decode() if result.returncode else None


class Monitoring(unittest.TestCase):
    def test_alerts_fire_when_they_should(self):
        cases = Path(__file__).with_name("alerts_test.yml")
        subprocess.run(["promtool", "test", "rules", cases], check=True)

    def test_the_dashboards_fit_grafanas_schema(self):
        self.assertEqual(len(dashboards()), 3)
        for dashboard in dashboards():
            self.assertIsNone(schema_errors(dashboard), dashboard["title"])
        dashboard["panels"][0]["gridPos"]["widht"] = 8
        self.assertIn("widht", schema_errors(dashboard))

    def start(self, *command):
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(process.wait)
        self.addCleanup(process.terminate)

    @needs_root
    def test_it_runs_beside_ludus_train(self):
        isolate()
        run = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.start(ROOT / "build/ludus", "train", QUICK, "--dir", run)
        eventually((run / "targets.json").exists, "the targets")
        self.start(ROOT / "scripts/monitor", run)
        eventually(lambda: values("127.0.0.1:9190", 'up{run="quick"}') == [1] * 4, "four roles")
