"""GeoTIFF through rasterio, and the wind resource through windIO's validator and PyWake; results through h5netcdf."""

import sys
from pathlib import Path

import numpy as np
import rasterio
import windIO
import xarray as xr
from py_wake import NOJ
from py_wake.site.xrsite import XRSite
from py_wake.wind_turbines import WindTurbine
from py_wake.wind_turbines.power_ct_functions import PowerCtTabular
from support import DATA, check, failures, shearwater

CURVE = Path(__file__).resolve().parents[2] / "config/turbine.csv"


def check_geotiff(result, variable, what):
    """Asks the image for its values at the cells' own positions."""
    shearwater("export", result, "--format", "geotiff", "--variable", variable, "-o", "map.tif")
    with xr.open_dataset(result) as data, rasterio.open("map.tif") as image:
        values = data[variable].isel(recipe=0)
        north, east = (data[name].broadcast_like(data.reference_height) for name in ("latitude", "longitude"))
        east = (east - image.bounds.left) % 360 + image.bounds.left
        rows, columns = rasterio.transform.rowcol(image.transform, east.values.ravel(), north.values.ravel())
        same = np.array_equal(image.read()[:, rows, columns].ravel(), values.values.ravel(), equal_nan=True)
        check(same and np.isfinite(values).any(), f"rasterio finds each cell's {variable} in {what}")
        check(image.crs.to_epsg() == 4326 and np.isnan(image.nodata), "with its coordinate system and no-data value")
        check(image.descriptions[0].startswith(variable) and image.units[0] == values.units, image.descriptions[-1])


def check_resource():
    speeds, powers = np.loadtxt(
        [line for line in CURVE.read_text().splitlines() if line[0].isdigit()], delimiter=",", unpack=True
    )
    shearwater("synth", "-o", "mast.nc")
    shearwater("run", "mast.nc", "--set", f"power_curve={CURVE}", "-o", "site.nc")
    shearwater("export", "site.nc", "--format", "windio", "--height", 100, "-o", "resource.yaml")
    resource = windIO.load_yaml(Path("resource.yaml"))
    windIO.validate(resource, "plant/energy_resource")
    check(len(resource["wind_resource"]["LMO"]["data"]) == 12, "windIO validates the resource, with L by sector")

    shearwater("export", "site.nc", "--format", "windio", "--height", 100, "--basic", "-o", "basic.yaml")
    curve = PowerCtTabular(speeds, powers, "kW", np.full_like(speeds, 0.5), ws_cutout=speeds[-1], power_idle=0)
    farm = NOJ(XRSite.from_iea37_ontology_yml("basic.yaml"), WindTurbine("example", 150, 100, curve))
    theirs = farm([0], [0], ws=np.arange(0.25, 25, 0.5), TI=0.06).aep().sum().item() * 1e6 / (8760 * powers.max())
    ours = xr.load_dataset("site.nc").capacity_factor.sel(height=100).item()
    # Theirs is from Weibull fits at the standard density, and ours from the records at their own.
    check(abs(theirs / ours - 1) < 0.03, f"PyWake's capacity factor is {theirs:.4f}, and ours {ours:.4f}")


def main():
    shearwater("synth", "--kind", "era5", "--rows", 9, "--columns", 13, "--days", 5, "--land", 0.3, "-o", "era5.nc")
    shearwater("run", "era5.nc", "--heights", "100,150", "-o", "atlas.nc")
    for variable in ("wind_speed_mean", "class_frequency", "wind_speed_mean_by_sector"):
        check_geotiff("atlas.nc", variable, "a regular grid")
    if DATA:
        for name, what in (("other/wrfout", "WRF's Lambert grid"), ("era5/old_cds_europe_coast", "ERA5's grid")):
            shearwater("run", DATA / f"{name}.nc", "-o", "real.nc")
            check_geotiff("real.nc", "power_density", what)
    check_resource()
    for name in ("atlas.nc", "site.nc"):
        same = xr.load_dataset(name, engine="h5netcdf").equals(xr.load_dataset(name, engine="netcdf4"))
        check(same, f"h5netcdf, which goes by HDF5's dimension scales, reads {name} as netCDF-C does")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
