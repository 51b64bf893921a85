"""Where the program and the library are."""

import os
import shutil
from pathlib import Path

from shearwater._errors import ShearwaterError

_PACKAGE = Path(__file__).resolve().parent


def _installed(*patterns: str) -> Path:
    """A wheel holds its files. `cmake --install` puts the package in PREFIX/lib/python3/dist-packages, beside them."""
    roots = [_PACKAGE, *(_PACKAGE.parents[3:4] if _PACKAGE.parent.name == "dist-packages" else ())]
    for found in (path for root in roots for pattern in patterns for path in root.glob(pattern)):
        return found
    raise ShearwaterError(f"{_PACKAGE / patterns[0]} is missing. Install the package with pip.")


def own_program() -> Path:
    return _installed("bin/shearwater")


def program() -> Path:
    """The one that SHEARWATER_PROGRAM names, such as a cluster's build with MPI, or else the package's own."""
    named = os.environ.get("SHEARWATER_PROGRAM")
    found = shutil.which(named) if named else own_program()
    if not found:
        raise ShearwaterError(f"SHEARWATER_PROGRAM is {named!r}, which is not a program. Correct it or unset it.")
    return Path(found)


def library() -> Path:
    """The one that SHEARWATER_LIBRARY names, or else the package's own."""
    named = os.environ.get("SHEARWATER_LIBRARY")
    if named and not os.path.isfile(named):
        raise ShearwaterError(f"SHEARWATER_LIBRARY is {named!r}, which is not a file. Correct it or unset it.")
    return (
        Path(named)
        if named
        else _installed("lib/libshearwater.so", "lib*/libshearwater.so.0", "lib/*/libshearwater.so.0")
    )
