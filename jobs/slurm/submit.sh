# shellcheck shell=bash
# What atlas.sh and sweep.sh share. Sourcing it moves their leading --name=value options to $sbatch_options.

scripts=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd)
sbatch_options=()
while [[ ${1:-} == --* && $1 != --help ]]; do
    sbatch_options+=("$1")
    shift
done

# Prints the comment at the top of the script, and exits with the given status.
usage() {
    sed -n '1d; /^#/!q; s/^# \{0,1\}//p' "$0" >&$(($1 == 0 ? 1 : 2))
    exit "$1"
}
[[ ${1:-} != --help ]] || usage 0

# check JOB OUT [RUN_OPTION]...: finds a bad job now, and not after hours in the queue.
check() {
    "${SHEARWATER:-shearwater}" run --dry-run -o "$2" "${@:3}" -- "$1" >&2
}

# submit ARGUMENT...: prints the job's id, without the cluster's name that may follow it.
submit() {
    sbatch --parsable "$@" | cut -d ';' -f 1
}

# submit_finish ID OUT [SHARDS]: one core and no array, once job ID has succeeded.
submit_finish() {
    local option kept=()
    unset SBATCH_ARRAY_INX
    for option in "${sbatch_options[@]}"; do
        case $option in
        --nodes=* | --ntasks* | --cpus-per-task=* | --exclusive* | --array=*) ;;
        *) kept+=("$option") ;;
        esac
    done
    submit "${kept[@]}" --dependency="afterok:$1" --kill-on-invalid-dep=yes "$scripts/finish.sbatch" "${@:2}"
}
