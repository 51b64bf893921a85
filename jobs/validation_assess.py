"""Prints the figures for assessments in docs/validation.md. Needs xarray and netCDF4.

Usage: python3 jobs/validation_assess.py DATA    $SHEARWATER names the program.
DATA holds buoys/, owez/, masts/bsmi.nc and long_term/.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

PROGRAM = os.environ.get("SHEARWATER") or Path(__file__).resolve().parents[1] / "build/shearwater"
METHODS = ("variance_ratio", "least_squares", "quantile_mapping")


def shearwater(*arguments: object) -> None:
    done = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)


def assess(job: dict[str, object], option: str = "--series") -> pd.Series:
    """The wind at the job's one hub. The assessment itself is left in out.nc."""
    Path("job.yaml").write_text(json.dumps(job))
    shearwater("assess", "job.yaml", "-o", "out.nc", option, "series.nc")
    return xr.load_dataset("series.nc").wind_speed.squeeze(drop=True).to_series()


def at(height: int, *files: object) -> dict[str, object]:
    return {"sources": [{"files": list(map(str, files))}], "heights": [height]}


def measured(height: int, *files: object) -> pd.Series:
    wind = assess(at(height, *files))
    return wind.where(xr.load_dataset("series.nc").origin.values.ravel() == 0)


def error(predicted: pd.Series, truth: pd.Series, power: int = 1) -> str:
    both = pd.concat([predicted, truth], axis=1).dropna() ** power
    return f"{100 * (both.iloc[:, 0].mean() / both.iloc[:, 1].mean() - 1):+.1f}"


def extrapolation(name: str, heights: tuple[int, int, int], whole: list[Path], cut: list[Path]) -> None:
    lower, upper, truth = (measured(height, *whole) for height in heights)
    ours = assess(at(heights[2], *cut))
    out = xr.load_dataset("out.nc").isel(site=0)
    exponent = np.log(upper / lower) / np.log(heights[1] / heights[0])
    shear = (upper * (heights[2] / heights[1]) ** exponent).where((lower > 0) & (upper > 0)).fillna(upper)
    truth = truth[upper.notna()].dropna()
    scores = (f"{np.sqrt(((wind - truth) ** 2).mean()):.3f} | {error(wind, truth)}" for wind in (ours, shear))
    shape = f"`{out.shape_name.values[int(out.chosen_shape)]}`, {float(out.chosen_shear_weight):.2f}"
    print(f"| {name} | {heights[2]} from {heights[1]} | {len(truth):,} | {shape} | {' | '.join(scores)} |")


def lower_levels(path: Path, top: int) -> list[Path]:
    data = xr.load_dataset(path, decode_times=False)
    data.isel(height=data.height <= top).to_netcdf("cut.nc")
    return [Path("cut.nc")]


def gaps(path: Path) -> None:
    data = xr.load_dataset(path, decode_times=False)
    lost = (data.wind_speed.sel(height=4) > 12) & (data.height > 4)
    for name in ("wind_speed", "wind_direction"):
        data[name].values[lost.transpose(*data[name].dims).values] = np.nan
    data.to_netcdf("gaps.nc")
    truth, filled = measured(150, path), assess(at(150, "gaps.nc"))
    left = measured(150, "gaps.nc")
    share, unfilled = 100 * (1 - left.count() / truth.count()), 100 * (left.mean() / truth.mean() - 1)
    print(f"| {path.stem} | {share:.0f} | {unfilled:+.1f} | {error(filled, truth)} |")


def long_term(folder: Path, name: str) -> None:
    for kind in ("measured", "era5"):
        shearwater("import", folder / f"{name}_{kind}.csv", "--height", 10, "-o", f"{kind}.nc")
    truth, reference = measured(10, "measured.nc").dropna(), measured(10, "era5.nc")
    end = truth.index[0] + pd.Timedelta(days=365)
    job: dict[str, object] = {
        "sources": [{"name": kind, "files": [f"{kind}.nc"]} for kind in ("measured", "era5")],
        "heights": [10],
        "select": {"period": [truth.index[0].isoformat(), end.isoformat()]},
    }
    first, rest = truth[truth.index < end], truth[truth.index >= end]
    cells = [" / ".join(f"{100 * ((first**power).mean() / (rest**power).mean() - 1):+.1f}" for power in (1, 3))]
    winds = [reference]
    for method in METHODS:
        winds.append(assess(job | {"long_term": {"reference": "era5", "method": method}}, "--long-term-series"))
    cells += [f"{error(wind, rest)} / {error(wind, rest, 3)}" for wind in winds]
    correlation = xr.load_dataset("out.nc").correlation.item()
    print(f"| `{name}` | {len(rest):,} | {correlation:.2f} | {' | '.join(cells)} |")


def main(data: Path) -> None:
    buoys = [data / "buoys" / f"{name}.nc" for name in ("north_sea", "baltic")]
    print("== Above the top level")
    for path in buoys:
        extrapolation(path.stem, (60, 100, 150), [path], lower_levels(path, 100))
    owez = sorted(data.glob("owez/*/*.nc"))
    extrapolation("owez", (21, 70, 116), owez, [path for path in owez if "116" not in path.name])
    bsmi = data / "masts/bsmi.nc"
    extrapolation("bsmi", (38, 69, 100), [bsmi], lower_levels(bsmi, 69))
    print("== Gaps in strong winds")
    for path in buoys:
        gaps(path)
    print("== The long term")
    for name in ("k14", "shell_flats", "gunfleet_sands"):
        long_term(data / "long_term", name)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    source = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as work:
        os.chdir(work)
        main(source)
