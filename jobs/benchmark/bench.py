"""Runs commands on chosen cores, and keeps what they cost."""

import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
Command = Sequence[str | Path]


class Failure(Exception):
    """A measure could not be made. The others go on."""


@dataclass(frozen=True)
class Sample:
    seconds: float
    peak_mib: float
    output: str
    errors: str = ""

    def figure(self, name: str) -> float:
        """From the output's line of JSON, which a peer may surround with its own messages."""
        return float(json.loads(next(line for line in self.output.splitlines() if line.startswith("{")))[name])


def say(text: str) -> None:
    print(f"==> {text}", file=sys.stderr, flush=True)


def execute(
    command: Command, cores: Sequence[int] = (), threads: int | None = None, folder: Path | None = None
) -> Sample:
    """Wall time from start to exit, and the peak resident memory of the largest process."""
    words = [str(word) for word in command]
    if cores:
        words = ["taskset", "--cpu-list", ",".join(map(str, cores)), *words]
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("OMP_", "GOMP_"))}
    environment |= {
        "OMP_NUM_THREADS": str(threads or len(cores) or 1),
        "OPENBLAS_NUM_THREADS": "1",
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    }
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        try:
            process = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, env=environment, cwd=folder
            )
        except OSError as error:
            raise Failure(f"cannot run {words[0]}: {error.strerror}") from error
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        messages = errors.read().decode(errors="replace")
        if process.returncode != 0:
            raise Failure(f"{shlex.join(words)[:300]} ended with status {process.returncode}:\n{messages[-2000:]}")
        return Sample(seconds, usage.ru_maxrss / 1024, output.read().decode(errors="replace"), messages)


def seconds(samples: Sequence[Sample]) -> list[float]:
    return [sample.seconds for sample in samples]


def median_seconds(samples: Sequence[Sample]) -> float:
    return statistics.median(seconds(samples))


def ratios(above: Sequence[float], below: Sequence[float]) -> list[float]:
    return [a / b for a, b in zip(above, below, strict=True)]


def times(above: Sequence[Sample], below: Sequence[Sample]) -> tuple[list[float], str]:
    return ratios(seconds(above), seconds(below)), f"{median_seconds(above):.2f} s / {median_seconds(below):.2f} s"


def peaks(samples: Sequence[Sample]) -> list[float]:
    return [sample.peak_mib for sample in samples]


@dataclass(frozen=True)
class Bench:
    build: Path
    folder: Path
    cores: Sequence[int]
    repeats: int
    months: int
    rows: int
    columns: int
    globe_rows: int
    map_days: int
    mast_years: int
    memory_mib: int
    peers: Path | None
    aerobulk: Path | None

    @property
    def program(self) -> Path:
        return self.build / "shearwater"

    @property
    def few_months(self) -> int:
        """The length of the measures that cost most for each month."""
        return max(1, self.months // 4)

    def first_cores(self, count: int) -> Sequence[int]:
        if len(self.cores) < count:
            raise Failure(f"this measure needs {count} cores")
        return self.cores[:count]

    def scratch(self, name: str) -> Path:
        (self.folder / "scratch").mkdir(exist_ok=True)
        return self.folder / "scratch" / name

    def job(
        self, name: str, files: Sequence[Path], points: object = None, fetch: object = None, **keys: object
    ) -> Path:
        """Writes a job file, as JSON, which is also YAML."""
        source: dict[str, object] = {"name": name, "files": [f"../data/{file.name}" for file in files]}
        if points:
            source["points"] = points
        if fetch:
            source["fetch"] = fetch
        path = self.scratch(f"{name}.yaml")
        path.write_text(json.dumps({"sources": [source], "heights": [100, 150], **keys}))
        return path

    def launcher(self, ranks: int) -> list[str]:
        """On one node, naming the messaging layer spares Open MPI its search for a fabric."""
        return ["mpirun", "-n", str(ranks), "--bind-to", "none", "--mca", "pml", "ob1"] if ranks > 1 else []

    def cdo_timmean(self, files: Sequence[Path], limit: float = 0) -> Sample:
        """-cat streams the files with no copy. The names are relative, since CDO splits a path at its spaces.

        With a `limit`, CDO is stopped after so many seconds, and the sample's output is then "stopped".
        """
        names, mean = [file.name for file in files], self.scratch(f"cdo{files[0].suffix}")
        command = ["cdo", "-s", "-O", "timmean", "-cat", "[", *names, "]", f"../scratch/{mean.name}"]
        if limit:
            script = 'timeout "$@"; status=$?; [ $status = 124 ] && printf stopped || exit $status'
            command = ["sh", "-c", script, "sh", f"{limit:.0f}", *command]
        return execute(command, self.first_cores(1), folder=files[0].parent)

    def run(self, job: Path, threads: int = 1, ranks: int = 1) -> Sample:
        """The whole job, from files to a result beside the job file."""
        command: Command = [*self.launcher(ranks), self.program, "run", job, "-o", job.with_suffix(".nc"), "--quiet"]
        job.with_suffix(".nc").unlink(missing_ok=True)
        return execute(command, self.first_cores(threads * ranks), threads)

    def in_turn(self, *contenders: Callable[[], Sample]) -> list[list[Sample]]:
        """Each contender's samples. They alternate, so that a slow spell of the machine falls on all alike."""
        rounds = [[contender() for contender in contenders] for _ in range(self.repeats)]
        return [list(samples) for samples in zip(*rounds, strict=True)]
