"""The peers' Python environments, which only the benchmark uses."""

import sys
from collections.abc import Sequence
from pathlib import Path

from bench import Bench, execute, say


def environment(folder: Path, *steps: Sequence[str]) -> Path:
    """The Python of a virtual environment, made on first use with one `pip install` for each step."""
    python, finished = folder / "bin" / "python", folder / "installed"
    if not finished.exists():
        say(f"Installing {' '.join(word for word in steps[-1] if word[0] != '-')} in {folder}")
        execute([sys.executable, "-m", "venv", folder])
        for step in steps:
            execute([python, "-m", "pip", "install", "--quiet", *step])
        finished.touch()
    return python


def scientific_python(bench: Bench) -> Path:
    if bench.peers:
        return bench.peers / "bin" / "python"
    return environment(bench.folder / "peers", ["xarray", "netCDF4", "scipy", "numba", "pycoare"])


def analysts_python(bench: Bench) -> Path:
    if bench.peers:
        return bench.peers / "bin" / "python"
    return environment(bench.folder / "analysts", ["xarray", "netCDF4", "windkit==2.2.0", "brightwind==2.7.0"])


def aerobulk_python(bench: Bench) -> Path:
    """Apart from the rest: it builds only with numpy.distutils, so with NumPy 1 and Python 3.11 or older."""
    if bench.aerobulk:
        return bench.aerobulk / "bin" / "python"
    return environment(
        bench.folder / "aerobulk",
        ["numpy<2", "setuptools<60", "setuptools_scm<8", "wheel", "xarray"],
        ["--no-build-isolation", "aerobulk-python"],
    )


def versions(python: Path, *packages: str) -> str:
    script = "import sys, importlib.metadata as m; print(', '.join(f'{p} {m.version(p)}' for p in sys.argv[1:]))"
    return execute([python, "-c", script, *packages]).output.strip()
