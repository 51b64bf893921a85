#!/usr/bin/env bash
# Installs the last commit from a clone, into a folder, as a Debian package and with pip, and uses each as a user would.
# The package needs root, and is removed afterwards.
# Usage: tests/install/run.sh [CMAKE_OPTION]...
set -euo pipefail
# shellcheck source=tests/support/checks.sh
source "$(dirname -- "$0")/../support/checks.sh"

((EUID == 0)) || die "installing the Debian package needs root"
! is_installed shearwater || die "the package shearwater is installed already, and this test would remove it"
install_packages git dpkg-dev file man-db netcdf-bin python3-venv python3-xarray python3-netcdf4

work=$(mktemp -d)
clean_up() {
    ! is_installed shearwater || dpkg --purge shearwater >/dev/null
    cd /
    rm -rf "$work"
}
trap clean_up EXIT
cd "$work"
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_btl=self,vader OMPI_MCA_pml=ob1

git -c advice.detachedHead=false clone --quiet "file://$root" clone
root=$work/clone build "$work/build" all -DSHEARWATER_TESTS=OFF "$@"
cmake --install build --prefix "$work/first" >/dev/null
(cd build && cpack -B "$work/package" >&2)
python3 -m venv from-wheel
from-wheel/bin/pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir wheels ./clone
python3 -m venv from-git
from-git/bin/pip install --quiet --disable-pip-version-check "git+file://$work/clone"
# Nothing may lean on the checkout, the build or the place it was first installed in.
rm -rf clone build
mv first moved

use_program() {
    local prefix=$1 name
    cp "$prefix/share/shearwater/config/quickstart.yaml" .
    check "the program is the installed one" test "$(command -v shearwater)" = "$prefix/bin/shearwater"
    shearwater synth -o mast.nc --months 2
    shearwater run quickstart.yaml -o one.nc --quiet
    mpirun -n 2 --oversubscribe shearwater run quickstart.yaml -o two.nc --quiet
    check "the main job gives the same on one rank and two" same_values one.nc two.nc
    check "its summary has scores" grep -q RMSE <(shearwater summary one.nc)
    check "the batch scripts run" grep -q Usage <("$prefix/share/shearwater/jobs/slurm/sweep.sh" --help)

    LC_ALL=C.UTF-8 man --warnings --local-file "$prefix/share/man/man1/shearwater.1" >page 2>warnings
    check "the manual page has no warnings" test ! -s warnings
    for name in run inspect import merge summary report export assess compare diagnose calibrate synth; do
        check "it describes $name" grep -q "^ *shearwater $name " page
    done
    check "and the options" grep -q -- "--resume" page
}

# use_python PYTHON COMMAND
use_python() {
    "$2" synth --kind era5 --rows 4 --columns 5 --days 3 -o era5.nc
    "$2" synth --days 30 -o site.nc
    check "Python runs an atlas and an assessment, and solves with a calibration" "$1" "$root/tests/install/use.py" "$2"
}

use_library() {
    local prefix=$1 flags
    cp "$prefix/share/shearwater/examples/solve.c" .
    cat >CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.16)
project(client C)
find_package(shearwater 0.1 REQUIRED)
add_executable(solve solve.c)
target_link_libraries(solve PRIVATE shearwater::shearwater)
END
    cmake -S . -B build >/dev/null
    cmake --build build >/dev/null
    build/solve >through-cmake
    check "the example runs through find_package" test -s through-cmake

    read -r -a flags <<<"$(pkg-config --cflags --libs shearwater)"
    cc solve.c "${flags[@]}" -Wl,-rpath,"$(pkg-config --variable=libdir shearwater)" -o solve
    check "and gives the same through pkg-config" cmp through-cmake <(./solve)
    check "the library needs no MPI or netCDF" test -z "$(ldd solve | grep -E 'mpi|netcdf|hdf5')"
}

say "From a folder"
mkdir from-folder from-package
(
    cd from-folder
    PKG_CONFIG_PATH=$(find "$work/moved" -name pkgconfig)
    export PKG_CONFIG_PATH PATH=$work/moved/bin:$PATH CMAKE_PREFIX_PATH=$work/moved
    use_program "$work/moved"
    use_library "$work/moved"
    check "the manual's links work" python3 "$root/tests/support/links.py" "$work/moved/share/doc/shearwater"
)
rm -rf moved

say "From the Debian package"
depends=$(dpkg-deb --field package/*.deb Depends)
for library in libnetcdf libhdf5 libopenmpi libudunits2 libyaml libdeflate libcsv; do
    check "the package depends on $library" grep -q "$library" <<<"$depends"
done
dpkg --install package/*.deb >/dev/null
cd from-package
PATH=/usr/bin:/bin use_program /usr
use_library /usr
use_python /usr/bin/python3 /usr/bin/shearwater
dpkg-deb --extract ../package/*.deb unpacked # some systems leave /usr/share/doc out as they install
check "the manual's links work" python3 "$root/tests/support/links.py" unpacked/usr/share/doc/shearwater
check "the two installations give the same result" same_values one.nc ../from-folder/one.nc
dpkg --purge shearwater >/dev/null
check "removing the package removes the program" test ! -e /usr/bin/shearwater

cd "$work"
from-wheel/bin/pip install --quiet --disable-pip-version-check wheels/*.whl
for way in wheel git; do
    say "With pip, from $way"
    cd "$work/from-$way"
    check "the program links no MPI" test -z "$(ldd lib/*/site-packages/shearwater/bin/shearwater | grep libmpi)"
    use_python bin/python bin/shearwater
done
