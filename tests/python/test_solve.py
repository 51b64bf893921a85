import pickle
import tracemalloc

import numpy as np
import pytest
import xarray as xr

import shearwater


def buoy(dimension="time"):
    """Three rows of worked_values.csv, and a record with no wind."""
    return xr.Dataset(
        {
            "wind_speed": (dimension, [8, 7, 2, np.nan], {"units": "m s-1", "height": 10}),
            "air_temperature": (dimension, np.array([280, 286, 288, 285]) - 273.15, {"units": "°C", "height": 10}),
            "relative_humidity": (dimension, np.array([70, 85, 90, 80]), {"units": "%", "height": "10 m"}),
            "sea_temperature": (dimension, np.float32([284, 284, 282, 284]), {"units": "K"}),
        }
    )


def cube(shape):
    random, dimensions = np.random.default_rng(1), ("time", "y", "x")
    return xr.Dataset(
        {
            "wind_speed": (dimensions, random.uniform(1, 20, shape).astype(np.float32), {"height": 10}),
            "air_temperature": (dimensions, random.uniform(5, 15, shape), {"units": "degC", "height": 2}),
            "sea_temperature": (dimensions[1:], random.uniform(281, 285, shape[1:])),
        },
        {"x": ("x", np.arange(shape[2]), {"units": "km"})},
    )


def test_the_worked_values():
    solved = shearwater.solve(buoy(), heights=[150], roughness="charnock")
    np.testing.assert_allclose(solved.wind_speed.sel(height=150), [9.06, 13.03, 4.36, np.nan], atol=0.005)
    np.testing.assert_allclose(10 * solved.inverse_obukhov_length, [-0.234, 0.168, 2, np.nan], atol=0.0005)
    assert solved.flag.values.tolist() == [0, 0, 2, 4]
    assert solved.wind_speed.attrs["units"] == "m s-1" and "roughness charnock" in solved.methods


def test_the_log_law_for_one_record_and_none():
    one = buoy().isel(time=0)
    solved = shearwater.solve(one, heights=100, stability="neutral", z0=1e-3)
    assert solved.wind_speed.item() == pytest.approx(8 * np.log(1e5) / np.log(1e4), rel=1e-6)
    assert shearwater.solve(buoy().isel(time=[])).wind_speed.shape == (2, 0)


def test_dimensions_order_and_dask_change_nothing():
    records = cube((30, 4, 5))
    solved = shearwater.solve(records, stability="coare36", stability_limits=(-5, 1), latitude=55)
    assert solved.wind_speed.dims == ("height", "time", "y", "x") and solved.x.units == "km"
    for other in (records.transpose("x", "time", "y"), records.chunk(time=7, x=2)):
        again = shearwater.solve(other, stability="coare36", stability_limits=(-5, 1), latitude=55)
        assert bool(again.chunks) == bool(other.chunks)
        xr.testing.assert_identical(
            pickle.loads(pickle.dumps(again)).compute().transpose(*solved.wind_speed.dims), solved
        )
    cell = shearwater.solve(records.isel(y=2, x=3), stability="coare36", stability_limits=(-5, 1), latitude=55)
    xr.testing.assert_identical(cell, solved.isel(y=2, x=3))


def test_two_levels_come_from_a_dimension_or_from_two_variables():
    wind = buoy().wind_speed
    air = xr.DataArray([[283.2, 283.0, 1e9]] * 4, {"height": [50, 10, 90]}, ("time", "height"))
    stacked = shearwater.solve(xr.Dataset({"wind_speed": wind, "air_temperature": air}))
    apart = {
        f"air_temperature_{height}m": air.sel(height=height, drop=True).assign_attrs(height=height)
        for height in (10, 50)
    }
    xr.testing.assert_identical(stacked, shearwater.solve(xr.Dataset({"wind_speed": wind, **apart})))
    assert "two_level" in stacked.methods and stacked.inverse_obukhov_length[0] > 0


def test_inputs_are_not_copied():
    records = cube((200, 50, 50))
    records["sea_temperature"] = xr.DataArray(10.0, attrs={"units": "degC"})
    shearwater.solve(records.isel(time=[0]))
    tracemalloc.start()
    solved = shearwater.solve(records)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < solved.nbytes + records.wind_speed.nbytes / 2


def test_refusals_come_before_dask_computes():
    records = buoy().chunk()
    with pytest.raises(shearwater.JobError, match="charnok"):
        shearwater.solve(records, roughness="charnok")
    with pytest.raises(shearwater.JobError, match="not a unit of air_temperature"):
        shearwater.solve(records.assign(air_temperature=records.air_temperature.assign_attrs(units="m")))
    with pytest.raises(shearwater.JobError, match="wind_speed has the height 0"):
        shearwater.solve(records.assign(wind_speed=records.wind_speed.drop_attrs()))


def test_an_anchor_tells_of_the_levels_it_cannot_read():
    wind = xr.DataArray([8.0, 9.0, 12.0], {"height": [10, 50, 100]}, "height")
    with pytest.warns(shearwater.ShearwaterWarning, match="only the winds at 10 and 50 m"):
        shearwater.solve(xr.Dataset({"wind_speed": wind}), 100, stability="neutral", anchor="nearest")
    chosen = xr.Dataset({"wind_speed": wind.sel(height=[10, 100])})
    assert shearwater.solve(chosen, 100, stability="neutral", anchor="nearest").wind_speed.item() == pytest.approx(12)


def test_a_likely_mistake_is_told():
    with pytest.warns(shearwater.ShearwaterWarning, match="neutral.*sst"):
        shearwater.solve(buoy().rename(sea_temperature="sst"))
    records = buoy()
    del records.air_temperature.attrs["units"]
    with pytest.warns(shearwater.ShearwaterWarning, match="air_temperature in SI units"):
        shearwater.solve(records)


@pytest.mark.filterwarnings("ignore::shearwater.ShearwaterWarning")
def test_a_calibration_gives_the_programs_series(data, command, tmp_path):
    mast = xr.load_dataset(data / "mast.nc")
    (tmp_path / "job.yaml").write_text(f'sources: [{{files: ["{data}/mast.nc"]}}]\n')
    command("calibrate", tmp_path / "job.yaml", "-o", tmp_path / "model.nc", check=True)
    shearwater.run(data / "mast.nc", recipes=[{"calibration": tmp_path / "model.nc"}], series=tmp_path / "series.nc")
    expected = shearwater.open(tmp_path / "series.nc").wind_speed.sel(height=100).squeeze()
    twice = xr.concat([mast, mast], "place", data_vars=["wind_speed"]).transpose("time", ...).chunk(time=100)
    solved = shearwater.solve(twice, heights=[100], calibration=tmp_path / "model.nc")
    np.testing.assert_allclose(solved.wind_speed.sel(height=100).isel(place=1), expected, rtol=1e-5)
