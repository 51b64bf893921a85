"""`solve`: a Dataset's records through the library."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from shearwater import _inputs, _library
from shearwater._errors import JobError, ShearwaterWarning
from shearwater._library import Array, Quantity

_INVALID = 4
_SURFACE = ("inverse_obukhov_length", "friction_velocity", "roughness_length")
_ATTRIBUTES: Mapping[str, Mapping[str, object]] = {
    "wind_speed": {"standard_name": "wind_speed", "units": "m s-1"},
    "inverse_obukhov_length": {"long_name": "1/L", "units": "m-1"},
    "friction_velocity": {"long_name": "friction velocity", "units": "m s-1"},
    "roughness_length": {"long_name": "roughness length", "units": "m"},
    "flag": {
        "flag_masks": np.array([1, 2, _INVALID, 8, 16], np.int32),
        "flag_meanings": "calm limited invalid uncalibrated ice",
    },
}


@dataclass(frozen=True)
class _Solver:
    """Holds nothing but plain values, so that dask can send it to other processes."""

    settings: Mapping[str, object]
    quantities: Sequence[Quantity]
    heights: Sequence[float]

    def solve(self, arrays: Sequence[Array]) -> tuple[tuple[Array, ...], str]:
        shape = np.broadcast_shapes(*(np.shape(values) for values in arrays))
        winds = np.empty((len(self.heights), *shape), np.float32)
        surface = [np.empty(shape, np.float32) for _ in _SURFACE]
        flags = np.empty(shape, np.int32)
        rows = winds.reshape(len(self.heights), flags.size)
        outputs = [(Quantity("wind_speed", height), row) for height, row in zip(self.heights, rows, strict=True)]
        outputs += [(Quantity(name), values.reshape(-1)) for name, values in zip(_SURFACE, surface, strict=True)]
        inputs = [_library.in_a_row(np.asarray(values), shape) for values in arrays]
        methods = _library.solve(
            self.settings, list(zip(self.quantities, inputs, strict=True)), outputs, flags.reshape(-1)
        )
        return (np.moveaxis(winds, 0, -1), *surface, flags), methods

    def methods(self) -> str:
        """Solves no record, which raises any refusal now, and not when dask computes."""
        return self.solve([np.empty(0) for _ in self.quantities])[1]

    def solve_block(self, *arrays: Array) -> tuple[Array, ...]:
        return self.solve(arrays)[0]


def _apply(solver: _Solver, variables: Sequence[xr.DataArray], along_time: bool) -> xr.Dataset:
    """A series is passed whole and in order where a calibration reads its neighbouring records."""
    order = list(dict.fromkeys(name for variable in sorted(variables, key=lambda v: -v.ndim) for name in variable.dims))
    core = ["time"] if along_time else []
    if along_time:
        variables = [variable.chunk(time=-1) if variable.chunks else variable for variable in xr.broadcast(*variables)]
    solved = xr.apply_ufunc(
        solver.solve_block,
        *variables,
        input_core_dims=[core] * len(variables),
        output_core_dims=[[*core, "height"]] + [core] * (len(_ATTRIBUTES) - 1),
        dask="parallelized",
        output_dtypes=[np.float32] * (len(_ATTRIBUTES) - 1) + [np.int32],
        dask_gufunc_kwargs={"output_sizes": {"height": len(solver.heights)}},
        keep_attrs=True,
    )
    for values, attributes in zip(solved, _ATTRIBUTES.values(), strict=True):
        values.attrs = dict(attributes)
    return xr.Dataset(dict(zip(_ATTRIBUTES, solved, strict=True))).transpose("height", *order)


def _unread_levels(dataset: xr.Dataset, solver: _Solver) -> Iterable[str]:
    aloft = solver.settings.get("anchor", "reference") != "reference" or solver.settings.get("exponent") == "measured"
    if aloft and "wind_speed" in dataset and dataset["wind_speed"].sizes.get("height", 0) > 2:
        read = " and ".join(f"{height:g}" for name, height, _ in solver.quantities if name == "wind_speed")
        yield f"only the winds at {read} m are read. Select the two levels to use, or call `run`, which reads them all."


def _doubts(result: xr.Dataset, solver: _Solver, others: Sequence[str]) -> Iterable[str]:
    if "stability neutral" in result.attrs["methods"] and not {"stability", "calibration"} & set(solver.settings):
        unread = f" These are not names of quantities, and were not read: {', '.join(others)}." if others else ""
        yield (
            "the inputs say nothing of stability, so the profile is neutral. Add air_temperature and sea_temperature, "
            f'or pass stability="neutral".{unread}'
        )
    yield from result.attrs["methods"].split("; ")[1:]
    flags = result["flag"]
    if not flags.chunks and flags.size and flags.values.flat[0] == _INVALID and (flags.values == _INVALID).all():
        given = ", ".join(f"{name} in {units or 'SI units'}" for name, _, units in solver.quantities)
        yield f"every record has an input that is missing or impossible. Check their `units`: {given}."


def solve(dataset: xr.Dataset, /, heights: float | Iterable[float] = (100, 150), **settings: object) -> xr.Dataset:
    """Solves the surface layer for each record, and carries its wind to `heights`.

    Args:
        dataset: Variables named by quantity (`wind_speed`, `air_temperature`, `sea_temperature`, ...), with `units`
            and `height` attributes. They may have any dimensions, and be dask arrays. Without `units` they are SI.
        heights: In metres.
        **settings: A recipe's keys, such as `stability="coare36"` or `calibration="model.nc"`, and the site's
            `latitude` and `depth`.

    Returns:
        `wind_speed`, with a `height` dimension, `inverse_obukhov_length`, `friction_velocity`, `roughness_length`
        and `flag`. The attribute `methods` names the methods used.
    """
    if not isinstance(dataset, xr.Dataset):
        raise JobError(f"solve takes an xarray.Dataset, not a {type(dataset).__name__}")
    levels = [float(height) for height in (heights if isinstance(heights, Iterable) else [heights])]
    inputs, others = _inputs.find_inputs(dataset)
    if not inputs:
        raise JobError(
            f"no variable is named as a quantity. Rename them ({', '.join(others)}) to wind_speed and so on."
        )
    along_time = "calibration" in settings and "time" in dataset.dims
    if along_time:
        inputs.append(_inputs.seconds(dataset))
    if "latitude" not in settings and "latitude" in dataset.variables and dataset["latitude"].size == 1:
        settings["latitude"] = dataset["latitude"].item()
    solver = _Solver(
        {key: value for key, value in settings.items() if value is not None},
        [quantity for quantity, _ in inputs],
        levels,
    )
    methods = solver.methods()
    result = _apply(solver, [variable for _, variable in inputs], along_time)
    result = result.assign_coords(height=("height", levels, {"units": "m"})).assign_attrs(methods=methods)
    for doubt in (*_unread_levels(dataset, solver), *_doubts(result, solver, others)):
        warnings.warn(ShearwaterWarning(doubt), stacklevel=2)
    return result
