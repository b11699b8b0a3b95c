"""The things that go wrong. Each ends before it returns, and leaves the cluster to recover."""

import os
import signal
import time

import redis
from clients import MARKER
from cluster import eventually


def registry_of(cluster):
    return redis.Redis(
        cluster["redis-0"].address,
        password=cluster.secret("redis-password"),
        socket_timeout=1,
        retry=None,
    )


def answer_of(call):
    try:
        return call()
    except redis.RedisError:
        return None


class Faults:
    def __init__(self, cluster, rng):
        self.cluster, self.rng = cluster, rng
        self.learner, self.run = cluster["learner-0"], cluster.run_folder
        self.gateway_hits = 0  # Counts up before a fault that silences the gateway, and after it.

    def deck(self):
        """Every kind, and a kill of every pod, shuffled."""
        kinds = [
            *(lambda name=name: self.kill(name) for name in self.cluster.pods),
            *(self.empty_redis, self.wipe_redis, self.partition, self.partition, self.freeze),
            *(self.freeze, self.tear_log, self.corrupt_checkpoint, self.fill_disk),
        ]
        return self.rng.sample(kinds, len(kinds))

    def last_a_while(self):
        """Sometimes longer than a rank is waited for."""
        time.sleep(self.rng.choice([0.3, 1, 4]))

    def kill(self, name):
        self.gateway_hits += name == "gateway-0"
        self.cluster[name].kill()
        self.gateway_hits += name == "gateway-0"
        return f"kill {name}"

    def empty_redis(self):
        eventually(lambda: answer_of(registry_of(self.cluster).flushall), "Redis")
        return "empty Redis"

    def wipe_redis(self):
        """It comes back without the last part of what it had written."""
        pod = self.cluster["redis-0"]
        with pod.lock:
            pod.kill()
            for path in pod.mounts["/data"].glob("**/*.incr.aof"):
                os.truncate(path, path.stat().st_size // 2)
        return "set Redis back"

    def partition(self):
        links = [(name, "redis-0") for name in self.cluster.pods if name != "redis-0"]
        links += [("actor-0", "learner-0"), ("learner-1", "learner-0")] * 2
        one, other = (self.cluster[name] for name in self.rng.choice(links))
        for change in "add", "delete":
            one.ip("route", change, "blackhole", other.address)
            other.ip("route", change, "blackhole", one.address)
            if change == "add":
                self.last_a_while()
        return f"cut {one.name} from {other.name}"

    def freeze(self):
        pod = self.cluster[self.rng.choice(sorted(self.cluster.pods))]
        with pod.lock:
            pod.process.send_signal(signal.SIGSTOP)
            self.last_a_while()
            pod.process.send_signal(signal.SIGCONT)
        return f"freeze {pod.name}"

    def tear_log(self):
        """As a power cut would, in the middle of a write that was never acknowledged."""
        with self.learner.lock:
            self.learner.kill()
            frame = MARKER + (self.run / "games.log").read_bytes().split(MARKER, 2)[1]
            with open(self.run / "games.log", "ab") as log:
                log.write(frame[: int(self.rng.uniform(0.05, 0.95) * len(frame))])
        return "tear the log"

    def corrupt_checkpoint(self):
        path = self.run / "checkpoint.safetensors"
        while True:
            eventually(path.exists, "a checkpoint")
            with self.learner.lock:
                self.learner.kill()
                if path.exists():
                    with open(path, "r+b") as file:
                        file.seek(int(self.rng.random() * (path.stat().st_size - 8)))
                        file.write(b"garbage!")
                    return "corrupt the checkpoint"

    def fill_disk(self):
        complaints = self.learner.log().count("No space left")
        with open(self.run.parent / "filler", "wb", buffering=0) as filler:

            def has_complained():
                disk = os.statvfs(self.run)
                try:
                    filler.write(bytes(disk.f_bavail * disk.f_bsize))
                except OSError:
                    pass
                return self.learner.log().count("No space left") > complaints

            eventually(has_complained, "the learner to find the disk full")
        os.remove(filler.name)
        return "fill the disk"
