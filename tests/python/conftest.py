"""These tests use the installed package and the `shearwater` command that came with it."""

import subprocess
import sys

import pytest


@pytest.fixture(scope="session")
def command():
    def run(*words, **options):
        return subprocess.run(
            [sys.executable, "-m", "shearwater", *map(str, words)], capture_output=True, text=True, **options
        )

    return run


@pytest.fixture(scope="session")
def data(tmp_path_factory, command):
    folder = tmp_path_factory.mktemp("it's data")
    command("synth", "--days", 20, "-o", folder / "mast.nc", check=True)
    command("synth", "--kind", "era5", "--rows", 4, "--columns", 5, "--days", 3, "-o", folder / "era5.nc", check=True)
    return folder
