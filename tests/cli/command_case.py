"""A test that runs the command in a folder of its own."""

import json
import subprocess
import tempfile
import unittest
from pathlib import Path

from programs import LUDUS

TINY = "--set=network.blocks=1", "--set=network.filters=16"


class CommandCase(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read(self, name):
        return (self.folder / name).read_text()

    def call(self, *arguments, **options):
        command = [LUDUS, *map(str, arguments)]
        return subprocess.run(
            command, cwd=self.folder, capture_output=True, text=True, check=False, **options
        )

    def answers(self, *arguments):
        result = self.call(*arguments, "--json")
        self.assertEqual(result.returncode, 0, result.stderr)
        return [json.loads(line) for line in result.stdout.splitlines()]

    def answer(self, *arguments):
        return self.answers(*arguments)[0]

    def refuses(self, cause, *arguments, **options):
        """With status 2, and with every file as it was."""
        before = self.files()
        result = self.call(*arguments, **options)
        self.assertEqual(result.returncode, 2, result.stderr)
        self.assertIn(cause, result.stderr)
        self.assertEqual(self.files(), before)

    def files(self):
        return {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}
