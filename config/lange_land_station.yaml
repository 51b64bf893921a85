# Lange et al.'s study of coastal flow at Rødsand, with a station on the land upwind: its Table 2, the episodes of
# Figs 7 and 8, the turning of the wind in Fig. 12, and its other figures. This is a job for `diagnose`.
#
#   shearwater synth --start 2020-03-01 --months 3 -o mast.nc
#   shearwater synth --kind land --start 2020-03-01 --months 3 --step 3600 -o land.nc
#   shearwater diagnose lange_land_station.yaml -o station.nc
#   shearwater report station.nc -o station.html
#
# This repeats the analysis, not the numbers: the Rødsand data is not public, and both files are synthetic. For your
# own, add `--set sources.0.files=MAST.nc --set sources.1.files=STATION.nc`. For an episode of your choice, add
# `--set 'select.period=[2020-04-15, 2020-04-17]'`. `run` takes the same job, and its --series has Bu, S and h.

sources:
  - name: mast
    files: [mast.nc]
    upwind: station
    # Both are made up: give your own site's.
    depth: 10
    fetch: {0: 12000, 45: 15000, 90: 25000, 135: 60000, 180: 45000, 225: 35000, 270: 90000, 315: 18000}
  - name: station
    files: [land.nc]

reference_height: 10
heights: [50]

recipes:
  - {name: sonic, stability: flux, roughness: [constant, charnock, wave_age], psi: hogstrom}
  - {name: gradient, stability: gradient, levels: [10, 50], roughness: [constant, charnock, wave_age], psi: hogstrom}
  - {name: bulk, stability: bulk_richardson, roughness: [constant, charnock, wave_age], psi: hogstrom}

# It sorts stable from unstable, and gives Bu, S and h. The paper's Table 2 goes by sonic-charnock, its Fig. 6 by
# bulk-charnock, and its Figs 9 to 14 by gradient-charnock.
classify_by: sonic-charnock

select:
  steady: true                    # leave out records in which the weather is changing
  friction_velocity: [0.2, 5]
