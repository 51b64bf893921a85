#!/usr/bin/env bash
# Runs the scripts of jobs/slurm under a real, private one-node Slurm. It needs root, a built program, and a few
# minutes, most of them spent waiting for Slurm.
# Usage: tests/slurm/run.sh [PROGRAM]
set -euo pipefail
# shellcheck source=tests/support/checks.sh
source "$(dirname -- "$0")/../support/checks.sh"
# shellcheck source=tests/slurm/cluster.sh
source "$root/tests/slurm/cluster.sh"

((EUID == 0)) || die "Slurm's daemons need root"
program=$(realpath -- "${1:-$root/build/shearwater}")
[[ -x $program ]] || die "$program is not there. Build it first."
install_packages slurmctld slurmd slurm-client munge netcdf-bin

state=$(mktemp -d /tmp/shearwater-slurm-XXXXXX)
chmod 755 "$state"
clean_up() {
    local status=$?
    stop_cluster "$state"
    cd /
    if ((status == 0)); then rm -rf "$state"; else say "The logs are in $state"; fi
}
trap clean_up EXIT
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SHEARWATER_L@}" OMP_NUM_THREADS
start_cluster "$state"

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_btl=self,vader OMPI_MCA_pml=ob1
export OMPI_MCA_mpi_yield_when_idle=1 OMP_WAIT_POLICY=passive
scripts=$root/jobs/slurm
mkdir "$state/work"
cd "$state/work"

# Each process leaves its id, so that a test can hold it still while Slurm's clock runs.
export SHEARWATER=$state/work/program REAL_PROGRAM=$program
cat >"$SHEARWATER" <<'END'
#!/bin/sh
echo $$ >>"pids.${SLURM_JOB_ID:-none}"
exec "$REAL_PROGRAM" "$@"
END
chmod +x "$SHEARWATER"

odd="it's \"odd\" \$(touch injected) ;&"
mkdir "$odd"
for month in 1 2 3 4 5 6; do
    "$program" synth --kind era5 --rows 16 --columns 20 --start "2020-0$month-01" --chunks 96,8,10 -o "$odd/era5-$month.nc"
done
cat >"$odd/sweep.yaml" <<'END'
sources: [{name: grid, files: ["era5-*.nc"]}]
recipes: [{roughness: [constant, charnock, smith], psi: [holtslag_de_bruin, dyer, cheng_brutsaert], humidity: [none, measured]}]
END
cat >"$odd/sites $odd.yaml" <<'END'
sources:
  - name: grid
    files: ["era5-*.nc"]
    points: [{name: west, latitude: 55, longitude: 3}, {name: north, latitude: 56, longitude: 4}]
END
"$program" run "$odd/sweep.yaml" -o sweep.nc --quiet
"$program" run "$odd/sites $odd.yaml" -o sites.nc --quiet

# eventually COMMAND...
eventually() {
    local deadline=$((SECONDS + 240))
    until "$@"; do
        ((SECONDS < deadline)) || die "FAILED: gave up waiting for: $*"
        sleep 0.02
    done
}

has_left() {
    sleep 0.5
    [[ -z $(squeue --noheader --jobs="$1") ]]
}

# ends_with ID TEXT...: waits for the job to end, and looks for each text in Slurm's record of it.
ends_with() {
    local text
    eventually has_left "$1"
    for text in "${@:2}"; do
        scontrol show job "$1" | grep -F -- "$text" >/dev/null || return 1
    done
}

# signal_ranks SIGNAL ID
signal_ranks() {
    xargs kill "-$1" <"pids.$2"
}

# start_and_hold OUT SBATCH_OPTION...: sets $id to a job whose ranks are stopped part of the way through.
start_and_hold() {
    id=$(sbatch --parsable "${@:2}" "$scripts/run.sbatch" "$odd/sweep.yaml" "$1" --set checkpoint_interval=0.01)
    eventually compgen -G "${1}*.checkpoint" >/dev/null
    signal_ranks STOP "$id"
}

# The warning comes from Slurm's own clock, once the limit is cut to under the script's five minutes.
test_requeue() {
    local launcher=$1 output=requeued-$1.nc
    SHEARWATER_LAUNCHER=$launcher start_and_hold "$output" --ntasks=2 --cpus-per-task=2
    scontrol update JobId="$id" TimeLimit=4
    eventually grep -q "time limit is near" "slurm-$id.out"
    sleep 1
    scontrol update JobId="$id" TimeLimit=60
    signal_ranks CONT "$id"
    check "$launcher: the job requeues itself once and completes" ends_with "$id" JobState=COMPLETED Restarts=1
    check "$launcher: it resumed" grep -qi "resuming" "slurm-$id.out"
    check "$launcher: it ran on 2 ranks" grep -q ':ranks = 2' <(ncdump -h "$output")
    check "$launcher: of 2 threads" grep -q ':threads = 2' <(ncdump -h "$output")
    check "$launcher: the result is that of one run" same_values "$output" sweep.nc
    check "$launcher: the checkpoint is gone" test ! -e "$output.checkpoint"
}

test_stop() {
    start_and_hold stopped.nc --ntasks=2 --cpus-per-task=1
    scancel --batch --signal=TERM "$id"
    sleep 1
    signal_ranks CONT "$id"
    check "SIGTERM ends the job with status 3 and no requeue" ends_with "$id" ExitCode=3:0 Restarts=0
    check "it leaves a checkpoint and no result" test -s stopped.nc.checkpoint -a ! -e stopped.nc
    id=$(sbatch --parsable --ntasks=3 --cpus-per-task=1 "$scripts/run.sbatch" "$odd/sweep.yaml" stopped.nc)
    check "three ranks finish what two began" ends_with "$id" JobState=COMPLETED
    check "the result is that of one run" same_values stopped.nc sweep.nc
}

test_failure() {
    id=$(sbatch --parsable --ntasks=2 --cpus-per-task=1 "$scripts/run.sbatch" absent.yaml absent.nc)
    check "a bad job fails, with no requeue" ends_with "$id" JobState=FAILED Restarts=0
    check "its log names the cause" grep -q "absent.yaml" "slurm-$id.out"
    if "$scripts/atlas.sh" refused "$odd/sweep.yaml" absent.yaml 2>refusal; then die "FAILED: a bad job was taken"; fi
    check "atlas.sh submits nothing if one job is bad" test -z "$(squeue --noheader)"
}

test_sweep() {
    local ids
    ids=$("$scripts/sweep.sh" --cpus-per-task=2 "$odd/sweep.yaml" "$odd/$odd.nc" 3 2>plan)
    check "the array's merge completes" ends_with "${ids#* }" JobState=COMPLETED
    check "the merged result is that of one run" same_values "$odd/$odd.nc" sweep.nc
    check "it has a table and a report" test -s "$odd/$odd.csv" -a -s "$odd/$odd.html"
}

test_requeued_shard() {
    local ids first
    ids=$("$scripts/sweep.sh" --cpus-per-task=4 "$odd/sweep.yaml" array.nc 2 --set checkpoint_interval=0.01 2>plan)
    eventually test -e array.nc.shards/0-of-2.nc.checkpoint
    first=$(basename "$(find . -name 'pids.[0-9]*' -newer plan)")
    id=${first#pids.}
    signal_ranks STOP "$id"
    scancel --batch --signal=USR1 "${ids% *}_0"
    eventually grep -q "time limit is near" "slurm-${ids% *}_0.out"
    signal_ranks CONT "$id"
    check "the merge waits for a requeued shard" ends_with "${ids#* }" JobState=COMPLETED
    check "that shard was requeued" ends_with "${ids% *}_0" Restarts=1
    check "and the other was not" ends_with "${ids% *}_1" Restarts=0
    check "the merged result is that of one run" same_values array.nc sweep.nc
}

test_failed_shard() {
    local ids
    mkdir -p failed.nc.shards/1-of-2.nc
    ids=$("$scripts/sweep.sh" --cpus-per-task=1 "$odd/sweep.yaml" failed.nc 2 2>plan)
    check "a failed shard cancels the merge" ends_with "${ids#* }" JobState=CANCELLED
    eventually has_left "${ids% *}"
    rmdir failed.nc.shards/1-of-2.nc
    id=$(SHEARWATER_SHARDS=2 sbatch --parsable --array=1 --ntasks=1 --cpus-per-task=1 "$scripts/run.sbatch" \
        "$odd/sweep.yaml" failed.nc)
    id=$(sbatch --parsable --dependency="afterok:$id" "$scripts/finish.sbatch" failed.nc 2)
    check "that shard can be run alone" ends_with "$id" JobState=COMPLETED
    check "the merged result is that of one run" same_values failed.nc sweep.nc
}

test_atlas() {
    local finish
    "$scripts/atlas.sh" --ntasks=2 --cpus-per-task=1 "$odd/atlas" "$odd/sweep.yaml" "$odd/sites $odd.yaml" >ids 2>plan
    while read -r _ finish; do
        check "an atlas job's report completes" ends_with "$finish" JobState=COMPLETED
    done <ids
    check "the grid's result is that of one run" same_values "$odd/atlas/sweep.nc" sweep.nc
    check "the sites' result is that of one run" same_values "$odd/atlas/sites $odd.nc" sites.nc
    check "the sites' table names them" grep -q north "$odd/atlas/sites $odd.csv"
}

test_failure
test_sweep
test_failed_shard
test_atlas
test_stop
test_requeued_shard
test_requeue srun
test_requeue mpirun
check "no path was run as a command" test -z "$(find . -name injected)"
