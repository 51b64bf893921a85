"""`run` and `assess`."""

import datetime
import json
import math
import os
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import xarray as xr

from shearwater import _program, _results
from shearwater._errors import JobError, ShearwaterWarning
from shearwater._results import PathLike


def _yaml(value: object) -> str:
    """A value as one line of YAML."""
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[s]").item()
    if isinstance(value, np.ndarray | np.generic | xr.DataArray):
        value = np.asarray(value).tolist()
    if isinstance(value, datetime.date):
        value = value.isoformat()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, float) and math.isinf(value):
        return ".inf" if value > 0 else "-.inf"
    if isinstance(value, str | int | float):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, Mapping):
        pairs = (f"{_yaml(key)}: {_yaml(item)}" for key, item in value.items() if item is not None)
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(_yaml, value)) + "]"
    raise JobError(f"a job cannot hold {value!r}. Give text, numbers, dates, lists and dictionaries.")


def _arguments(
    job: PathLike | Iterable[PathLike], options: Mapping[str, PathLike | bool | None], keys: Mapping[str, object]
) -> list[str]:
    words = []
    for name, value in options.items():
        if value:
            words += [f"--{name}"] if value is True else [f"--{name}", os.path.expanduser(value)]
    for key, setting in keys.items():
        if setting is not None:
            words += ["--set", f"{key}={_yaml(setting)}"]
    paths = [job] if isinstance(job, str | os.PathLike) else job
    return [*words, "--", *map(os.path.expanduser, paths)]


def _do(command: str, arguments: list[str], output: PathLike | None, ranks: int) -> xr.Dataset:
    if not isinstance(ranks, int | np.integer) or ranks < 1:
        raise JobError(f"ranks is {ranks!r}, but must be a whole number from 1 up")
    told = []
    if ranks > 1 and not _program.has_mpi():
        told.append(
            f"this program has no MPI, so one process ran on all cores in place of {ranks} ranks, with the same "
            "result. To use several nodes, set SHEARWATER_PROGRAM to a build with MPI."
        )
        ranks = 1
    with tempfile.TemporaryDirectory(prefix="shearwater-") as folder:
        path = Path(output).expanduser() if output else Path(folder, "result.nc")
        told += _program.execute([command, "--output", str(path), *arguments], ranks, keep_checkpoint=bool(output))
        # In memory and closed, so that the same call can be made again over the same output.
        with _results.labelled(path) as opened:
            result = opened.load()
    for text in told:
        warnings.warn(ShearwaterWarning(text), stacklevel=3)
    _results.warn_of_cautions(result, stacklevel=4)
    return result


def run(
    job: PathLike | Iterable[PathLike],
    /,
    *,
    output: PathLike | None = None,
    ranks: int = 1,
    series: PathLike | None = None,
    resume: bool = False,
    quiet: bool = False,
    **keys: object,
) -> xr.Dataset:
    """Does `shearwater run`, and returns its result, labelled as by `open`.

    Args:
        job: A job file, or data files and patterns.
        output: Where to keep the result. Without it no file is left.
        ranks: MPI processes. Threads use all cores without it.
        series: Where to write every record's answer.
        resume: Go on from the checkpoint that an interrupted run left beside `output`.
        quiet: Show no notes and no progress.
        **keys: Job keys, such as `heights=[100, 150]`. They override the job file's, and may be dotted paths, as
            in `**{"sources.0.depth": 30}`.
    """
    if resume and not output:
        raise JobError("resume=True needs the `output` of the run to resume")
    options = {"series": series, "resume": resume, "quiet": quiet, "no-sums": not output}
    return _do("run", _arguments(job, options, keys), output, ranks)


def assess(
    job: PathLike | Iterable[PathLike],
    /,
    *,
    output: PathLike | None = None,
    ranks: int = 1,
    series: PathLike | None = None,
    long_term_series: PathLike | None = None,
    quiet: bool = False,
    **keys: object,
) -> xr.Dataset:
    """Does `shearwater assess`, and returns the assessment, labelled as by `open`.

    The arguments are those of `run`. `long_term_series` is where to write the series corrected to the long term.
    """
    options = {"series": series, "long-term-series": long_term_series, "quiet": quiet}
    return _do("assess", _arguments(job, options, keys), output, ranks)
