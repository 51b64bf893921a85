"""Offshore wind climatology: Shearwater's program and library, for xarray.

`run` and `assess` do a job and return its result, `open` reads a stored one, and `solve` carries the records of a
Dataset to hub height.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from shearwater._errors import Caution, JobError, ShearwaterError, ShearwaterWarning, Stopped

if TYPE_CHECKING:
    from shearwater._jobs import assess, run
    from shearwater._results import open, unstack
    from shearwater._solve import solve
else:
    # Loaded on first use, so that the `shearwater` command does not wait for xarray.
    _HOMES = {"assess": "_jobs", "run": "_jobs", "open": "_results", "unstack": "_results", "solve": "_solve"}

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'shearwater' has no attribute {name!r}")
        return getattr(import_module(f"shearwater.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Caution",
    "JobError",
    "ShearwaterError",
    "ShearwaterWarning",
    "Stopped",
    "assess",
    "open",
    "run",
    "solve",
    "unstack",
]
