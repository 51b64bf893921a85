"""libshearwater, through ctypes."""

import ctypes
import functools
import itertools
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from shearwater import _installation
from shearwater._errors import JobError

Array: TypeAlias = NDArray[Any]

_MESSAGE_SIZE = 1024
_TYPES = {np.dtype(np.float64): 0, np.dtype(np.float32): 1}


class Quantity(NamedTuple):
    name: str
    height: float = 0
    units: str | None = None


class _Array(ctypes.Structure):
    """shearwater_array."""

    _fields_ = (
        ("quantity", ctypes.c_char_p),
        ("height", ctypes.c_double),
        ("values", ctypes.c_void_p),
        ("type", ctypes.c_int),
        ("stride", ctypes.c_ssize_t),
        ("units", ctypes.c_char_p),
    )


@functools.cache
def _library() -> ctypes.CDLL:
    pointer, text, size = ctypes.c_void_p, ctypes.c_char_p, ctypes.c_size_t
    library = ctypes.CDLL(str(_installation.library()))
    library.shearwater_input_name.argtypes = (size,)
    library.shearwater_input_name.restype = text
    library.shearwater_recipe_new.restype = pointer
    library.shearwater_recipe_free.argtypes = (pointer,)
    library.shearwater_recipe_free.restype = None
    library.shearwater_recipe_set.argtypes = (pointer, text, text, text)
    library.shearwater_solve_arrays.argtypes = (pointer, size, pointer, size, pointer, size, pointer, text)
    return library


def input_names() -> list[str]:
    names = map(_library().shearwater_input_name, itertools.count())
    return [name.decode() for name in itertools.takewhile(bool, names)]


def _as_text(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, list | tuple | np.ndarray):
        return ",".join(map(_as_text, value))
    return str(value)


@contextmanager
def _recipe(settings: Mapping[str, object]) -> Iterator[int]:
    library, message = _library(), ctypes.create_string_buffer(_MESSAGE_SIZE)
    recipe = library.shearwater_recipe_new()
    if not recipe:
        raise MemoryError
    try:
        for key, value in settings.items():
            if library.shearwater_recipe_set(recipe, key.encode(), os.fsencode(_as_text(value)), message):
                raise JobError(message.value.decode(errors="replace"))
        yield recipe
    finally:
        library.shearwater_recipe_free(recipe)


def in_a_row(values: Array, shape: tuple[int, ...]) -> Array:
    """One value for each record, in the caller's own memory if they are evenly spaced floats."""
    if values.dtype not in _TYPES or not values.flags.aligned:
        values = values.astype(np.float64)
    return np.broadcast_to(values, shape).reshape(-1)


def _describe(arrays: Sequence[tuple[Quantity, Array]]) -> ctypes.Array[_Array]:
    described = [
        _Array(name.encode(), height, row.ctypes.data, _TYPES[row.dtype], row.strides[0], units and units.encode())
        for (name, height, units), row in arrays
    ]
    return (_Array * len(described))(*described)


def solve(
    settings: Mapping[str, object],
    inputs: Sequence[tuple[Quantity, Array]],
    outputs: Sequence[tuple[Quantity, Array]],
    flags: NDArray[np.int32],
) -> str:
    """Fills the outputs and the flags, and names the methods used. Every array is one row, as long as `flags`."""
    message = ctypes.create_string_buffer(_MESSAGE_SIZE)
    with _recipe(settings) as recipe:
        refused = _library().shearwater_solve_arrays(
            recipe,
            flags.size,
            _describe(inputs),
            len(inputs),
            _describe(outputs),
            len(outputs),
            flags.ctypes.data,
            message,
        )
    if refused:
        raise JobError(message.value.decode(errors="replace"))
    return message.value.decode()
