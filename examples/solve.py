"""Hub-height wind for four records from a buoy, through ctypes and the standard library alone.

Usage: python3 solve.py [PATH/TO/libshearwater.so]
"""

from __future__ import annotations

import ctypes
import math
import sys
from array import array
from collections.abc import Mapping, Sequence

MESSAGE_SIZE = 1024

# A quantity's name and its height in metres.
Key = tuple[str, float]


class Column(ctypes.Structure):
    """shearwater_input and shearwater_output. For a contiguous float64 NumPy array, `values` is `a.ctypes.data`."""

    _fields_ = (("quantity", ctypes.c_char_p), ("height", ctypes.c_double), ("values", ctypes.c_void_p))


def load(path: str) -> ctypes.CDLL:
    """Open the library and declare its functions."""
    pointer, text, size = ctypes.c_void_p, ctypes.c_char_p, ctypes.c_size_t
    library = ctypes.CDLL(path)
    library.shearwater_recipe_new.restype = pointer
    library.shearwater_recipe_free.argtypes = (pointer,)
    library.shearwater_recipe_free.restype = None
    library.shearwater_recipe_set.argtypes = (pointer, text, text, text)
    library.shearwater_solve.argtypes = (pointer, size, pointer, size, pointer, size, pointer, text)
    return library


def columns(arrays: Mapping[Key, array[float]]) -> ctypes.Array[Column]:
    """Describe arrays to the library. They must outlive the description."""
    described = [Column(name.encode(), height, values.buffer_info()[0]) for (name, height), values in arrays.items()]
    return (Column * len(described))(*described)


def solve(
    library: ctypes.CDLL, settings: Mapping[str, object], inputs: Mapping[Key, Sequence[float]], wanted: Sequence[Key]
) -> tuple[dict[Key, array[float]], list[int], str]:
    """Return the wanted outputs, each record's flag, and the methods used."""
    given = {key: array("d", values) for key, values in inputs.items()}
    lengths = {len(values) for values in given.values()}
    if len(lengths) != 1:
        raise ValueError("the inputs must all have the same length")
    count = lengths.pop()
    outputs = {key: array("d", bytes(8 * count)) for key in wanted}
    flags = (ctypes.c_int32 * count)()
    message = ctypes.create_string_buffer(MESSAGE_SIZE)
    recipe = library.shearwater_recipe_new()
    try:
        for key, value in settings.items():
            if library.shearwater_recipe_set(recipe, key.encode(), str(value).lower().encode(), message):
                raise ValueError(message.value.decode(errors="replace"))
        if library.shearwater_solve(
            recipe, count, columns(given), len(given), columns(outputs), len(outputs), flags, message
        ):
            raise ValueError(message.value.decode(errors="replace"))
    finally:
        library.shearwater_recipe_free(recipe)
    return outputs, list(flags), message.value.decode()


def main() -> None:
    """Solve the records and print them."""
    library = load(sys.argv[1] if len(sys.argv) > 1 else "libshearwater.so.0")
    wind = [8, 7, 2, math.nan]
    inputs: dict[Key, Sequence[float]] = {
        ("wind_speed", 10): wind,
        ("air_temperature", 10): [280, 286, 288, 285],
        ("relative_humidity", 10): [0.7, 0.85, 0.9, 0.8],
        ("sea_temperature", 0): [284, 284, 282, 284],
    }
    wanted = [("inverse_obukhov_length", 0), ("wind_speed", 150)]
    outputs, flags, methods = solve(library, {"roughness": "charnock"}, inputs, wanted)
    inverse_length, hub_wind = outputs.values()
    print(f"{methods}\n   U10    10/L   U150  flag")
    for i, flag in enumerate(flags):
        print(f"{wind[i]:6.2f} {10 * inverse_length[i]:7.3f} {hub_wind[i]:6.2f} {flag:5d}")


if __name__ == "__main__":
    main()
