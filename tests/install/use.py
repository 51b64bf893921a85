"""Uses an installed package on era5.nc and site.nc. The argument is the command that came with it."""

import subprocess
import sys
import warnings

import xarray as xr

import shearwater

warnings.simplefilter("ignore", shearwater.Caution)
atlas = shearwater.run("era5.nc", heights=[100, 150], quiet=True)
assert 3 < atlas.wind_speed_mean.sel(recipe="default", height=150).mean() < 25

mast = xr.load_dataset("site.nc")
site = shearwater.assess("site.nc", heights=[100], quiet=True)
assert abs(site.campaign_wind_speed_mean.item() / mast.wind_speed.sel(height=100).mean() - 1) < 0.01

subprocess.run([sys.argv[1], "calibrate", "site.nc", "-o", "model.nc", "--quiet"], check=True)
solved = shearwater.solve(mast, heights=[100], calibration="model.nc")
assert abs(solved.wind_speed.mean() / mast.wind_speed.sel(height=100).mean() - 1) < 0.02
