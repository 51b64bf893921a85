"""Times Shearwater and its peers in turn on synthetic data, and prints the medians of the ratios as Markdown.

The exit status is 1 if a measure could not be made or a peer's answers differ. A missed target shows in the table.
"""

import argparse
import os
import platform
import re
import sys
import time
from pathlib import Path

from bench import HERE, Bench, Failure, execute, say
from measures import MEASURES, ROWS
from table import Results


def positive(text: str) -> int:
    if not text.isdigit() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number above 0")
    return int(text)


def core_list(text: str) -> list[int]:
    allowed, words = os.sched_getaffinity(0), text.split(",")
    if not all(word.isdigit() and int(word) in allowed for word in words) or len(set(words)) < len(words):
        raise argparse.ArgumentTypeError(f"'{text}' is not a list of different cores from {sorted(allowed)}")
    return [int(word) for word in words]


def physical_cores() -> list[int]:
    """One hardware thread of each core, since two threads of one core would not show how the work scales."""
    first: dict[str, int] = {}
    for cpu in sorted(os.sched_getaffinity(0)):
        siblings = Path(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list")
        first.setdefault(siblings.read_text() if siblings.exists() else str(cpu), cpu)
    return list(first.values())


def absolute(text: str) -> Path:
    return Path(text).absolute()


def parse_arguments() -> tuple[Bench, list[str]]:
    build = HERE.parent.parent / "build"
    parser = argparse.ArgumentParser(prog="jobs/benchmark.sh", description=__doc__)
    add = parser.add_argument
    choices = f"any of {', '.join(MEASURES)} (default: all), or the single rows {', '.join(ROWS)}"
    add("measures", nargs="*", metavar="MEASURE", help=choices)
    add("--folder", type=absolute, default=build / "benchmark", help="keeps about 18 GB of data and peers between runs")
    add("--repeats", type=positive, default=3, help="rounds of each measure (default: 3)")
    add("--cores", type=core_list, default=physical_cores()[:2], help="the cores to pin to, such as 0,1")
    add("--months", type=positive, default=12, help="length of the main data; some measures take a quarter (12)")
    add("--rows", type=positive, default=61, help="of the grid (61)")
    add("--columns", type=positive, default=81, help="of the grid (81)")
    add("--globe-rows", type=positive, default=721, help="of the global week, about the equator (721)")
    add("--map-days", type=positive, default=20, help="length of the 361 x 720 maps (20)")
    add("--mast-years", type=positive, default=30, help="length of the mast (30)")
    add("--memory-mib", type=positive, default=256, help="the budget for ten times the cells (256)")
    add(
        "--peers",
        type=absolute,
        metavar="VENV",
        help="one that has xarray, netCDF4, scipy, numba, pycoare, windkit and brightwind",
    )
    add("--aerobulk", type=absolute, metavar="VENV", help="one that has aerobulk-python and xarray")
    add("--build", type=absolute, default=build, help="time the programs of another build folder")
    options = vars(parser.parse_intermixed_args())
    names = options.pop("measures") or list(MEASURES)
    for name in names:
        if name not in MEASURES | ROWS:
            parser.error(f"there is no measure '{name}'; choose {choices}")
    return Bench(**options), names


def method(bench: Bench) -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    version = "; ".join(execute([bench.program, "--version"]).output.splitlines())
    return (
        f"{version}.\n{processor[1] if processor else platform.machine()}, cores {bench.cores}. Wall time, "
        f"{bench.repeats} rounds, files in the page cache.\nMain data: {bench.months} synthetic hourly months of "
        f"{bench.rows} x {bench.columns} cells; the default recipe at 100 and 150 m."
    )


def main() -> int:
    bench, names = parse_arguments()
    try:
        bench.folder.mkdir(parents=True, exist_ok=True)
        heading = method(bench)
    except (OSError, Failure) as failure:
        sys.exit(f"benchmark: {failure}")
    os.environ["NUMBA_CACHE_DIR"] = str(bench.folder / "numba")
    results, status = Results(), 0
    for name in names:
        say(f"Measuring {name}")
        start, known = time.perf_counter(), len(results.rows)
        try:
            (MEASURES | ROWS)[name](bench, results)
        except Failure as failure:
            say(str(failure))
            results.add_absent(name, "it failed; see the messages")
            status = 1
        for row in results.rows[known:]:
            say(f"  {row[0]}: {row[1]} {row[4]}")
        say(f"  took {time.perf_counter() - start:.0f} s")
    print(f"{heading}\n\n{results}")
    return status


if __name__ == "__main__":
    sys.exit(main())
