#!/usr/bin/env bash
# A hybrid MPI and OpenMP run that checkpoints before its time limit and queues itself again until it is done.
#
#   sbatch [SBATCH_OPTION]... run.sbatch JOB.yaml OUT.nc [RUN_OPTION]...
#
# As a task of a job array it runs one shard, into the folder OUT.nc.shards (see sweep.sh).
#
#   SHEARWATER           the program (default: shearwater, on PATH)
#   SHEARWATER_LAUNCHER  srun or mpirun (default: srun, where it can start MPI programs)
#   SHEARWATER_REQUEUES  how often it may queue itself again (default: 50)
#   SHEARWATER_SHARDS    the number of shards (default: the size of the array)
#
#SBATCH --job-name=shearwater
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

if (($# < 2)) || [[ -z ${SLURM_JOB_ID:-} ]]; then
    echo "Usage: sbatch [SBATCH_OPTION]... run.sbatch JOB.yaml OUT.nc [RUN_OPTION]..." >&2
    exit 2
fi
job=$1 output=$2
shift 2

if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
    shards=${SHEARWATER_SHARDS:-$SLURM_ARRAY_TASK_COUNT}
    mkdir -p -- "$output.shards"
    output=$output.shards/$SLURM_ARRAY_TASK_ID-of-$shards.nc
    set -- --shard "$SLURM_ARRAY_TASK_ID/$shards" "$@"
fi

ranks=${SLURM_NTASKS:-1}
export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}

# srun starts MPI programs only through a PMI plug-in. Keep the site's choice if it has made one.
if [[ -z ${SLURM_MPI_TYPE:-} && $(scontrol show config) =~ MpiDefault\ *=\ (none|\(null\)) ]]; then
    if [[ $(srun --mpi=list 2>&1) == *pmix* ]]; then
        export SLURM_MPI_TYPE=pmix
    else
        : "${SHEARWATER_LAUNCHER:=mpirun}"
    fi
fi
case ${SHEARWATER_LAUNCHER:-srun} in
srun) launcher=(srun --ntasks="$ranks" --cpus-per-task="$OMP_NUM_THREADS") ;;
mpirun) launcher=(mpirun -n "$ranks" --bind-to none) ;;
*)
    echo "SHEARWATER_LAUNCHER is '$SHEARWATER_LAUNCHER', but must be srun or mpirun" >&2
    exit 2
    ;;
esac
command=("${SHEARWATER:-shearwater}" run -o "$output" --resume "$@" -- "$job")
((ranks == 1)) || command=("${launcher[@]}" "${command[@]}")

# In the background, since the shell runs no trap while it waits on a command in the foreground.
"${command[@]}" &
child=$!

# Both launchers pass SIGUSR1 on to the ranks, but answer SIGTERM by killing them before they can checkpoint.
time_is_short=false
trap 'echo "The time limit is near: asking for a checkpoint" >&2
      time_is_short=true interrupted=true; kill -USR1 "$child" || true' USR1
trap 'interrupted=true; kill -USR1 "$child" || true' TERM

interrupted=true
while $interrupted; do
    interrupted=false status=0
    wait "$child" || status=$?
done

if ((status == 3)) && $time_is_short; then
    if ((${SLURM_RESTART_COUNT:-0} < ${SHEARWATER_REQUEUES:-50})); then
        echo "Queueing again, to resume from the checkpoint" >&2
        scontrol requeue "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"
    else
        echo "No more requeues are allowed (SHEARWATER_REQUEUES). Submit the same command to resume." >&2
    fi
fi
exit "$status"
