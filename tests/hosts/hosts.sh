# shellcheck shell=bash
# Four hosts in network namespaces, joined by a bridge in a fifth. Nothing is added to the machine's own network,
# and the namespaces have no route to anywhere else.

network=shearwater-$$
subnet=10.213.0
made_namespaces=()

make_namespace() {
    ip netns add "$network-$1"
    made_namespaces+=("$network-$1")
    ip -n "$network-$1" link set lo up
}

# start_hosts FOLDER: also writes FOLDER/enter, which stands in for ssh.
start_hosts() {
    local host
    make_namespace switch
    ip -n "$network-switch" link add bridge type bridge
    ip -n "$network-switch" link set bridge up
    for host in 1 2 3 4; do
        make_namespace "$host"
        ip -n "$network-switch" link add "port$host" type veth peer name eth0 netns "$network-$host"
        ip -n "$network-switch" link set "port$host" master bridge up
        ip -n "$network-$host" address add "$subnet.$host/24" dev eth0
        ip -n "$network-$host" link set eth0 up
    done
    enter=$1/enter
    cat >"$enter" <<END
#!/bin/sh
host=\${1##*.}
shift
exec ip netns exec "$network-\$host" unshare --uts sh -c "hostname host\$host && \$*"
END
    chmod +x "$enter"
}

# kill_host NAMESPACE: ends every process in it at once, as a power cut would.
kill_host() {
    local pids
    mapfile -t pids < <(ip netns pids "$1")
    ((${#pids[@]} == 0)) || kill -KILL "${pids[@]}" 2>/dev/null || true
}

stop_hosts() {
    local namespace
    for namespace in "${made_namespaces[@]}"; do
        kill_host "$namespace"
        ip netns delete "$namespace"
    done
}

# on_hosts COUNT COMMAND...: one rank on each of the first COUNT hosts, over TCP alone.
on_hosts() {
    local list
    list=$(seq --separator=, --format="$subnet.%g" "$1")
    "$enter" 1 "exec $(printf '%q ' timeout 600 mpirun -n "$1" --host "$list" --bind-to none -x OMP_NUM_THREADS \
        --mca plm_rsh_agent "$enter" --mca plm_rsh_no_tree_spawn 1 --mca pml ob1 --mca btl self,tcp \
        --mca btl_tcp_if_include "$subnet.0/24" --mca oob_tcp_if_include "$subnet.0/24" \
        --mca mpi_yield_when_idle 1 "${@:2}")"
}

# bytes_sent HOST: all that has left it so far.
bytes_sent() {
    ip netns exec "$network-$1" cat /sys/class/net/eth0/statistics/tx_bytes
}

# rank_on HOST: the process id of the program there, if it runs.
rank_on() {
    local pid
    for pid in $(ip netns pids "$network-$1"); do
        [[ $(cat "/proc/$pid/comm" 2>/dev/null) != shearwater ]] || echo "$pid"
    done | grep .
}
