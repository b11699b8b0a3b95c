"""A run on a real cluster, in a namespace of its own, made by following docs/kubernetes.md."""

import contextlib
import json
import os
import re
import secrets
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

import yaml
from clients import Player
from cluster import eventually
from manifests import QUICK, ROOT, blocks_of_manual
from tunnel import Tunnel

CONTEXT, IMAGE = os.environ["TEST_CONTEXT"], os.environ["TEST_IMAGE"]
ON_OWN_NODE = os.environ.get("TEST_OWN_NODE") == "true"


class Run(contextlib.ExitStack):
    def __init__(self, overlay):
        super().__init__()
        self.namespace = f"ludus-test-{secrets.token_hex(3)}"
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        shutil.copytree(ROOT / "deploy", self.folder / "deploy")
        (self.folder / "my-run").mkdir()
        kustomization, overrides = self.blocks("Describe your run")
        self.kustomization = yaml.safe_load(kustomization.replace("monitoring]", f"{overlay}]"))
        if overlay == "monitoring" and ON_OWN_NODE:
            self.kustomization["replicas"] = [{"name": "grafana", "count": 0}]
        # The manual's one override is among the quick settings too.
        self.overrides = QUICK.read_text().replace("visits = 16", overrides.split(".")[1].strip())

    def blocks(self, heading):
        """The code under that heading, for this run's namespace and image."""
        name, tag = IMAGE.rsplit(":", 1)
        for block in blocks_of_manual(heading):
            block = re.sub(r"(-n |namespace:? |gateway\.)ludus\b", rf"\g<1>{self.namespace}", block)
            block = block.replace("REGISTRY/ludus:1", IMAGE).replace("REGISTRY/ludus", name)
            yield block.replace('newTag: "1"', f'newTag: "{tag}"')

    def script(self, block):
        """It reaches only the given cluster, and runs the checkout's Ludus in place of Docker."""
        return [
            "bash",
            "-euc",
            f"""kubectl() {{ command kubectl --context {shlex.quote(CONTEXT)} "$@"; }}
            docker() {{ shift 7; {shlex.quote(str(ROOT / "build/ludus"))} "$@"; }}
            {block}""",
        ]

    def follow(self, heading, block=0):
        """Carries out the manual's commands, and returns what they print."""
        (self.folder / "my-run/kustomization.yaml").write_text(yaml.dump(self.kustomization))
        (self.folder / "my-run/overrides.toml").write_text(self.overrides)
        script = self.script(list(self.blocks(heading))[block])
        return subprocess.check_output(script, cwd=self.folder, text=True, timeout=900)

    def start(self):
        self.follow("Make the keys")
        self.callback(self.remove)
        self.push(self.show_logs)
        self.follow("Start it")
        self.kubectl("create", "-f", "-", input=self.client_pod())

    def client_pod(self):
        """The tunnels end in this pod, so that calls take the way of any client in the cluster."""
        container = {"name": "client", "image": IMAGE, "command": ["sleep", "infinity"]}
        spec = {"containers": [container], "terminationGracePeriodSeconds": 0}
        return yaml.dump(
            {"apiVersion": "v1", "kind": "Pod", "metadata": {"name": "client"}, "spec": spec}
        )

    def remove(self):
        self.kubectl("delete", "deployments,statefulsets", "--all")
        self.kubectl("delete", "pods", "--all", "--grace-period=1", "--wait=false")
        self.kubectl(
            "delete", "namespace", self.namespace, "--wait=false", stderr=subprocess.STDOUT
        )

    def command(self, *words):
        return ["kubectl", "--context", CONTEXT, "-n", self.namespace, *words]

    def kubectl(self, *words, text=True, **options):
        return subprocess.check_output(self.command(*words), text=text, timeout=900, **options)

    def background(self, command, **options):
        process = self.enter_context(subprocess.Popen(command, start_new_session=True, **options))
        self.callback(lambda: process.poll() is None and os.killpg(process.pid, 15))
        return process

    def pods(self, role=None):
        label = f"app.kubernetes.io/name={role}" if role else "app.kubernetes.io/part-of=ludus"
        return json.loads(self.kubectl("get", "pods", "-l", label, "-o", "json"))["items"]

    def status(self):
        """As an operator gets it; nothing while the learner or Redis is away."""
        remote = ("--redis=redis:6379", "--run=ludus", "--json")
        command = self.command("exec", "learner-0", "--", "ludus", "status", *remote)
        return json.loads(subprocess.run(command, capture_output=True, check=False).stdout or "{}")

    def await_more(self, count):
        before = eventually(self.status, "a status")[count]
        eventually(lambda: self.status().get(count, 0) > before, f"more {count}")

    def secret(self, name):
        return (self.folder / "keys" / name).read_bytes()

    @property
    def gateway(self):
        return f"gateway.{self.namespace}.svc.cluster.local"

    def tunnel(self, port):
        """A loopback address that leads to the gateway's Service."""
        self.kubectl("wait", "--for=condition=Ready", "pod/client", "--timeout=10m")
        in_client = self.command("exec", "-i", "client", "--")
        return self.enter_context(Tunnel(in_client, self.gateway, port)).address

    def player(self):
        return Player(self, self.tunnel(50051), self.gateway)

    def show_logs(self, failure, *_):
        if failure:
            subprocess.run(self.command("get", "pods,events"), check=False)
            logs = ("logs", "--prefix", "--tail=15", "-l", "app.kubernetes.io/name")
            subprocess.run(self.command(*logs, "--max-log-requests=20"), check=False)
