"""usage: images.py dockerfile|checkout NAME

Gives the node of node.sh the images that the manifests need. Ludus's gets that NAME, and is either
built from deploy/Dockerfile, or assembled from the checkout's build, which is far quicker.
"""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from roots import NETWORK_VARIABLES, SOURCE, bootstrap, call

NODE = Path(__file__).with_name("node.sh")
# What the manifests, the manual and the tests run inside the pods.
UTILITIES = ["bash", "cat", "grep", "redis-cli", "redis-server", "sh", "sleep", "tar", "touch"]


def output_of(*words, **options):
    return subprocess.check_output(list(map(str, words)), text=True, **options)


def add_programs(root, folder, programs):
    """Their libraries go where they are on this machine."""
    call("install", "-D", "-t", root / folder, *programs)
    linked = subprocess.run(["ldd", *programs], capture_output=True, text=True, check=False).stdout
    if libraries := set(re.findall(r"^\t.*?(/\S+) \(", linked, re.MULTILINE)):
        call("cp", "-L", "--parents", "-t", root, *libraries, "/etc/ld.so.cache")


def import_folder(name, root, **config):
    layer = root.with_name("layer.tar")
    call("tar", "-C", root, "--owner=0", "--group=0", "--mode=a+rX", "-cf", layer, ".")
    with open(layer, "rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    files = {
        "config.json": {
            "os": "linux",
            "architecture": output_of("dpkg", "--print-architecture").strip(),
            "config": {"Env": ["PATH=/opt/ludus:/usr/bin"], **config},
            "rootfs": {"type": "layers", "diff_ids": [f"sha256:{digest}"]},
        },
        "manifest.json": [{"Config": "config.json", "RepoTags": [name], "Layers": [layer.name]}],
    }
    for file, content in files.items():
        root.with_name(file).write_text(json.dumps(content))
    call("tar", "-C", root.parent, "-cf", root.with_name("image.tar"), *files, layer.name)
    import_archive(root.with_name("image.tar"))


def import_archive(archive):
    with open(archive, "rb") as file:
        call(NODE, "import", stdin=file)


def import_debian_program(work, package, name, *entrypoint):
    """The package is only unpacked, so that no service starts."""
    call("apt-get", "download", "-qq", package, cwd=work, stderr=subprocess.DEVNULL)
    call("dpkg", "-x", *work.glob(f"{package}_*.deb"), work / "package")
    add_programs(work / package, "usr/bin", [work / "package/usr/bin" / package])
    import_folder(name, work / package, Entrypoint=[package, *entrypoint])


def import_checkout(work, name):
    root = work / "ludus"
    add_programs(root, "opt/ludus", [SOURCE / "build/ludus", SOURCE / "build/libludus_torch.so"])
    add_programs(root, "usr/bin", list(map(shutil.which, UTILITIES)))
    (root / "data").mkdir()
    import_folder(name, root, User="10001", WorkingDir="/data", Entrypoint=["ludus"])


def import_dockerfile(work, name):
    """The base is a debootstrap root under the name of Debian's image, so nothing is pulled."""
    call(SOURCE / "scripts/install-packages", "buildah")
    buildah = ["buildah", "--root", work / "storage", "--runroot", work / "run"]
    base = output_of(*buildah, "from", "scratch").strip()
    call(*buildah, "add", "--quiet", base, bootstrap("bookworm", work / "debian").folder, "/")
    kept = [f"--env={key}={os.environ[key]}" for key in NETWORK_VARIABLES if key in os.environ]
    call(*buildah, "config", "--env=PATH=/usr/sbin:/usr/bin:/sbin:/bin", *kept, base)
    call(*buildah, "commit", "--quiet", "--rm", base, "docker.io/library/debian:12-slim")
    cache = output_of("ccache", "--get-config", "cache_dir").strip()
    options = ["--isolation=chroot", "--pull-never", f"--volume={cache}:/root/.cache/ccache"]
    recipe = ["-f", "deploy/Dockerfile", "--target", "cpu", "-t", name, "."]
    call(*buildah, "build", *options, *recipe, cwd=SOURCE)
    call(*buildah, "push", "--quiet", name, f"docker-archive:{work / 'built.tar'}:{name}")
    import_archive(work / "built.tar")


def main():
    source, name = sys.argv[1:]
    manifest = (SOURCE / "deploy/monitoring/prometheus.yaml").read_text()
    with tempfile.TemporaryDirectory() as folder:
        import_debian_program(Path(folder), "catatonit", "pause:latest", "-P")
        import_debian_program(Path(folder), "prometheus", re.search(r"image: (\S+)", manifest)[1])
        {"dockerfile": import_dockerfile, "checkout": import_checkout}[source](Path(folder), name)


if __name__ == "__main__":
    main()
