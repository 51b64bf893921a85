"""Fails unless the Numba script's atlas is Shearwater's, so that the two did the same work.

Usage: check_atlas.py SHEARWATER.nc PEER.nc
"""

import json
import sys

import numpy as np
import xarray as xr


def tolerance(name: str) -> float:
    """Of the mean absolute difference, as a share of the mean absolute value."""
    if name.startswith("weibull"):
        return 0.02  # each reads the share above the mean from its own histogram
    return 0.002


def main() -> None:
    ours, peer = (xr.open_dataset(path) for path in sys.argv[1:3])
    ours = ours.isel(recipe=0)
    faults = []
    for name, theirs in peer.data_vars.items():
        mine = ours[name].sum("reason") if "reason" in ours[name].dims else ours[name]
        if "height" in mine.dims and "height" not in theirs.dims:
            mine = mine.sel(height=100)
        expected, found = mine.transpose(*theirs.dims).values, theirs.values
        both = np.isfinite(expected) & np.isfinite(found)
        difference, size = np.abs(expected - found)[both].sum(), np.abs(expected)[both].sum()
        if both.sum() < 0.95 * np.isfinite(expected).sum() or difference > tolerance(str(name)) * size + 2:
            faults.append(f"{name} differs by {difference:.4g} in {size:.4g}, over {both.sum()} values")
    if faults:
        sys.exit("\n".join(faults))
    winds = ours.wind_speed_mean / peer.wind_speed_mean
    print(json.dumps({"variables": len(peer.data_vars), "wind_difference": float(abs(winds - 1).max())}))


if __name__ == "__main__":
    main()
