"""run, assess, open and the command."""

import datetime
import os
import signal
import subprocess
import sys
import threading
import time
import warnings

import numpy as np
import pytest
import xarray as xr

import shearwater

pytestmark = pytest.mark.filterwarnings("ignore::shearwater.ShearwaterWarning")
FEW = {"groups": ["sector"], "diagnostics": False, "bootstrap": False}


def test_an_atlas_is_the_commands(data, command, tmp_path):
    atlas = shearwater.run([data / "era*.nc"], heights=np.array([100, 150]))
    command("run", data / "era5.nc", "--heights", "100,150", "-o", tmp_path / "atlas.nc", check=True)
    expected = xr.load_dataset(tmp_path / "atlas.nc").wind_speed_mean.values[0, 1]
    assert np.isfinite(expected).any()
    np.testing.assert_array_equal(atlas.wind_speed_mean.sel(recipe="default", height=150), expected)


def test_every_dimension_is_labelled_and_a_sweep_unstacks(data, tmp_path):
    sweep = [{"roughness": ["constant", "charnock"], "humidity": ["none", "measured", "assumed"]}]
    shearwater.run(data / "mast.nc", output=tmp_path / "sweep.nc", recipes=sweep)
    with shearwater.open(tmp_path / "sweep.nc") as result:
        assert set(result.dims) == set(result.indexes)
        assert result.level_wind_speed_mean.sel(level=100).item() > result.level_wind_speed_mean.sel(level=10).item()
        table = shearwater.unstack(result.rmse.sel(site="mast", height=100))
        assert dict(table.sizes) == {"recipe_roughness": 2, "recipe_humidity": 3}
        for name, roughness, humidity in zip(
            result.recipe.values, result.recipe_roughness.values, result.recipe_humidity.values, strict=True
        ):
            own = result.rmse.sel(recipe=name, site="mast", height=100).item()
            assert table.sel(recipe_roughness=roughness, recipe_humidity=humidity).item() == own
        with pytest.raises(shearwater.JobError, match="cannot tell the 6 recipes apart"):
            shearwater.unstack(result, "humidity")


def test_keywords_reach_a_job_file_as_they_are(data, tmp_path):
    name = 'Borkum "süd": #1, {x}'
    (tmp_path / "job.yaml").write_text(f'sources: [{{files: ["{data}/mast.nc"]}}]\n')
    start = xr.load_dataset(data / "mast.nc").time.values[0].astype("datetime64[D]")
    period = [start, start.item() + datetime.timedelta(days=2)]
    keys = {"sources.0.name": name, "recipes": [{"z0": 1e-5}], "select": {"period": period}, **FEW}
    result = shearwater.run(tmp_path / "job.yaml", series=tmp_path / "series.nc", **keys)
    assert result.recipe_z0.item() == 1e-5
    assert 0.9 * 288 <= result.record_count.sel(site=name).item() <= 288
    assert shearwater.open(tmp_path / "series.nc").wind_speed.sel(site=name).count() > 0


def test_an_assessment_takes_the_measurement_where_there_is_one(data):
    site = shearwater.assess(data / "mast.nc", heights=[100], quiet=True).sel(site="mast", height=100)
    measured = xr.load_dataset(data / "mast.nc").wind_speed.sel(height=100)
    assert site.measured_share.item() > 0.9
    assert site.campaign_wind_speed_mean.item() == pytest.approx(measured.mean().item(), rel=0.01)


def test_errors_are_exceptions(data, tmp_path):
    with pytest.raises(shearwater.JobError, match="hieghts"):
        shearwater.run(data / "mast.nc", hieghts=[100])
    with pytest.raises(shearwater.ShearwaterError, match=r"absent\.nc"):
        shearwater.run(tmp_path / "absent.nc")
    with pytest.raises(shearwater.ShearwaterError, match="not written by Shearwater"):
        xr.Dataset({"a": 1}).to_netcdf(tmp_path / "other.nc")
        shearwater.open(tmp_path / "other.nc")


def test_cautions_are_warnings_given_once_at_the_callers_line(data):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = shearwater.run(data / "mast.nc", **FEW)
    ours = [warning for warning in caught if issubclass(warning.category, shearwater.ShearwaterWarning)]
    assert [str(warning.message) for warning in ours] == result.attrs["cautions"].splitlines()
    assert "short_record" in [warning.message.word for warning in ours]
    assert {warning.filename for warning in ours} == {__file__}


def test_a_partial_result_says_so_when_it_is_opened(data, command, tmp_path):
    bad, part = tmp_path / "bad.nc", tmp_path / "part.nc"
    bad.write_text("not netCDF")
    command("run", data / "era5.nc", bad, "--skip-bad-files", "--shard", "0/2", "-o", part, check=True)
    with pytest.warns(shearwater.Caution) as caught:
        shearwater.open(part).close()
    assert {"shard", "skipped_files"} <= {getattr(warning.message, "word", "") for warning in caught}


def stand_in(folder, monkeypatch, script):
    program = folder / "program"
    program.write_text(f"#!/bin/sh\ncd '{folder}'\n{script}\n")
    program.chmod(0o755)
    monkeypatch.setenv("SHEARWATER_PROGRAM", str(program))


def test_ctrl_c_asks_for_a_checkpoint_after_progress_was_shown(tmp_path, monkeypatch, capsys):
    stand_in(
        tmp_path,
        monkeypatch,
        "trap 'touch saved; exit 3' TERM; echo 'progress: 5 %' >&2; for i in $(seq 300); do sleep 0.1; done",
    )
    shown = []

    def interrupt_once_shown():
        for _ in range(300):
            time.sleep(0.05)
            shown.append(capsys.readouterr().err)
            if "progress" in shown[-1]:
                return os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt_once_shown).start()
    with pytest.raises(KeyboardInterrupt):
        shearwater.run("job.yaml", output=tmp_path / "result.nc")
    signal.signal(signal.SIGINT, previous)
    assert (tmp_path / "saved").exists()


def test_a_killed_program_is_an_error(tmp_path, monkeypatch):
    stand_in(tmp_path, monkeypatch, "kill -KILL $$")
    with pytest.raises(shearwater.ShearwaterError, match="SIGKILL"):
        shearwater.run("job.yaml")


def test_the_wheels_program_has_no_mpi_and_refuses_several_tasks(data, command, tmp_path):
    assert "MPI: no" in command("--version").stdout
    launchers = [
        {"OMPI_COMM_WORLD_RANK": "1", "OMPI_COMM_WORLD_SIZE": "2"},
        {"PMI_RANK": "0", "PMI_SIZE": "4"},
        {"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "2"},
    ]
    for launcher in launchers:
        done = command("run", data / "era5.nc", "-o", tmp_path / "out.nc", env={**os.environ, **launcher})
        assert done.returncode and "without MPI" in done.stderr and not list(tmp_path.iterdir())
    with pytest.warns(shearwater.ShearwaterWarning, match="no MPI"):
        assert shearwater.run(data / "era5.nc", ranks=2).attrs["ranks"] == 1


def test_the_command_does_not_load_xarray():
    code = "import sys, shearwater.__main__; sys.exit('xarray' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
