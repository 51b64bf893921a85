#!/usr/bin/env bash
# Writes OUT.csv and OUT.html beside OUT.nc. Given a number of shards, it first merges them into OUT.nc.
#
#   sbatch finish.sbatch OUT.nc [SHARDS]
#
#SBATCH --job-name=shearwater-finish
#SBATCH --ntasks=1
#SBATCH --time=01:00:00
set -euo pipefail

if (($# < 1 || $# > 2)) || [[ ! ${2:-0} =~ ^(0|[1-9][0-9]*)$ ]]; then
    echo "Usage: sbatch finish.sbatch OUT.nc [SHARDS]" >&2
    exit 2
fi
output=$1 shards=${2:-0} program=${SHEARWATER:-shearwater}

parts=()
for ((shard = 0; shard < shards; shard++)); do
    parts+=("$output.shards/$shard-of-$shards.nc")
done
((shards == 0)) || "$program" merge -o "$output" -- "${parts[@]}"

table=${output%.nc}.csv
"$program" summary --format csv -- "$output" >"$table.partial"
mv -- "$table.partial" "$table"
"$program" report -o "${output%.nc}.html" -- "$output"
