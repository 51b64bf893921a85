#!/usr/bin/env bash
# Installs what is missing, builds, and runs config/quickstart.yaml on a synthetic mast.
# Usage: jobs/quickstart.sh [CMAKE_OPTION]...
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname -- "$0")/common.sh"

# shellcheck disable=SC2119 # the build's own packages are enough
install_packages
build "$root/build" shearwater "$@"

folder=$root/build/quickstart
mkdir -p "$folder"
cp "$root/config/quickstart.yaml" "$folder"
cd "$folder"
PATH=$root/build:$PATH

show() {
    say "$*"
    "$@"
}

say "Working in $folder"
show shearwater synth -o mast.nc
show shearwater run quickstart.yaml -o result.nc
show shearwater report result.nc -o report.html
show shearwater summary result.nc
printf '\nThe program is %s\nOpen the report in a browser: %s\n' "$root/build/shearwater" "$folder/report.html"
