"""The wheel's command, with PyPI's PyTorch and with stand-ins for what a machine may lack."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
import unittest
import zipfile
from pathlib import Path

from ludus import _torch_module
from runs_test import PRESET

BUILD = Path(__file__).parents[2] / "build"
LUDUS = Path(sys.executable).with_name("ludus")
PORTS = "--grpc=127.0.0.1:0", "--http=127.0.0.1:0"
ANALYZE = "analyze", "--game=connect4", "--player=net:connect4,visits=50", "--position=121212"


def driver(cuda_version=13_000, capability=90):
    return {
        "LD_LIBRARY_PATH": BUILD / "fake-driver",
        "FAKE_CUDA_VERSION": str(cuda_version),
        "FAKE_CAPABILITY": str(capability),
    }


class Command(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.write("quick.toml", PRESET)

    def write(self, name, text=""):
        file = self.folder / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
        return file

    def start(self, *arguments, program=LUDUS, **environment):
        process = subprocess.Popen(
            [program, *arguments],
            cwd=self.folder,
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def ludus(self, *arguments, status=0, **options):
        process = self.start(*arguments, **options)
        out, err = process.communicate(timeout=600)
        self.assertEqual(process.returncode, status, out + err)
        return out, err

    def refusal(self, *arguments, status=1, **environment):
        _, err = self.ludus("train", "quick.toml", *arguments, status=status, **environment)
        [line] = err.splitlines()
        self.assertFalse((self.folder / "runs").exists())
        return line

    def other_torch(self, version, cuda=None):
        self.write("site/torch/__init__.py")
        facts = f"__version__, cuda, git_version = {version!r}, {cuda!r}, ''"
        self.write("site/torch/version.py", facts)
        return {"PYTHONPATH": self.folder / "site"}

    def test_the_selftest_passes_with_the_module_for_cuda(self):
        steps = json.loads(self.ludus("selftest", "--json")[0])["steps"]
        self.assertEqual([step["passed"] for step in steps], [True] * 11)
        self.assertIn("with CUDA and NCCL", steps[0]["text"])
        self.assertNotIn("skipped", str(steps))

    def test_a_run_moves_between_the_wheel_and_a_build_from_source(self):
        # A folder of the user's must not be taken for the package when the roles start.
        self.write("ludus/__init__.py", "raise SystemExit(9)")
        source = {"program": BUILD / "ludus"}
        for steps, options in (25, source), (75, {}), (100, source):
            train = "train", "quick.toml", *PORTS, "--json", f"--set=training.steps={steps}"
            self.assertEqual(json.loads(self.ludus(*train, **options)[0])["step"], steps)
        log = (self.folder / "runs/quick/logs/learner.log").read_text()
        self.assertRegex(log, "(?s)resuming at step 25.*resuming at step 75")

    def test_ctrl_c_stops_a_run_in_good_order(self):
        train = self.start("train", "quick.toml", *PORTS)
        while not (self.folder / "runs/quick/best.safetensors").exists():
            self.assertIsNone(train.poll())
            time.sleep(0.1)
        train.send_signal(signal.SIGINT)
        self.assertIn("The best model is", train.communicate(timeout=600)[0])
        self.assertEqual(train.returncode, 0)

    def test_a_name_need_not_be_utf8(self):
        name = os.fsdecode(b"caf\xe9.safetensors")
        self.ludus("init", "connect4", "-o", name, "--json")
        self.assertTrue((self.folder / name).exists())

    def test_playing_needs_neither_pytorch_nor_numpy(self):
        self.write(
            "site/sitecustomize.py", "import sys; sys.modules.update(torch=None, numpy=None)"
        )
        bare = {"PYTHONPATH": self.folder / "site"}
        out, err = self.ludus(*ANALYZE, "--json", **bare, **driver())
        self.assertEqual(json.loads(out)["move"], "1")
        self.assertRegex(err, "using the CPU and not a GPU, because PyTorch is not installed")
        self.assertIn("pip install 'torch>=2.11'", self.refusal(**bare))

    def test_what_is_missing_gets_one_line(self):
        empty = {"XDG_CACHE_HOME": self.folder / "cache"}
        self.assertIn("install g++", self.refusal(PATH="/nowhere", **empty))
        self.assertIn("set XDG_CACHE_HOME", self.refusal(XDG_CACHE_HOME=self.write("file")))
        self.assertIn("2.10.0 is too old", self.refusal(**self.other_torch("2.10.0")))
        _torch_module.prepare()
        cuda = "--set=device=cuda"
        self.assertIn("install driver 580", self.refusal(cuda, status=2, **driver(12_080)))
        self.assertIn("capability 7.0", self.refusal(cuda, status=2, **driver(capability=70)))

    def test_a_pytorch_that_cannot_use_the_gpu_is_not_compiled_for(self):
        cpu_only = self.other_torch("2.11.0+cpu")
        err = self.ludus(*ANALYZE, **cpu_only, **driver(), CXX="false")[1]
        self.assertRegex(err, r"^.*PyTorch 2.11.0\+cpu has no CUDA.*\n$")

    def test_processes_that_start_together_compile_once(self):
        calls = self.folder / "calls"
        script = f'echo >>{calls}; sleep 2; cp {_torch_module.prepare()} "${{@: -1}}"'
        slow = {"CXX": f"bash {self.write('c++', script)}", "XDG_CACHE_HOME": self.folder / "cache"}
        doctors = [self.start("doctor", **slow) for _ in range(3)]
        errors = "".join(doctor.communicate(timeout=600)[1] for doctor in doctors)
        self.assertEqual([doctor.returncode for doctor in doctors], [0, 0, 0], errors)
        self.assertEqual(calls.read_text(), "\n")
        self.assertEqual(errors.count("Compiling"), 1)
        self.ludus("doctor", **slow | {"CXX": "no-such-compiler"})

    def test_a_compiler_that_fails_leaves_its_log_and_no_module(self):
        script = self.write("c++", 'echo half >"${@: -1}"; echo out of memory; exit 4')
        failing = {"CXX": f"bash {script}", "XDG_CACHE_HOME": self.folder / "cache"}
        err = self.ludus("train", "quick.toml", status=1, **failing)[1]
        log = Path(err.split("see ")[-1].strip())
        self.assertIn("out of memory", log.read_text())
        self.assertEqual({file.name for file in log.parent.iterdir()}, {"compiler.log", "lock"})


class Wheel(unittest.TestCase):
    def test_it_is_small_portable_and_has_a_licence_for_each_library(self):
        [file] = BUILD.glob("wheel/*.whl")
        self.assertLess(file.stat().st_size, 45e6)
        self.assertIn("-cp312-abi3-manylinux_", file.name)
        if "bookworm" in Path("/etc/os-release").read_text():
            self.assertIn("manylinux_2_35", file.name)
        wheel = zipfile.Path(file)
        [licences] = wheel.glob("*.dist-info/licenses/bundled/")
        table = (licences / "README.md").read_text().split("--- |\n")[1]
        packages = {row.split()[1]: row.split(" | ")[2] for row in table.splitlines()}
        libraries = [each.name.split("-")[0] for each in (wheel / "ludus.libs").iterdir()]
        self.assertIn("libdnnl", libraries)
        for name in [*libraries, "redis"]:
            self.assertIn(name, str(packages.values()))
        for package in packages:
            self.assertRegex((licences / package).read_text(), "(?i)copyright")
