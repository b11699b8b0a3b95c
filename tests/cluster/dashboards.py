"""The queries of the dashboards and the alerts, and a way to put them to Prometheus."""

import json
import math
import re
from urllib.parse import urlencode

import yaml
from manifests import ROOT
from pod import fetch

MONITORING = ROOT / "deploy/monitoring"


def dashboards():
    return [json.loads(path.read_text()) for path in MONITORING.glob("grafana/dashboards/*.json")]


def dashboard_queries():
    for dashboard in dashboards():
        for panel in dashboard["panels"]:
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
