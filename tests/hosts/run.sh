#!/usr/bin/env bash
# Runs a job on four hosts, which are network namespaces of this machine: evenly, with one host slowed, and with one
# killed. It needs root, Open MPI, a built program and about a minute.
# Usage: tests/hosts/run.sh [PROGRAM [four_hosts|shared_sums|slow_host|killed_host]...]
set -euo pipefail
# shellcheck source=tests/support/checks.sh
source "$(dirname -- "$0")/../support/checks.sh"
# shellcheck source=tests/hosts/hosts.sh
source "$root/tests/hosts/hosts.sh"

((EUID == 0)) || die "network namespaces need root"
program=$(realpath -- "${1:-$root/build/shearwater}")
[[ -x $program ]] || die "$program is not there. Build it first."
install_packages iproute2 netcdf-bin

state=$(mktemp -d /tmp/shearwater-hosts-XXXXXX)
clean_up() {
    local status=$?
    stop_hosts
    cd /
    if ((status == 0)); then rm -rf "$state"; else say "The logs are in $state"; fi
}
trap clean_up EXIT
trap 'exit 143' TERM
unset "${!SLURM_@}" "${!OMPI_@}"
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMP_NUM_THREADS=1
start_hosts "$state"
cd "$state"

"$program" synth --kind era5 --rows 48 --columns 64 --days 96 --land 0.3 --levels 1 --chunks 1,48,64 -o maps.nc
cat >job.yaml <<'END'
sources: [{name: maps, files: [maps.nc]}]
recipes: [{roughness: [charnock, smith], psi: [dyer, cheng_brutsaert]}]
END
"$program" run job.yaml -o one.nc >/dev/null 2>one.log
values one.nc | cksum >one.sum

same_as_one() {
    [[ -s $1 ]] && values "$1" | cksum | cmp - one.sum
}

# run_on COUNT NAME [OPTION]...: into NAME.nc, with the messages in NAME.log.
run_on() {
    on_hosts "$1" "$program" run job.yaml -o "$2.nc" "${@:3}" >/dev/null 2>"$2.log"
}

# figure NAME PATTERN: the number that follows, in NAME.log. The pattern takes in the start of the line.
figure() {
    sed -n "s/$2\([0-9][0-9]*\).*/\1/p" "$1.log" | grep .
}

is_running() {
    kill -0 "$1" 2>/dev/null
}

test_four_hosts() {
    local host
    run_on 4 four
    check "four hosts give the bits of one process" same_as_one four.nc
    for host in 2 3 4; do
        check "host $host sends its sums over the network" test "$(bytes_sent "$host")" -gt 1000000
    done
}

test_shared_sums() {
    local alone
    alone=$("$program" run job.yaml --set memory=40MiB --dry-run 2>/dev/null)
    check "in 40 MiB, one process needs several passes" grep -q 'passes over the files [2-9]' <<<"$alone"
    run_on 4 shared --set memory=40MiB
    check "four hosts of that size give the same bits" same_as_one shared.nc
    check "and read each chunk once" test "$(figure shared '.*chunks read: ')" -eq $((6 * 96 * 24))
}

# The first host is the hardest to lose time on, since it also deals out the work. It runs a tenth of the time.
test_slow_host() {
    local launch rank
    run_on 4 slow &
    launch=$!
    until rank=$(rank_on 1) && [[ -s slow.nc.checkpoint.partial ]] || ! is_running "$launch"; do sleep 0.01; done
    while kill -STOP "$rank" 2>/dev/null; do
        sleep 0.18
        kill -CONT "$rank" 2>/dev/null || break
        sleep 0.02
    done
    wait "$launch"
    check "with a slow host, the bits are the same" same_as_one slow.nc
    check "and the others take its work: $(grep '^work units' slow.log)" \
        test "$(figure slow 'work units: ')" -lt "$(figure slow '.*first rank, ')"
}

test_killed_host() {
    local launch status=0
    run_on 4 killed --set checkpoint_interval=0.01 &
    launch=$!
    until [[ -e killed.nc.checkpoint ]] || ! is_running "$launch"; do sleep 0.01; done
    kill_host "$network-4"
    wait "$launch" || status=$?
    check "a killed host ends the run" test "$status" -ne 0 -a "$status" -ne 124 -a ! -e killed.nc
    run_on 3 killed --resume
    check "three hosts resume it, to the same bits" same_as_one killed.nc
    check "and do only the work that was left" test "$(figure killed '^')" -lt "$(figure one '^')"
}

tests=("${@:2}")
((${#tests[@]})) || tests=(four_hosts shared_sums slow_host killed_host)
for name in "${tests[@]}"; do
    "test_$name"
done
