#!/usr/bin/env bash
# Usage: atlas.sh [--SBATCH_OPTION=VALUE]... FOLDER JOB.yaml...
#
# Submits each job file (a region, or any number of sites) as a hybrid run, and after it a job that writes its table
# and report. NAME.yaml gives NAME.nc, NAME.csv and NAME.html in FOLDER. Prints the two ids for each job file.
set -euo pipefail
# shellcheck source=jobs/slurm/submit.sh
source "$(dirname -- "$0")/submit.sh"

(($# >= 2)) || usage 2
folder=$1
shift
mkdir -p -- "$folder"

output_of() {
    local name=${1##*/}
    printf '%s/%s.nc' "$folder" "${name%.y*ml}"
}

# Nothing is submitted until every job is known to be good.
declare -A job_of=()
for job; do
    output=$(output_of "$job")
    if [[ -n ${job_of[$output]:-} ]]; then
        echo "atlas.sh: ${job_of[$output]} and $job would both write $output. Rename one." >&2
        exit 2
    fi
    job_of[$output]=$job
    check "$job" "$output"
done

for job; do
    output=$(output_of "$job")
    run=$(submit "${sbatch_options[@]}" "$scripts/run.sbatch" "$job" "$output")
    finish=$(submit_finish "$run" "$output")
    echo "$run $finish"
done
