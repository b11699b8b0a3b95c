import subprocess
import unittest
from pathlib import Path

from serving import serve

EXAMPLE = Path(__file__).parents[2] / "docs/examples/grpcurl.sh"


class Grpcurl(unittest.TestCase):
    def test_the_example_works(self):
        with serve() as gateway:
            output = subprocess.check_output([EXAMPLE, gateway.grpc], text=True)
        for text in ("ludus.v1.PlayService.ReadRecord", '"move": "d8h4"', '"last": true'):
            self.assertIn(text, output)


if __name__ == "__main__":
    unittest.main()
