# Turbulence intensity at 10 m in near-neutral air, against three models of the sea's roughness, as in Fig. 2 of Lange
# et al.'s study of roughness and stability at Rødsand. This is a job for `diagnose`.
#
#   shearwater synth --months 2 -o mast.nc
#   shearwater diagnose lange_turbulence.yaml -o turbulence.nc
#   shearwater report turbulence.nc -o turbulence.html
#
# This repeats the analysis, not the numbers: the Rødsand data is not public, and mast.nc is synthetic. Your own site
# needs `wind_speed_std` at the reference height: add `--set sources.0.files=FILE.nc`.

sources:
  - name: mast
    files: [mast.nc]
    depth: 10                     # m, for the speed of the waves. It is made up: give your own site's

reference_height: 10
heights: [50]

recipes:
  - {name: neutral, stability: neutral, roughness: [constant, charnock, wave_age]}  # the paper corrects for no stability
  - {name: bulk, stability: bulk, roughness: charnock}                              # says which air is near neutral

select:
  wind_speed: [5, .inf]
  wind_speed_height: 50
