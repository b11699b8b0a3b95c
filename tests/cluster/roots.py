"""Fresh Debian systems in folders, for trying what needs a bare machine."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
# So that a root reaches the same package servers as this machine, and trusts what it trusts.
NETWORK_FILES = [
    "/etc/apt/apt.conf.d",
    "/etc/hosts",
    "/etc/pip.conf",
    "/etc/resolv.conf",
    "/usr/local/share/ca-certificates",
]
NETWORK_VARIABLES = ["NODE_EXTRA_CA_CERTS", "PIP_CERT", "http_proxy", "https_proxy"]


def call(*words, **options):
    subprocess.run(list(map(str, words)), check=True, **options)


@dataclass
class Root:
    folder: Path
    path: str = "/usr/sbin:/usr/bin:/sbin:/bin"
    workdir: str = "/"
    user: str = "0"
    entrypoint: tuple = ()

    def inside(self, path):
        return self.folder / os.path.join(self.workdir, path).lstrip("/")

    def run(self, *command, **options):
        mounts = 'for d in dev proc sys; do mount --rbind /$d "$0/$d"; done; exec "$@"'
        chroot = ("chroot", f"--userspec={self.user}", self.folder)
        kept = [f"{name}={os.environ[name]}" for name in NETWORK_VARIABLES if name in os.environ]
        clean = ("env", "-i", "-C", self.workdir, f"PATH={self.path}", "HOME=/root", *kept)
        unshare = ("unshare", "--mount", "sh", "-ec", mounts, self.folder)
        call(*unshare, *chroot, *clean, *command, **options)

    def copy_to(self, folder):
        call("cp", "-aT", self.folder, folder)
        return folder


def bootstrap(suite, folder):
    if not folder.exists():
        call(SOURCE / "scripts/install-packages", "roots")
        call("debootstrap", "--variant=minbase", suite, folder)
        call("cp", "-rL", "--parents", *filter(os.path.exists, NETWORK_FILES), folder)
        # As in Debian's images, installing a package starts no service.
        (folder / "usr/sbin/policy-rc.d").write_text("#!/bin/sh\nexit 101\n")
        (folder / "usr/sbin/policy-rc.d").chmod(0o755)
    return Root(folder)
