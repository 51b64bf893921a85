# shellcheck shell=bash
# A private one-node Slurm on 127.0.0.1, with its own munge key and socket. It needs root.

# start_cluster FOLDER: FOLDER must be readable by all, as munged insists. Exports SLURM_CONF.
start_cluster() {
    local state=$1 host port=${SHEARWATER_SLURM_PORT:-16817}
    host=$(hostname -s)
    mkdir -m 755 "$state/controller" "$state/node"
    (umask 077 && head -c 1024 /dev/urandom >"$state/munge.key")
    export SLURM_CONF=$state/slurm.conf
    cat >"$SLURM_CONF" <<END
ClusterName=shearwater
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$state/munge.socket,cred_expire=10
SlurmUser=root
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
SlurmctldLogFile=$state/slurmctld.log
SlurmdLogFile=$state/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=$host NodeAddr=127.0.0.1 CPUs=4
PartitionName=test Nodes=ALL Default=YES State=UP
END
    munged --key-file="$state/munge.key" --socket="$state/munge.socket" --pid-file="$state/munged.pid" \
        --log-file="$state/munged.log" --seed-file="$state/munge.seed"
    slurmctld
    slurmd
}

# stop_cluster FOLDER
stop_cluster() {
    local daemon pid
    if [[ -s $1/slurmctld.pid ]]; then
        scancel --partition=test || true
        for _ in {1..40}; do
            [[ -n $(squeue --noheader) ]] || break
            sleep 1
        done
    fi
    for daemon in slurmd slurmctld munged; do
        [[ -s $1/$daemon.pid ]] || continue
        pid=$(<"$1/$daemon.pid")
        kill "$pid" || continue
        timeout 10 tail --pid="$pid" --sleep-interval=0.2 -f /dev/null || true
    done
}
