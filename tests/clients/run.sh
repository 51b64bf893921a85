#!/usr/bin/env bash
# Hands every kind of output to the programs that users read it with: windkit, rasterio, windIO, PyWake, xarray, CDO and
# the IOOS compliance checker.
# Needs a build, cdo and python3. With $SHEARWATER_DATA, real buoys and files are tried too.
# Usage: tests/clients/run.sh [VENV]    Without VENV, one is made in build/clients-venv, from PyPI.
set -euo pipefail
# shellcheck source=tests/support/checks.sh
source "$(dirname -- "$0")/../support/checks.sh"

PATH=${SHEARWATER_BUILD:-$root/build}:$PATH
command -v shearwater >/dev/null || die "shearwater was not found. Build it, or set SHEARWATER_BUILD to its folder."
command -v cdo >/dev/null || die "cdo was not found. Install it."
venv=$(realpath -m -- "${1:-$root/build/clients-venv}")
data=${SHEARWATER_DATA:+$(realpath -- "$SHEARWATER_DATA")}
if (($# == 0)); then
    python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check --requirement "$root/tests/clients/requirements.txt"
fi

work=$(mktemp -d)
trap 'rm -rf -- "$work"' EXIT
cd "$work"
cp "$root"/config/* .

# Shows a command's messages only if it fails.
sw() {
    shearwater "$@" >log 2>&1 || die "shearwater $* failed: $(cat log)"
}

# export_site RESULT: both exports for windkit, of the default recipe at 100 m.
export_site() {
    sw export "$1.nc" --format tab --recipe default --height 100 -o "$1.tab"
    sw export "$1.nc" --format windkit --recipe default -o "$1-windkit.nc"
}

say "Making one output of each kind"
sw synth -o mast.nc
sw synth --longitude 4.9 -o second.nc
sw synth --kind land -o land.nc
sw synth --kind era5 --rows 9 --columns 13 --months 12 --step 10800 -o era5-new.nc
sw synth --kind era5 --rows 9 --columns 13 --days 2 --layout old -o old.nc
printf 'time,wind speed 10 m (m/s),air temperature 2 m (degC)\n2020-01-01 00:00,5,4\n2020-01-01 00:10,6,4\n' >logger.csv
sw import logger.csv -o imported.nc
# The checker's time grows with the square of the variables, so the kinds of group are shared out.
sw run quickstart.yaml --set 'groups=[class, sector]' --series series.nc -o site.nc
sw run lange_coastal.yaml --set 'groups=[month, hour, year, day_night, fetch]' --set diagnostics=false -o coastal.nc
sw run atlas.yaml --set 'groups=[class, sector]' --series grid-series.nc -o atlas.nc
sw compare vindeby.yaml -o comparison.nc
echo 'sources: [{files: [mast.nc]}]' >fit.yaml
sw calibrate fit.yaml -o calibration.nc
export_site site
sw export atlas.nc --format windkit --recipe default -o atlas-windkit.nc
sw export atlas.nc --format map --recipe default -o map.nc
sw report site.nc -o site.html
sw report atlas.nc -o atlas.html
if [[ $data ]]; then
    for buoy in baltic north_sea; do
        sw run "$data/buoys/$buoy.nc" --set 'groups=[sector]' --set diagnostics=false -o "$buoy.nc"
        export_site "$buoy"
    done
    sw run "$data/other/wrfout.nc" -o wrf.nc
    sw export wrf.nc --format map -o wrf-map.nc
    check "CDO reads a map with two-dimensional coordinates" grep -q curvilinear <(cdo -s griddes wrf-map.nc)
fi

check "CDO sees a regular grid" grep -q 'gridtype *= lonlat' <(cdo -s griddes map.nc)
check "CDO sees the heights" grep -q '100 150' <(cdo -s showlevel -selname,wind_speed_mean map.nc)
ours=$(shearwater summary atlas.nc --table climate --recipe default --height 150 --format csv 2>/dev/null | tail -n 1 | cut -d, -f4)
theirs=$(cdo -s outputf,%.5f -fldmean,weights=false -sellevel,150 -selname,wind_speed_mean map.nc)
check "CDO's mean over the map, $theirs, is the summary's, $ours" \
    awk -v a="$ours" -v b="$theirs" 'BEGIN { exit !(a > 0 && (a - b) ^ 2 < 1e-8) }'

status=0
"$venv/bin/python" -u "$root/tests/clients/check.py" || status=1
# Each of these makes what it needs, in an empty folder.
for script in "$root"/tests/clients/check_*.py; do
    say "${script##*/}"
    mkdir "${script##*/}.d"
    (cd "${script##*/}.d" && SHEARWATER_DATA=$data "$venv/bin/python" -B -u "$script") || status=1
done
exit "$status"
