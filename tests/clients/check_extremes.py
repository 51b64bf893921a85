"""Annual maxima through pandas, their fit through lmoments3, and the CSV series through pandas."""

import sys

import numpy as np
import pandas as pd
import xarray as xr
from lmoments3 import distr
from support import DATA, check, failures, shearwater


def write_site(path, wind):
    """One site, from a series of speeds at 100 m."""
    attributes = {"standard_name": "wind_speed", "units": "m s-1"}
    data = xr.Dataset(
        {"wind_speed_100m": ("time", wind.to_numpy("float32"), attributes)}, {"time": wind.index.to_numpy()}
    )
    data.to_netcdf(path)


def check_fit(path, wind, first_month, what):
    """Returns the result's location, scale and 50-year wind."""
    settings = ["--set", f"extremes.first_month={first_month}", "--set", "recipes.0.anchor=nearest"]
    shearwater("run", path, "--heights", 100, *settings, "--set", "bootstrap=false", "-o", "extremes.nc")
    years = wind.groupby(wind.index.year - (wind.index.month < first_month))
    maxima = years.max()[years.count() > 0.8 * years.count().max()]
    fit = distr.gum.lmom_fit(maxima.to_numpy("float64"))
    with xr.open_dataset("extremes.nc") as result:
        ours = result.annual_maximum.squeeze().to_series().dropna()
        found = [result[name].item() for name in ("gumbel_location", "gumbel_scale", "extreme_wind_speed")]
    check(list(ours.index) == list(maxima.index) and np.allclose(ours, maxima, rtol=1e-7), f"the maxima of {what}")
    check(np.allclose(found, [fit["loc"], fit["scale"], distr.gum.ppf(0.98, **fit)], rtol=1e-6), "lmoments3's fit")
    return found


def check_synthetic():
    times = pd.date_range("2001-01-01", "2013-12-31", freq="6h")
    wind = pd.Series(10 * np.random.default_rng(1).weibull(2, len(times)), times).astype("float32")
    wind["2005-03":"2005-08"] = np.nan
    write_site("site.nc", wind)
    for first_month in (1, 7):
        check_fit("site.nc", wind, first_month, f"a synthetic site, from month {first_month}")
    shearwater("run", "site.nc", "--heights", 100, "--set", "bootstrap=false", "-o", "site_out.nc", "--series", "s.csv")
    series = pd.read_csv("s.csv", parse_dates=["time"], index_col="time").wind_speed
    same = np.allclose(series, wind, rtol=1e-6, equal_nan=True) and series.index.equals(times.tz_localize("UTC"))
    check(same, "pandas reads the series' times, winds and gaps")


def check_merra2():
    """The reanalysis that comes with brightwind, over its whole years."""
    import brightwind

    wind = brightwind.load_csv(brightwind.demo_datasets.demo_merra2_NE)["WS50m_m/s"]["2000":"2016"]
    write_site("merra2.nc", wind)
    found = check_fit("merra2.nc", wind, 1, "brightwind's MERRA-2 series")
    check(np.allclose(found, [24.909398, 1.894513, 32.301673], rtol=1e-6), f"its 50-year wind is {found[2]:.4f} m/s")


check_synthetic()
check_merra2()
if DATA:
    with xr.open_dataset(DATA / "long_term/era5_n9.nc") as era5:
        check_fit(DATA / "long_term/era5_n9.nc", era5.wind_speed.sel(height=100).to_series(), 7, "ERA5 at N-9")
sys.exit(bool(failures))
