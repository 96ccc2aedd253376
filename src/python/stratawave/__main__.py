"""The `stratawave` program."""

import os
import signal
import sys

from stratawave import _core


def main() -> int:
    """Run the program on this process's arguments, and give its exit status."""
    # Python's own handling of these would outlast Ctrl-C and a closed pipe.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    return _core.program([b"stratawave", *map(os.fsencode, sys.argv[1:])])


if __name__ == "__main__":
    sys.exit(main())
