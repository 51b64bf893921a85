#!/usr/bin/env bash
# Prints the figures of docs/validation.md and docs/validation-papers.md.
# Usage: jobs/validation.sh [FOLDER]
# FOLDER holds baltic.nc and north_sea.nc (default: $SHEARWATER_DATA/buoys). $SHEARWATER names the program.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname -- "$0")/common.sh"

program=${SHEARWATER:-$root/build/shearwater}
folder=${1:-${SHEARWATER_DATA:-.}/buoys}
command -v -- "$program" >/dev/null || die "$program was not found. Build it, or set SHEARWATER."
work=$(mktemp -d)
trap 'rm -rf -- "$work"' EXIT
for buoy in baltic north_sea; do
    [[ -f $folder/$buoy.nc ]] || die "$folder/$buoy.nc was not found. Give the folder that holds the buoys."
    ln -s -- "$(realpath -- "$folder/$buoy.nc")" "$work/$buoy.nc"
done
cp "$root"/config/{barthelmie,lange}_*.yaml "$work"

# job BUOY RECIPE...: writes BUOY.yaml.
job() {
    local buoy=$1
    shift
    {
        printf 'sources: [{name: %s, files: [%s.nc]}]\nrecipes:\n' "$buoy" "$buoy"
        printf '  - {%s}\n' "$@"
    } >"$work/$buoy.yaml"
}

# run JOB [OPTION]...: writes result.nc.
run() {
    "$program" run "$work/$1.yaml" -o "$work/result.nc" --quiet "${@:2}"
}

# show TABLE [OPTION]...: one table of result.nc, without the lines about the file.
show() {
    "$program" summary "$work/result.nc" --table "$@" | sed '1,/^$/d'
    echo
}

# paper JOB TABLE [OPTION]...: a study of config/ on each buoy, less the job's made-up depth and fetch.
paper() {
    local buoy
    for buoy in baltic north_sea; do
        run "$1" --set "sources.0={name: $buoy, files: [$buoy.nc]}" "${@:3}"
        show "$2"
    done
}

printf '== Wind at 100 m from 4 m\n\n'
for buoy in baltic north_sea; do
    job "$buoy" 'name: neutral, stability: neutral' 'name: default' \
        'name: charnock_stull, roughness: charnock, psi: stull' \
        'name: charnock_stull_boundary_layer, roughness: charnock, psi: stull, profile: boundary_layer'
    run "$buoy" --heights 100
    show scores
    show by_stability --recipe default | sed -E '/^  (under|-)/d'
done

printf '== Wind at 150 m through the levels aloft\n\n'
for buoy in baltic north_sea; do
    job "$buoy" 'name: neutral, stability: neutral' 'name: default' 'name: below, anchor: below' \
        'name: shear, anchor: below, profile: power_law, exponent: measured'
    run "$buoy" --heights 150 --set 'select={wind_speed: [0, .inf], wind_speed_height: 100}' \
        --set 'sources.0.variables.wind_speed={name: wind_speed, height: 120, offset: -100}' # puts it out of range
    show scores
done

printf '== A mast with a thermometer offset\n\n'
if [[ -d $folder/../owez ]]; then
    ln -s -- "$(realpath -- "$folder/../owez")" "$work/owez"
    printf '%s\n' 'sources: [{name: owez, files: ["owez/*/*.nc"]}]' 'heights: [116]' \
        'recipes: [{name: default}, {name: neutral, stability: neutral}]' >"$work/owez.yaml"
    for offset in 0 -0.2; do
        run owez --set "sources.0.variables.air_temperature=[{name: taagl21S1}, {name: taagl70S1, offset: $offset}]"
        show scores
    done
else
    printf 'Left out: there is no folder owez beside %s.\n\n' "$folder"
fi

printf '== Calibration\n\n'
for buoy in baltic north_sea; do
    job "$buoy" 'name: default'
    "$program" calibrate "$work/$buoy.yaml" -o "$work/${buoy}_window.nc" --quiet
    "$program" calibrate "$work/$buoy.yaml" -o "$work/${buoy}_plain.nc" --quiet --window 0
done
for pair in baltic:north_sea north_sea:baltic; do
    job "${pair%:*}" 'name: default' \
        "name: calibrated, calibration: ${pair#*:}_window.nc" \
        "name: calibrated_no_window, calibration: ${pair#*:}_plain.nc" \
        'name: power_law, stability: neutral, profile: power_law' \
        'name: neutral, stability: neutral' \
        'name: coare36, stability: coare36' \
        'name: barthelmie_2, psi: stull, humidity: priestley_taylor' \
        'name: barthelmie_6, psi: stull, humidity: priestley_taylor, profile: boundary_layer' \
        'name: lange_bulk, psi: hogstrom' \
        'name: lange_wave_age, psi: hogstrom, roughness: wave_age' \
        'name: gryning, psi: stull, profile: gryning'
    run "${pair%:*}" --heights 100
    show scores --all
done
echo 'sources: [{name: baltic, files: [baltic.nc]}, {name: north_sea, files: [north_sea.nc]}]' >"$work/both.yaml"
"$program" calibrate "$work/both.yaml" -o "$work/both.nc"

printf "\n== The papers' tables\n\n"
paper barthelmie_methods barthelmie
paper barthelmie_humidity humidity
paper lange_methods lange --set 'recipes.0.stability=[bulk, bulk_richardson]' \
    --set 'recipes.0.roughness=[constant, charnock, wave_age]' --heights 100
paper lange_coastal coastal --set recipes.1.profile=boundary_layer --set recipes.1.name=boundary_layer \
    --set 'groups=[stability]' --heights 100
