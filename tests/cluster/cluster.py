"""Runs the manifests' commands in network namespaces, whose links and disks a test can break.

The manifests themselves are tested on real Kubernetes, in tests/kubernetes.
"""

import contextlib
import os
import socket
import subprocess
import tempfile
import threading
import time
import unittest
from pathlib import Path

from clients import Player
from manifests import ROOT
from pod import Pod, ip

BRIDGE = "bridge0"
NETWORK = "10.77.0"
DOMAIN = "ludus.svc.cluster.local"

needs_root = unittest.skipUnless(os.geteuid() == 0, "network namespaces need root")


def eventually(condition, what):
    """Its first true value. It gives up only to end a broken test."""
    deadline = time.monotonic() + 300
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return value


def isolate():
    names = [name for _, name in socket.if_nameindex()]
    assert not any(name.startswith(("eth", "en", "wl")) for name in names), "use test-cluster"
    ip("link", "set", "lo", "up")


@contextlib.contextmanager
def repeating(work, interval):
    """Calls `work` again and again on another thread, and raises here what it raises there."""
    stop, failures = threading.Event(), []

    def loop():
        try:
            while not stop.wait(interval):
                work()
        except Exception as error:  # noqa: BLE001
            failures.append(error)

    thread = threading.Thread(target=loop)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
    if failures:
        raise failures[0]


class Cluster(contextlib.ExitStack):
    """The pods and their volumes. A Service is only a name."""

    def __init__(self, objects):
        super().__init__()
        self.objects = {(each["kind"], each["metadata"]["name"]): each for each in objects}
        self.pods = {}

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.close()
            raise
        return self

    def start(self):
        isolate()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.keys = self.folder / "keys"
        subprocess.check_output([ROOT / "build/ludus", "keys", self.keys, "--host", "gateway"])
        ip("link", "add", BRIDGE, "up", "address", "02:00:00:00:00:01", "type", "bridge")
        self.callback(ip, "link", "delete", BRIDGE)
        ip("address", "add", f"{NETWORK}.1/24", "dev", BRIDGE)
        for (kind, name), workload in self.objects.items():
            if kind in ("Deployment", "StatefulSet"):
                for index in range(workload["spec"].get("replicas", 1)):
                    self.add_pod(f"{name}-{index}", workload["spec"])
        self.serve_names()
        self.push(self.show_logs)
        self.restart_the_dead()
        self.enter_context(repeating(self.restart_the_dead, 0.2))

    def __getitem__(self, name):
        return self.pods[name]

    def secret(self, name):
        return (self.keys / name).read_bytes()

    @property
    def run_folder(self):
        return self["learner-0"].mounts["/data"] / "run"

    def player(self):
        return Player(self, f"{self['gateway-0'].address}:50051", "gateway")

    def add_pod(self, name, spec):
        pod = Pod(name, spec["template"], f"{NETWORK}.{len(self.pods) + 2}", self.folder / name)
        self.pods[name] = pod
        self.callback(pod.network.wait)
        self.callback(pod.network.kill)
        pod.plug_into(BRIDGE)
        for source in pod.container.get("envFrom", []):
            pod.environment |= self.objects["ConfigMap", source["configMapRef"]["name"]]["data"]
        pod.environment |= {each["name"]: each["value"] for each in pod.container.get("env", [])}
        volumes = {each["name"]: each for each in pod.spec["volumes"]}
        for claim in spec.get("volumeClaimTemplates", []):
            volumes[claim["metadata"]["name"]] = {}
        for mount in pod.container["volumeMounts"]:
            folder = pod.folder / mount["name"]
            pod.mounts[mount["mountPath"]] = self.make_volume(volumes[mount["name"]], folder)
        pod.mounts["/etc/resolv.conf"] = self.folder / "resolv.conf"
        self.callback(lambda: pod.process and pod.kill())

    def make_volume(self, volume, folder):
        """Each is a small file system, so that a test can fill it."""
        folder.mkdir(parents=True)
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=1g", "tmpfs", folder], check=True)
        self.callback(subprocess.run, ["umount", folder], check=True)
        for item in volume.get("secret", {}).get("items", []):
            (folder / item["path"]).write_bytes(self.secret(item["key"]))
        if source := volume.get("configMap"):
            for name, text in self.objects["ConfigMap", source["name"]].get("data", {}).items():
                (folder / name).write_text(text)
        return folder

    def names_of(self, pod):
        labels = pod.labels | {"statefulset.kubernetes.io/pod-name": pod.name}
        for (kind, name), service in self.objects.items():
            if kind == "Service" and service["spec"]["selector"].items() <= labels.items():
                yield name

    def serve_names(self):
        (self.folder / "resolv.conf").write_text(
            f"nameserver {NETWORK}.1\nsearch {DOMAIN}\noptions ndots:5\n"
        )
        records = [
            f"--host-record={name}.{DOMAIN},{pod.address}"
            for pod in self.pods.values()
            for name in self.names_of(pod)
        ]
        alone = ["--conf-file=/dev/null", "--no-resolv", "--no-hosts", "--local=//", "--pid-file="]
        server = subprocess.Popen(["dnsmasq", "--keep-in-foreground", *alone, *records])
        self.callback(server.wait)
        self.callback(server.kill)

    def restart_the_dead(self):
        for pod in self.pods.values():
            pod.keep_running()

    def show_logs(self, failure, *_):
        for pod in self.pods.values() if failure else []:
            print(f"--- {pod.name}", *pod.log().splitlines()[-15:], sep="\n")
