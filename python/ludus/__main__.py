"""The `ludus` command."""

import os
import signal
import sys
from pathlib import Path

from ._ludus import run_command


def main() -> int:
    # Python's own handling would keep Ctrl-C, or a closed pipe, from ending a command.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # With -P, a folder named ludus or torch in the current one is not taken for that package.
    again = [sys.executable, "-P", "-m", "ludus"]
    return run_command(
        [os.fsencode(word) for word in sys.argv[1:]],
        [os.fsencode(word) for word in again],
        Path(__file__).parent / "bin/redis-server",
    )


if __name__ == "__main__":
    sys.exit(main())
