"""The `shearwater` command: becomes the program."""

import os
import signal
import sys

from shearwater import _installation
from shearwater._errors import ShearwaterError


def main() -> None:
    try:
        program = _installation.own_program()
    except ShearwaterError as error:
        sys.exit(f"shearwater: error: {error}")
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would inherit that
    os.execv(program, ["shearwater", *sys.argv[1:]])


if __name__ == "__main__":
    main()
