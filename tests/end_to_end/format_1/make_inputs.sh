#!/bin/sh
# Writes the synthetic masts and the job that the stored result and checkpoint beside this script were made from.
# A checkpoint knows its inputs by name, size and time, so those are fixed.
set -eu

# mast FILE FIRST_HOUR HOURS: winds of 6 and 10 m/s in turn at 10 m, from east and west, and 11 m/s at 100 m.
mast() {
    awk -v first="$2" -v count="$3" '
        function list(name, base, step, swing,    i) {
            printf "%s = ", name
            for (i = 0; i < count; i++)
                printf "%d%s", base + step * i + swing * (i % 2), i + 1 < count ? ", " : ";\n"
        }
        BEGIN {
            print "netcdf mast { dimensions: time = " count "; variables:"
            print "int time(time); time:units = \"hours since 2020-01-01\";"
            print "float wind_speed_10m(time); wind_speed_10m:units = \"m/s\";"
            print "float wind_speed_100m(time); wind_speed_100m:units = \"m/s\";"
            print "float wind_direction_10m(time); wind_direction_10m:units = \"degree\";"
            print "data:"
            list("time", first, 1, 0)
            list("wind_speed_10m", 6, 0, 4)
            list("wind_speed_100m", 11, 0, 0)
            list("wind_direction_10m", 90, 0, 180)
            print "}"
        }' | ncgen -k nc3 -o "$1"
    touch -d 2021-01-01T00:00:00Z "$1"
}

mast early.nc 0 4400
mast late.nc 9000 600
cat >job.yaml <<JOB
sources: [{name: mast, files: [early.nc]}]
recipes: [{stability: neutral}]
sectors: 4
groups: [sector, year]
JOB
