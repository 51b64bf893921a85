"""Reads the files that run.sh left in the working directory with other people's programs."""

import copy
import csv
import functools
import io
import json
import re
import subprocess
import sys
import xml.dom.minidom
from pathlib import Path

import numpy as np
import windkit
import xarray as xr
from compliance_checker.cf import util as cf_util
from compliance_checker.runner import CheckSuite, ComplianceChecker
from support import check, failures


def remember(name):
    """The checker repeats some searches of a file for every variable, which takes minutes. The files do not change."""
    search = functools.cache(getattr(cf_util, name))
    setattr(cf_util, name, lambda *arguments: copy.copy(search(*arguments)))


def cf_errors(path):
    """The checker's high-priority findings, which it calls errors."""
    with xr.open_dataset(path) as data:
        convention = "cf:" + data.attrs["Conventions"].removeprefix("CF-")
    ComplianceChecker.run_checker(str(path), [convention], 0, "lenient", output_filename="cf.txt", output_format="json")
    findings = json.loads(Path("cf.txt").read_text())[convention]["high_priorities"]
    return [message for finding in findings for message in finding["msgs"]]


def check_netcdf(path):
    with xr.open_dataset(path) as data:
        leaked = [name for name, values in data.load().items() if values.dtype.kind == "f" and (values > 1e35).any()]
        check(data.data_vars and not leaked, f"xarray loads {path} with its fill masked {leaked or ''}")
    errors = cf_errors(path)
    check(not errors, f"{path} has no CF error {errors[:8] or ''}")


def default_mean(name):
    result = xr.open_dataset(f"{name}.nc")
    return result.wind_speed_mean.isel(recipe=list(result.recipe_name.values).index("default"))


def check_mean(climate, expected, what):
    error = float(np.abs(np.ravel(windkit.mean_wind_speed(climate)) / np.ravel(expected) - 1).max())
    check(error < 0.01, f"windkit's mean wind from {what} is within {100 * error:.2f} %")


def check_site(name):
    expected = default_mean(name)
    check_mean(windkit.read_bwc(f"{name}.tab"), expected.sel(height=100), f"{name}.tab")
    binned, weibull = windkit.read_bwc(f"{name}-windkit.nc"), windkit.read_wwc(f"{name}-windkit.nc")
    windkit.validate_bwc(binned)
    windkit.validate_wwc(weibull)
    check(windkit.spatial.get_crs(binned).to_epsg() == 4326, f"windkit finds the coordinate system of {name}")
    check_mean(binned.drop_vars(["A", "k"]), expected, f"the binned climate of {name}")
    check_mean(weibull.drop_dims("wsbin"), expected, f"the Weibull climate of {name}")


def check_summary(name):
    def summary(form):
        return subprocess.run(["shearwater", "summary", name, "--format", form], capture_output=True, check=True).stdout

    rows = list(csv.DictReader(io.StringIO(summary("csv").decode())))
    check(rows and all(None not in row and None not in row.values() for row in rows), f"{name} gives even CSV")
    check(json.loads(summary("json"))["synthetic"] is True, f"{name} gives JSON")


def main():
    for search in ("time_variable", "auxiliary_coordinate_variables", "geophysical_variables", "axis_variables"):
        remember(f"get_{search}")
    CheckSuite.load_all_available_checkers()
    for path in sorted(Path().glob("*.tab")):
        check_site(path.stem)
    atlas = windkit.read_wwc("atlas-windkit.nc")
    check_mean(atlas, default_mean("atlas").sel(latitude=atlas.south_north, longitude=atlas.west_east), "the atlas")
    for name in ("site.nc", "atlas.nc", "comparison.nc", "calibration.nc"):
        check_summary(name)
    for path in sorted(Path().glob("*.html")):
        figures = [xml.dom.minidom.parseString(svg) for svg in re.findall("<svg.*?</svg>", path.read_text(), re.S)]
        check(len(figures) > 5, f"the {len(figures)} figures of {path} are well-formed XML")
    for path in sorted(Path().glob("*.nc")):
        check_netcdf(path)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
