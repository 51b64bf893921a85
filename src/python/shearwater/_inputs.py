"""Finds the library's inputs among a Dataset's variables."""

import re
from collections.abc import Iterator

import numpy as np
import xarray as xr

from shearwater import _library
from shearwater._errors import JobError
from shearwater._library import Quantity

# A second level is a second variable, named as in `air_temperature_50m`.
_LEVEL = re.compile(r"(.*?)(?:_\d+(?:[._p]\d+)?m?)?")


def _metres(name: str, height: object) -> float:
    try:
        return float(str(height).removesuffix("m"))
    except ValueError:
        raise JobError(f"{name} has the height {height!r}. Give one number, in metres.") from None


def _levels(quantity: str, variable: xr.DataArray) -> Iterator[tuple[Quantity, xr.DataArray]]:
    name, units = str(variable.name), variable.attrs.get("units")
    if variable.dtype.kind not in "fiu":
        raise JobError(f"{name} holds {variable.dtype}, not numbers")
    if "height" in variable.dims:
        if "height" not in variable.coords:
            raise JobError(f"the `height` dimension of {name} has no coordinate. Assign the heights, in metres.")
        # The lowest level is the reference, and the library takes one more.
        levels = [variable.isel(height=index) for index in np.argsort(variable["height"].values)[:2]]
        heights = [level["height"].item() for level in levels]
    else:
        levels = [variable]
        heights = [variable.attrs.get("height", variable["height"].item() if "height" in variable.coords else 0)]
    for level, height in zip(levels, heights, strict=True):
        described = Quantity(quantity, _metres(name, height), str(units) if units else None)
        yield described, level.drop_vars("height", errors="ignore")


def find_inputs(dataset: xr.Dataset) -> tuple[list[tuple[Quantity, xr.DataArray]], list[str]]:
    """Each input with its values, and the names of the other variables."""
    known = set(_library.input_names()) - {"time"}
    inputs: list[tuple[Quantity, xr.DataArray]] = []
    others = []
    for name, variable in dataset.items():
        match = _LEVEL.fullmatch(str(name))
        if match and match[1] in known:
            inputs += _levels(match[1], variable)
        else:
            others.append(str(name))
    return inputs, others


def seconds(dataset: xr.Dataset) -> tuple[Quantity, xr.DataArray]:
    """The `time` dimension, counted from its start."""
    time = dataset["time"]
    if time.dtype.kind not in "MO":
        raise JobError("a calibration reads neighbouring records, so `time` must hold dates. Decode it first.")
    elapsed = np.asarray(time.values - time.values[:1], dtype="timedelta64[s]") / np.timedelta64(1, "s")
    return Quantity("time"), xr.DataArray(elapsed, coords={"time": time.variable}, dims="time")
