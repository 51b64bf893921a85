# shellcheck shell=bash
# What the scripts that install and build share. Source it; it sets $root to the checkout.

root=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)
cores=$(env -u OMP_NUM_THREADS nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)

build_packages=(gcc libc6-dev make cmake pkg-config libnetcdf-dev libhdf5-dev libopenmpi-dev openmpi-bin
    libudunits2-dev libyaml-dev libdeflate-dev libcsv-dev libeccodes-dev gmt-gshhg-low)

say() {
    printf '==> %s\n' "$*" >&2
}

die() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
    exit 1
}

# Names with a space on either side. They include what a package provides, as pkgconf does pkg-config.
installed_packages() {
    dpkg-query --show --showformat '${db:Status-Status} ${Package} ${Provides} \n' | sed -n 's/^installed//p' | tr , ' '
}

is_installed() {
    [[ $(installed_packages) == *" $1 "* ]]
}

# install_packages [EXTRA]...: installs what is missing of the build's Debian packages and EXTRA, asking for root only
# then. Where it cannot, it goes on: the libraries may come from modules, and CMake names any that it does not find.
install_packages() {
    local package installed missing=() as_root=()
    if [[ -n ${SHEARWATER_NO_INSTALL:-} ]] || ! command -v apt-get >/dev/null; then
        say "Installing nothing: the build uses the libraries that CMake finds (see docs/install.md)"
        return
    fi
    installed=$(installed_packages)
    for package in "${build_packages[@]}" "$@"; do
        [[ $installed == *" $package "* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "Installing ${missing[*]}"
    ((EUID == 0)) || as_root=(sudo)
    if ((EUID != 0)) && ! { command -v sudo >/dev/null && sudo true; }; then
        say "That needs root. If the build fails, have this run as root: apt-get install ${missing[*]}"
        return
    fi
    "${as_root[@]}" apt-get update -qq || say "Some package lists could not be updated; going on with the others"
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends \
        -o DPkg::Lock::Timeout=300 "${missing[@]}" >&2
}

# build FOLDER TARGET [CMAKE_OPTION]...
build() {
    local folder=$1 target=$2
    shift 2
    command -v cmake >/dev/null || die "cmake was not found. Install it, or load its module."
    say "Building in $folder"
    cmake -S "$root" -B "$folder" --log-level=WARNING -DCMAKE_RULE_MESSAGES=OFF "$@" >&2
    cmake --build "$folder" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$cores}" --target "$target" >&2
}

# run_tests FOLDER [CTEST_OPTION]...: ends by naming the suites that were skipped, which is a failure if
# SHEARWATER_NO_SKIPS is set.
run_tests() {
    local log=$1/ctest.log status=0 skipped
    # One more than the cores, since suites also wait for the disk and for ranks to start.
    (cd "$1" && ctest --parallel "$((cores + 1))" --output-on-failure --no-tests=error "${@:2}") | tee "$log" || status=$?
    skipped=$(sed -n 's/^[[:space:]]*[0-9]* - \(.*\) (Skipped)$/\1/p' "$log" | paste -s -d ' ')
    if [[ -n $skipped ]]; then
        say "Checks against real data and other programs need the folder that SHEARWATER_DATA names (docs/validation-physics.md)."
        say "Skipped: $skipped"
        [[ -z ${SHEARWATER_NO_SKIPS:-} ]] || status=1
    fi
    return "$status"
}
