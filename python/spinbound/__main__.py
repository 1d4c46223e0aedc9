"""The `spinbound` command."""

import os
import signal
import sys

from spinbound import _core


def main() -> None:
    # The command handles signals as the native program does, and Python's handlers would never run.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    sys.exit(_core.main([b"spinbound", *map(os.fsencode, sys.argv[1:])]))


if __name__ == "__main__":
    main()
