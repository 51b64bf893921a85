"""The program's files as labelled Datasets."""

import os
import warnings
from pathlib import Path
from typing import TypeAlias, TypeVar

import xarray as xr

from shearwater._errors import Caution, JobError, ShearwaterError

PathLike: TypeAlias = str | os.PathLike[str]
Labelled = TypeVar("Labelled", xr.Dataset, xr.DataArray)

NEWEST_FORMAT = 2
_SETTING = "recipe_"


def labelled(path: PathLike) -> xr.Dataset:
    stored = xr.open_dataset(Path(path).expanduser(), engine="netcdf4", decode_timedelta=False)
    if "shearwater_kind" not in stored.attrs or stored.attrs.get("shearwater_format", 1) > NEWEST_FORMAT:
        stored.close()
        raise ShearwaterError(
            f"{path} is of format {stored.attrs['shearwater_format']}, from a newer Shearwater. Upgrade the package."
            if "shearwater_kind" in stored.attrs
            else f"{path} was not written by Shearwater. Give data to `run` or `assess`, or to xarray.open_dataset."
        )
    names = {
        dimension: stored[f"{dimension}_name"].variable for dimension in stored.dims if f"{dimension}_name" in stored
    }
    settings = [
        name for name, values in stored.items() if str(name).startswith(_SETTING) and values.dims == ("recipe",)
    ]
    for dimension in set(stored.dims) - set(stored.indexes) - set(names):
        names[dimension] = xr.Variable(dimension, range(stored.sizes[dimension]))
    if "level_height" in stored and stored["level_height"].size == stored.sizes["level"]:
        names["level"] = xr.Variable("level", stored["level_height"].values.ravel(), stored["level_height"].attrs)
    result = stored.assign_coords(names).set_coords(settings)
    result.set_close(stored.close)
    return result


def warn_of_cautions(result: xr.Dataset, stacklevel: int) -> None:
    lines = str(result.attrs.get("cautions", "")).splitlines()
    if shard := result.attrs.get("shard"):
        lines.append(f"shard: This is a partial result, shard {shard}: `shearwater merge` joins the shards.")
    if skipped := str(result.attrs.get("skipped_files", "")).splitlines():
        lines.append(f"skipped_files: The run skipped {len(skipped)} of its files, which that attribute lists.")
    for line in lines:
        warnings.warn(Caution(line), stacklevel=stacklevel)


def open(path: PathLike) -> xr.Dataset:
    """Opens any netCDF file that Shearwater wrote, and reads its values when they are needed.

    Recipes, sites, classes and the like are labelled by name, for `.sel(recipe="default", site="fino1")`. Each
    recipe's settings are coordinates, such as `recipe_roughness`. The file's cautions are given as warnings.
    """
    result = labelled(path)
    warn_of_cautions(result, stacklevel=3)
    return result


def _combinations(result: Labelled, names: list[str]) -> int:
    return len(set(zip(*(result[name].values.astype(str) for name in names), strict=True))) if names else 1


def _varied_settings(result: Labelled) -> list[str]:
    """Each setting, in the file's order, that tells more recipes apart than those before it."""
    chosen: list[str] = []
    for name in map(str, result.coords):
        is_setting = name.startswith(_SETTING) and name not in ("recipe_name", "recipe_uses_upper_wind")
        if is_setting and _combinations(result, [*chosen, name]) > _combinations(result, chosen):
            chosen.append(name)
    return chosen


def unstack(result: Labelled, *settings: str) -> Labelled:
    """Replaces a sweep's `recipe` dimension by one for each setting, such as `recipe_roughness`.

    Without `settings` they are those that tell the recipes apart. A combination that was not run is NaN.
    """
    if "recipe" not in result.dims:
        raise JobError("there is no `recipe` dimension to unstack")
    names = [_SETTING + setting.removeprefix(_SETTING) for setting in settings] or _varied_settings(result)
    for name in names:
        if name not in result.coords:
            raise JobError(f"the recipes have no setting {name.removeprefix(_SETTING)!r}")
    if not names or _combinations(result, names) != result.sizes["recipe"]:
        raise JobError(
            f"{', '.join(names) or 'the settings'} cannot tell the {result.sizes['recipe']} recipes apart. "
            "Name more settings, or select the sweep's recipes first."
        )
    if len(names) == 1:
        return result.swap_dims(recipe=names[0])
    return result.set_index(recipe=names).unstack("recipe")
