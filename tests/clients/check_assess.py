"""An assessment against brightwind and windkit, on the mast and the MERRA-2 series that brightwind ships."""

import json
import sys
from pathlib import Path

import brightwind as bw
import numpy as np
import pandas as pd
import windkit
import xarray as xr
from support import check, failures, shearwater

LEVELS = {80: "Spd80mN", 60: "Spd60mN", 40: "Spd40mN"}


def check_near(ours, theirs, tolerance, what):
    worst = float(np.abs(np.ravel(ours) - np.ravel(theirs)).max())
    shown = f" ({float(np.ravel(ours)[0]):.6f})" if np.size(ours) == 1 else ""
    check(worst <= tolerance, f"{what}{shown} is within {worst:.1e}")


def write(path, frame, columns):
    """`columns` maps a name of the form QUANTITY_HEIGHTm to a column of the frame."""
    data = xr.Dataset(
        {
            name: ("time", frame[column].to_numpy(float), {"units": "degree" if "direction" in name else "m s-1"})
            for name, column in columns.items()
        },
        {"time": frame.index.to_numpy()},
    )
    data.to_netcdf(path)


def assess(*options, **job):
    Path("job.yaml").write_text(json.dumps(job))
    shearwater("assess", "job.yaml", "-o", "out.nc", *options)
    return xr.load_dataset("out.nc").isel(site=0, height=0)


def source(name):
    return {"name": name, "files": [f"{name}.nc"], "time_stamp": "start", "latitude": 53.3, "longitude": -6.2}


def check_conditions(mast):
    columns = {f"wind_speed_{height}m": column for height, column in LEVELS.items()}
    write("mast.nc", mast, columns | {"wind_speed_std_80m": "Spd80mNStd", "wind_direction_78m": "Dir78mS"})
    ours = assess("--series", "series.nc", sources=[source("mast")], heights=[80])
    theirs = bw.TI.by_speed(mast.Spd80mN, mast.Spd80mNStd, return_data=True)[1].loc[3:25]
    by_speed = ours.sel(speed=slice(3, 25))
    check_near(by_speed.turbulence_count_by_speed, theirs.TI_Count, 0, "the count of intensities by speed")
    check_near(by_speed.turbulence_intensity_mean_by_speed, theirs.Mean_TI, 1e-6, "their mean")
    check_near(by_speed.turbulence_intensity_std_by_speed, theirs.TI_2Sigma, 1e-6, "their deviation")
    check_near(by_speed.turbulence_intensity_p90_by_speed, theirs.Rep_TI, 1e-6, "their 90th percentile")
    check_near(ours.turbulence_intensity_p90_by_speed.sel(speed=15), 0.161577, 1e-6, "that at 15 m/s")
    shear = bw.Shear.Average(mast[list(LEVELS.values())], list(LEVELS)).alpha
    check_near(ours.shear_exponent, shear, 1e-6, "the shear exponent")

    series = windkit.read_tswc("series.nc")
    windkit.validate_tswc(series)
    check(windkit.spatial.get_crs(series).to_epsg() == 4326, "windkit finds the series' coordinate system")
    check_near(series.wind_speed.mean(), ours.campaign_wind_speed_mean, 1e-4, "the mean of the series that it reads")
    binned = windkit.bwc_from_tswc(series, n_wsbins=60)
    check_near(binned.wdfreq, ours.campaign_sector_frequency, 1e-4, "the rose that it makes of the series")
    directed = mast.Spd80mN[mast.Dir78mS.notna()].mean()
    for form, path in (("tab", "site.tab"), ("windkit", "climate.nc")):
        shearwater("export", "out.nc", "--format", form, "-o", path)
        climate = windkit.read_bwc(path).drop_vars(["A", "k"], errors="ignore")
        check_near(windkit.mean_wind_speed(climate), directed, 0.01, f"its mean from {path}")


def check_rotor():
    """windkit's strips fall 0.013 % short of the disc's area, and so its wind is 0.004 % low."""
    heights = np.array([30, 90, 150, 210, 270])
    for veer in (0, 0.1):
        speeds, directions = 10 * (heights / 150) ** 0.14, 200 + veer * heights
        profile = {f"wind_speed_{height}m": speed for height, speed in zip(heights, speeds, strict=True)}
        profile |= {f"wind_direction_{height}m": angle for height, angle in zip(heights, directions, strict=True)}
        frame = pd.DataFrame(profile, pd.date_range("2020", periods=3, freq="10min"))
        write("rotor.nc", frame, {name: name for name in profile})
        ours = assess(sources=[source("rotor")], heights=[150], rotor_diameter=240)
        levels = (xr.DataArray(values, {"height": heights.astype(float)}) for values in (speeds, directions))
        theirs = windkit.rotor_equivalent_wind_speed(*levels, hub_height=150.0, rotor_diameter=240.0)
        check_near(ours.rotor_equivalent_wind_speed_mean, theirs, 6e-4, f"the rotor's wind with a veer of {veer}")


def as_series(speed, direction):
    frame = pd.DataFrame({"ws": speed, "wd": direction}).rename_axis("time")
    return windkit.tswc_from_dataframe(frame, 0.0, 0.0, crs=4326, height_to_columns={80: ("ws", "wd")})


def check_series(ours, predicted, hourly, what):
    """Ours is the peer's once that is clipped and given the measured hours, and its climate is of whole years."""
    expected = predicted.clip(lower=0)
    expected[hourly.index] = hourly
    check_near(xr.load_dataset("long.nc").wind_speed, expected, 1e-4, f"each hour of {what}")
    check_near(ours.long_term_wind_speed_mean, expected[:"2016"].mean(), 1e-5, "its mean over whole years")
    check_near(ours.clipped_count, (predicted < 0).sum(), 0, "the count of its negative speeds")


def check_long_term(mast):
    merra = bw.load_csv(bw.demo_datasets.demo_merra2_NE, print_progress=False)
    speed, direction = merra["WS50m_m/s"], merra["WD50m_deg"]
    write("mast.nc", mast, {"wind_speed_80m": "Spd80mN", "wind_direction_78m": "Dir78mS"})
    write("merra.nc", merra, {"wind_speed_50m": speed.name, "wind_direction_50m": direction.name})

    def correct(method):
        job = {"sources": [source("mast"), source("merra")], "long_term": {"reference": "merra", "method": method}}
        return assess("--long-term-series", "long.nc", heights=[80], **job)

    ours, theirs = correct("least_squares"), bw.Correl.OrdinaryLeastSquares(speed, mast.Spd80mN, "1h")
    theirs.run(show_params=False)
    check_near(ours.concurrent_count, theirs.params["num_data_points"], 0, "the count of pairs")
    check_near(ours.correction_slope, theirs.params["slope"], 1e-6, "brightwind's slope")
    check_near(ours.correction_offset, theirs.params["offset"], 1e-6, "its offset")
    check_near(ours.correlation**2, theirs.params["r2"], 1e-6, "its R2")
    check_near(ours.correlation_by_lag.max(), 0.871, 5e-4, "the best correlation of any lag")
    check("clock_offset" in ours.cautions, "which earns a caution")
    by_sector = bw.Correl.OrdinaryLeastSquares(speed, mast.Spd80mN, "1h", ref_dir=direction)
    by_sector.run(show_params=False)
    check_near(ours.correction_slope_by_sector, [fit["slope"] for fit in by_sector.params], 1e-6, "its sectors' slopes")

    hourly = theirs.data.Spd80mN
    pairs = as_series(speed[hourly.index], direction[hourly.index]), as_series(hourly, direction[hourly.index])
    for method, peer in (("least_squares", windkit.ltc.LinRegMCP()), ("variance_ratio", windkit.ltc.VarRatMCP())):
        ours = correct(method)
        predicted = peer.fit(*pairs).predict(as_series(speed, direction)).wind_speed.squeeze(drop=True).to_series()
        check_series(ours, predicted, hourly, f"windkit's {method}")
    check_near(ours.correction_slope_by_sector.sel(sector=270), 1.1849087, 1e-6, "its slope from the west")
    check_near(ours.correction_offset_by_sector.sel(sector=270), -1.0716021, 2e-6, "its offset there")

    ours, points = correct("quantile_mapping"), np.arange(1, 21) + 0.0
    mapped = np.interp(points, np.sort(speed[hourly.index]), np.sort(hourly))
    check_near(ours.correction_by_speed.sel(speed=points), mapped, 0.01, "numpy's quantile mapping")

    itself = assess(sources=[source("merra")], heights=[50])
    check_near(itself.interannual_variability, 0.04057, 5e-6, "the reference's variability")
    check_near(itself.extreme_wind_speed, 32.301673, 1e-4, "its 50-year wind, by lmoments3,")


def main():
    mast = bw.load_csv(bw.demo_datasets.demo_data, print_progress=False)
    mast = bw.apply_cleaning(mast, bw.demo_datasets.demo_cleaning_file)
    check_conditions(mast)
    check_rotor()
    check_long_term(mast)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
