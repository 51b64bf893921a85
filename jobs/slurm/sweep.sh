#!/usr/bin/env bash
# Usage: sweep.sh [--SBATCH_OPTION=VALUE]... JOB.yaml OUT.nc SHARDS [RUN_OPTION]...
#
# Submits a job as an array of shards, each one threaded process, and a job that then merges them into OUT.nc and
# writes OUT.csv and OUT.html. Prints the ids of the two.
set -euo pipefail
# shellcheck source=jobs/slurm/submit.sh
source "$(dirname -- "$0")/submit.sh"

[[ ${3:-} =~ ^[1-9][0-9]*$ ]] || usage 2
job=$1 output=$2
export SHEARWATER_SHARDS=$3
shift 3

if [[ " $* " == *" --series"[\ =]* ]]; then
    echo "sweep.sh: each shard would write its own part of the series to the one --series. Use run.sbatch." >&2
    exit 2
fi
check "$job" "$output" "$@"
array=$(submit --ntasks=1 --array="0-$((SHEARWATER_SHARDS - 1))" "${sbatch_options[@]}" "$scripts/run.sbatch" \
    "$job" "$output" "$@")
finish=$(submit_finish "$array" "$output" "$SHEARWATER_SHARDS")
echo "$array $finish"
