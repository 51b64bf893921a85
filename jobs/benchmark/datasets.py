"""The synthetic inputs. Each is made once, and named by the options that made it."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench import Bench, execute, say

LATITUDE, LONGITUDE, CELL_DEGREES = 55.0, 5.0, 0.25


def synthesise(bench: Bench, requests: Sequence[dict[str, object]]) -> list[Path]:
    """One file for each set of `synth` options, and all of them in the page cache."""
    folder = bench.folder / "data"
    folder.mkdir(exist_ok=True)
    paths = [folder / ("_".join(f"{key}={value}" for key, value in request.items()) + ".nc") for request in requests]
    commands = [
        [str(bench.program), "synth", "-o", str(path), *(f"--{key}={value}" for key, value in request.items())]
        for path, request in zip(paths, requests, strict=True)
        if not path.exists()
    ]
    if commands:
        say(f"Making {len(commands)} synthetic files in {folder}")
        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            list(pool.map(execute, commands))
        os.sync()  # or writing them back would slow the first measure
    for path in paths:
        with path.open("rb") as file:
            while file.read(1 << 20):
                pass
    return paths


def grid(bench: Bench, months: int, **changes: object) -> list[Path]:
    """Hourly ERA5-shaped months from January 2020, all sea unless `changes` says otherwise."""
    shape = {"rows": bench.rows, "columns": bench.columns, "latitude": LATITUDE, "longitude": LONGITUDE, "land": 0}
    starts = [f"{2020 + month // 12}-{month % 12 + 1:02}-01" for month in range(months)]
    return synthesise(bench, [{"kind": "era5", "start": start, "months": 1, **shape, **changes} for start in starts])


def mast(bench: Bench, years: int) -> list[Path]:
    return synthesise(bench, [{"kind": "mast", "start": "1990-01-01", "months": 12 * years}])


def points(bench: Bench) -> list[dict[str, object]]:
    """100 places spread over the whole grid, so that every chunk is needed."""
    return [
        {
            "name": f"p{row}{column}",
            "latitude": round(LATITUDE + (row - 4.5) / 10 * (bench.rows - 1) * CELL_DEGREES, 4),
            "longitude": round(LONGITUDE + (column - 4.5) / 10 * (bench.columns - 1) * CELL_DEGREES, 4),
        }
        for row in range(10)
        for column in range(10)
    ]
