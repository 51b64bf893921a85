"""Runs the program as a child process, so that its HDF5 never meets Python's."""

import shutil
import signal
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from shearwater import _installation
from shearwater._errors import JobError, ShearwaterError, Stopped

# How long an interrupted run may take to save its checkpoint.
_SECONDS_TO_STOP = 60
_EXCEPTIONS = {2: JobError, 3: Stopped}


@dataclass
class _Messages:
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)

    def read(self, lines: Iterable[str]) -> None:
        """Shows notes and progress as they come, and keeps the rest. Cautions are read from the result."""
        for line in lines:
            kind, _, text = line.rstrip("\n").removeprefix("shearwater: ").partition(": ")
            if kind in ("note", "progress"):
                print(line, end="", file=sys.stderr, flush=True)
            elif kind == "warning":
                self.warnings.append(text)
            elif kind in ("error", "stopped"):
                self.errors.append(text)
            elif kind != "caution":
                self.others.append(line.rstrip("\n"))


def has_mpi() -> bool:
    version = subprocess.run([_installation.program(), "--version"], capture_output=True, text=True, check=False)
    return "MPI: no" not in version.stdout


def _launcher(ranks: int) -> list[str]:
    if ranks == 1:
        return []
    found = shutil.which("mpiexec") or shutil.which("mpirun")
    if not found:
        raise ShearwaterError(f"ranks={ranks} needs mpiexec, which is not on the PATH. Load MPI, or leave out ranks.")
    return [found, "-n", str(ranks)]


def _stop(child: subprocess.Popen[str], patient: bool) -> None:
    """SIGTERM asks for a checkpoint. A second Ctrl-C does not wait for it."""
    try:
        child.send_signal(signal.SIGTERM)
        child.communicate(timeout=_SECONDS_TO_STOP if patient else 2)
    except subprocess.TimeoutExpired:
        pass
    finally:
        child.kill()
        child.wait()


def execute(arguments: Sequence[str], ranks: int, keep_checkpoint: bool) -> list[str]:
    """Returns the program's warnings, or raises its error."""
    messages = _Messages()
    # In a session of its own, a terminal's Ctrl-C reaches it only through _stop.
    with subprocess.Popen(
        [*_launcher(ranks), _installation.program(), *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    ) as child:
        try:
            messages.read(child.stderr or ())
            status = child.wait()
        except BaseException:
            _stop(child, keep_checkpoint)
            raise
    if status:
        fate = f"was killed by {signal.Signals(-status).name}" if status < 0 else f"ended with status {status}"
        text = "\n".join(messages.errors or [f"the program {fate}", *messages.others])
        raise _EXCEPTIONS.get(status, ShearwaterError)(text)
    return messages.warnings
