#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests.
# Usage: jobs/test.sh [CMAKE_OPTION]...
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname -- "$0")/common.sh"

install_packages libcunit1-dev netcdf-bin python3 gmt-gshhg-low gmt-gshhg-high
build "$root/build" all -DSHEARWATER_TESTS=ON "$@"
run_tests "$root/build"
