"""Runs a pod's container much as a kubelet would, in namespaces and a root folder of its own."""

import re
import shlex
import signal
import subprocess
import threading
import urllib.request

from manifests import ROOT

# What the images hold, taken from this machine.
IMAGE = {"/usr": "/usr", "/etc": "/etc", "/dev": "/dev", "/proc": "/proc", "/sys": "/sys"}
IMAGE["/opt/ludus"] = ROOT / "build"


def ip(*words):
    subprocess.run(["ip", *map(str, words)], check=True)


def fetch(url):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(url, timeout=10) as response:
        return response.read().decode()


class Pod:
    def __init__(self, name, template, address, folder):
        self.name, self.address, self.folder = name, address, folder
        self.labels, self.spec = template["metadata"]["labels"], template["spec"]
        (self.container,) = self.spec["containers"]
        self.ports = {each["name"]: each["containerPort"] for each in self.container["ports"]}
        self.environment = {"PATH": "/opt/ludus:/usr/bin:/usr/sbin"}
        self.mounts = dict(IMAGE)
        self.process = None
        self.lock = threading.RLock()  # Whoever holds it keeps the container from restarting.
        self.network = subprocess.Popen(
            ["unshare", "--net", "sh", "-c", "echo; exec sleep infinity"], stdout=subprocess.PIPE
        )
        with self.network.stdout as started:
            started.readline()

    def in_network(self, *words):
        return ["nsenter", f"--target={self.network.pid}", "--net", *words]

    def ip(self, *words):
        subprocess.run(self.in_network("ip", *words), check=True)

    def plug_into(self, bridge):
        link, peer = f"pod{self.network.pid}", ("peer", "name", "eth0", "netns", self.network.pid)
        ip("link", "add", link, "up", "master", bridge, "type", "veth", *peer)
        self.ip("address", "add", f"{self.address}/24", "dev", "eth0")
        for device in "lo", "eth0":
            self.ip("link", "set", device, "up")

    def launch(self, command, **options):
        root = self.folder / "root"
        steps = [["hostname", self.name]]
        for path, source in self.mounts.items():
            if not path.startswith("/etc/"):
                (root / path[1:]).mkdir(parents=True, exist_ok=True)
            steps.append(["mount", "--rbind", str(source), f"{root}{path}"])
        for name in "bin", "lib", "lib64":
            if not (root / name).is_symlink():
                (root / name).symlink_to(f"usr/{name}")
        security = self.spec["securityContext"]
        user = f"--userspec={security['runAsUser']}:{security['fsGroup']}"
        steps.append(["exec", "chroot", user, str(root), *command])
        script = "\n".join(map(shlex.join, steps))
        words = self.in_network("unshare", "--mount", "--uts", "sh", "-ec", script)
        # Two cores may stand in for a cluster's, so actors take only what the others leave.
        niceness = "10" if self.name.startswith("actor") else "0"
        words = ["nice", "-n", niceness, *words]
        return subprocess.Popen(words, env=self.environment, **options)

    def keep_running(self):
        if not self.lock.acquire(blocking=False):
            return
        if self.process is None or self.process.poll() is not None:
            command = [
                re.sub(r"\$\((\w+)\)", lambda match: self.environment[match[1]], word)
                for word in self.container["command"] + self.container["args"]
            ]
            with open(self.folder / "log", "a") as log:
                self.process = self.launch(command, stdout=log, stderr=log)
        self.lock.release()

    def get(self, port, path):
        return fetch(f"http://{self.address}:{self.ports[port]}{path}")

    def metric(self, name):
        """The sum over its labels; 0 if the pod does not answer."""
        try:
            page = self.get("metrics", "/metrics")
        except OSError:
            return 0
        return sum(
            map(float, re.findall(rf"^ludus_\w+?_{name}(?:{{.*}})? (.+)$", page, re.MULTILINE))
        )

    def kill(self):
        with self.lock:
            self.process.kill()
            self.process.wait()

    def delete(self):
        """The container's exit status. Raises an error if the grace period runs out."""
        self.lock.acquire()
        self.process.send_signal(signal.SIGTERM)
        return self.process.wait(self.spec.get("terminationGracePeriodSeconds", 30))

    def log(self):
        return (self.folder / "log").read_text(errors="replace")
