"""The synthetic inputs. Each is made once, and named by the options that made it."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from pathlib import Path

from bench import HERE, Bench, Command, execute, say

LATITUDE, LONGITUDE, CELL_DEGREES = 55.0, 5.0, 0.25
# ECMWF's parameter and table for each of the synthetic variables.
GRIB_PARAMETERS = {
    "u10": "165.128",
    "v10": "166.128",
    "u100": "246.228",
    "v100": "247.228",
    "t2m": "167.128",
    "d2m": "168.128",
    "sst": "34.128",
    "sp": "134.128",
}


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
    return make(commands, paths)


def make(commands: Sequence[Command], paths: list[Path]) -> list[Path]:
    """Runs the commands that make missing files, and brings all the files into the page cache."""
    if commands:
        say(f"Making {len(commands)} synthetic files in {paths[0].parent}")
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


def globe(bench: Bench) -> list[Path]:
    """Hourly days on ERA5's whole grid, three tenths of it land, a day to a file."""
    shape = {"rows": bench.globe_rows, "columns": 1440, "latitude": 0, "longitude": 179.875, "land": 0.3}
    days = [{"kind": "era5", "start": f"2020-01-{day + 1:02}", "days": 1, **shape} for day in range(7)]
    return synthesise(bench, days)


def european_seas(bench: Bench) -> list[Path]:
    """Two hours on ERA5's 51,681 cells from 40 to 80 N and from 50 W to 30 E: real ones, where they are at hand."""
    real = Path(os.environ.get("SHEARWATER_DATA", HERE.parents[2] / "shared/data")) / "era5/old_cds_europe_coast.nc"
    if real.exists():
        link = bench.folder / "data" / real.name
        link.parent.mkdir(exist_ok=True)
        link.unlink(missing_ok=True)
        link.symlink_to(real.absolute())
        return make([], [link])
    shape = {"rows": 161, "columns": 321, "latitude": 60, "longitude": -10, "land": 0}
    return synthesise(bench, [{"kind": "era5", "days": 1, "step": 43200, **shape}])


def as_grib(bench: Bench, files: Sequence[Path]) -> list[Path]:
    """Copies as ERA5 has them: GRIB 1, simply packed in 16 bits, with a bitmap where there is land."""
    table = bench.scratch("grib_parameters")
    table.write_text(
        "".join(
            f"&parameter name={name} param={code} missing_value=-9e33 /\n" for name, code in GRIB_PARAMETERS.items()
        )
    )
    paths = [file.with_suffix(".grib") for file in files]
    # The names are relative, since CDO splits a path at its spaces. A copy that is cut short keeps another name.
    script = 'cd "$1" && cdo -s -a -f grb -b P16 "setpartabn,$2" "$3" "$4.part" && mv "$4.part" "$4"'
    commands = [
        ["sh", "-c", script, "sh", str(file.parent), f"../scratch/{table.name}", file.name, path.name]
        for file, path in zip(files, paths, strict=True)
        if not path.exists()
    ]
    return make(commands, paths)


def global_grid(rows: int, columns: int, chunks: str) -> dict[str, object]:
    """Six variables, and three tenths land."""
    return {"rows": rows, "columns": columns, "land": 0.3, "levels": 1, "chunks": chunks}


def half_degree_maps(bench: Bench) -> list[Path]:
    """Two days to a file, and one map to a chunk."""
    requests: list[dict[str, object]] = [
        {"kind": "era5", "start": date(2020, 1, 1) + timedelta(day), "days": min(2, bench.map_days - day)}
        for day in range(0, bench.map_days, 2)
    ]
    return synthesise(bench, [request | global_grid(361, 720, "1,361,720") for request in requests])


def quarter_degree_week(bench: Bench, chunks: str) -> list[Path]:
    return synthesise(bench, [{"kind": "era5", "start": "2020-01-01", "days": 7, **global_grid(721, 1440, chunks)}])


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
