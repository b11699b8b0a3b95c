"""Finding CUDA's headers, in folders that are laid out as each way of installing them does."""

import os
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from ludus._pytorch import Missing, PyTorch


@unittest.skipIf(Path("/usr/local/cuda").exists(), "this machine's own toolkit would be found")
class CudaHeaders(unittest.TestCase):
    def setUp(self):
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(mock.patch.object(sys, "path", []))
        self.enterContext(mock.patch.dict(os.environ, {"PATH": str(self.root / "bin")}, clear=True))

    def add(self, folder, *headers):
        for header in headers:
            (self.root / folder / header).parent.mkdir(parents=True, exist_ok=True)
            (self.root / folder / header).touch(0o755)
        return self.root / folder

    def includes(self, cuda):
        return PyTorch(self.root / "site/torch", "2.11.0", "", cuda).cuda_includes()

    def test_a_toolkit_adds_what_pytorchs_packages_lack(self):
        own = [
            self.add("site/nvidia/cu13/include", "cuda_runtime_api.h"),
            self.add("site/nvidia/nccl/include", "nccl.h"),
        ]
        with self.assertRaisesRegex(Missing, r"crt/.*'cuda-toolkit\[cudart,crt,cccl\]==13.0.\*'"):
            self.includes((13, 0))
        toolkit = self.add("cuda/include", "cuda_runtime_api.h", "crt/host_defines.h")
        expected = [*own, toolkit, self.add("cuda/include/cccl", "nv/target")]
        with mock.patch.dict(os.environ, CUDA_HOME=str(self.root / "cuda")):
            self.assertEqual(self.includes((13, 0)), expected)
        self.add("bin", "other")
        (self.root / "bin/nvcc").symlink_to(self.add("cuda/bin", "nvcc") / "nvcc")
        self.assertEqual(self.includes((13, 0)), expected)

    def test_cuda_12_has_a_package_for_each_part(self):
        own = [
            self.add("site/nvidia/cuda_runtime/include", "cuda_runtime_api.h"),
            self.add("site/nvidia/nccl/include", "nccl.h"),
        ]
        with self.assertRaisesRegex(Missing, r"\[cudart,nvcc,cccl\]==12.8"):
            self.includes((12, 8))
        more = [
            self.add("site/nvidia/cuda_cccl/include", "nv/target"),
            self.add("site/nvidia/cuda_nvcc/include", "crt/host_defines.h"),
        ]
        self.assertEqual(self.includes((12, 8)), more + own)
