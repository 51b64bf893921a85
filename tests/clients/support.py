"""What the clients' checks share."""

import os
import subprocess
import sys
from pathlib import Path

DATA = Path(os.environ["SHEARWATER_DATA"]) if os.environ.get("SHEARWATER_DATA") else None
failures = []


def check(passed, what):
    print(f"{'ok' if passed else 'FAILED'}: {what}")
    if not passed:
        failures.append(what)


def shearwater(*arguments):
    """Runs the program and returns what it printed. Its messages are shown only if it fails."""
    done = subprocess.run(["shearwater", *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(done.args)} failed: {done.stderr}")
    return done.stdout
