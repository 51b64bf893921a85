"""Cleaning logs and booms against brightwind, on the demonstration mast that it ships."""

import json
import sys
from pathlib import Path

import brightwind
import pandas as pd
import xarray as xr
from support import check, failures, shearwater

DEMO = brightwind.demo_datasets
BOOMS = {"wind_speed": [{"name": "Spd80mN", "boom": 360}, {"name": "Spd80mS", "boom": 180}]}


def run(**source):
    """The mean at 80 m, and the counts of used and of excluded records."""
    job = {
        "sources": [{"files": ["mast.nc"], **source}],
        "reference_height": 80,
        "heights": [80],
        "recipes": [{"stability": "neutral"}],
        "groups": [],
        "bootstrap": False,
    }
    Path("job.yaml").write_text(json.dumps(job))
    shearwater("run", "job.yaml", "-o", "result.nc")
    with xr.open_dataset("result.nc") as result:
        excluded = result.rejected_count.where(result.reason_name == "excluded").sum()
        return result.wind_speed_mean.item(), result.record_count.item(), int(excluded)


def compare(what, found, theirs, raw):
    mean, used, excluded = found
    check(
        abs(mean - theirs.mean()) < 2e-6 and used == theirs.count() and excluded == raw.count() - theirs.count(),
        f"{what}: {mean:.6f} m/s over {used} records, {excluded} excluded; brightwind has {theirs.mean():.6f}",
    )


shearwater("import", DEMO.demo_data, "-o", "mast.nc")
raw = brightwind.load_csv(DEMO.demo_data)
cleaned = brightwind.apply_cleaning(raw, DEMO.demo_cleaning_file)
compare("brightwind's log", run(exclude=DEMO.demo_cleaning_file), cleaned.Spd80mN, raw.Spd80mN)

log = DEMO.demo_windographer_flagging_log
compare("Windographer's log", run(exclude=log), brightwind.apply_cleaning_windographer(raw, log).Spd80mN, raw.Spd80mN)

paired = brightwind.selective_avg(cleaned.Spd80mN, cleaned.Spd80mS, cleaned.Dir78mS, boom_dir_1=360, boom_dir_2=180)
compare("two booms", run(exclude=DEMO.demo_cleaning_file, variables=BOOMS), pd.Series(paired), raw.Spd80mN)

# brightwind applies a log row by row, so the thousands for the mast's shadow are left out.
rows = [row for row in shearwater("inspect", "--log", "mast.nc").splitlines() if "shadow" not in row]
Path("suggested.csv").write_text("\n".join(rows))
screened = brightwind.apply_cleaning(raw, "suggested.csv")
south = {"wind_speed": [{"name": "Spd80mS"}]}
compare("inspect's log", run(exclude="suggested.csv", variables=south), screened.Spd80mS, raw.Spd80mS)
for sensor in ("Spd80mS", "Dir58mS", "Dir78mS"):
    ours, theirs = screened[sensor].isna(), cleaned[sensor].isna()
    check(
        (ours & theirs).sum() > 0.95 * theirs.sum() and not (ours & ~theirs).sum() > 0.001 * len(raw),
        f"inspect finds {(ours & theirs).sum()} of the {theirs.sum()} records of {sensor} that brightwind's log "
        f"removes, and {(ours & ~theirs).sum()} others",
    )
sys.exit(bool(failures))
