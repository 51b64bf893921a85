#!/usr/bin/env bash
# Makes synthetic data, times Shearwater and its peers in turn, and prints the ratios. See --help.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname -- "$0")/common.sh"

if [[ " $* " != *" --help "* && " $* " != *" -h "* ]]; then
    # aerobulk-python is compiled from Fortran as it installs.
    install_packages cdo netcdf-bin python3 python3-venv python3-dev gfortran gmt-gshhg-high
    build "$root/build" benchmark_programs -DCMAKE_BUILD_TYPE=Release -DSHEARWATER_SANITIZE=OFF
fi
exec python3 -B "$root/jobs/benchmark/main.py" "$@"
