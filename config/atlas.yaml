# A regional atlas from ERA5 files, one or many.
#
#   shearwater synth --kind era5 --rows 31 --columns 41 --days 7 -o era5-synthetic.nc
#   shearwater run atlas.yaml -o atlas.nc
#   shearwater report atlas.nc -o atlas.html
#   shearwater export atlas.nc --format map -o map.nc
#
# The first command makes synthetic data in ERA5's shape. For the real thing, put the downloads beside this file, or
# add `--set 'sources.0.files=/data/era5/*.nc'`.

sources:
  - name: era5
    files: ["era5*.nc"]           # joined on time
    # region: {latitude: [53, 57], longitude: [2, 9]}             # crop the grid, or
    # points: [{name: fino1, latitude: 54.01, longitude: 6.59}]   # take single cells, as sites

heights: [100, 150]

recipes:
  - {name: anchored, anchor: nearest}     # the best estimate: the default profile, through ERA5's own 100 m wind
  - {name: default}                       # from the 10 m wind alone, and scored against that 100 m wind
  - {name: neutral, stability: neutral}   # the logarithmic law: its difference from `default` is what stability is worth

groups: [class, sector, month]    # each group adds to the result's size: see `run --dry-run`
power_curve: turbine.csv          # for the capacity factor
# weight_months: true             # where the record has gaps, or does not cover whole years
# extremes: true                  # the 50-year wind, from ten years or more
# histogram: true                 # speed histograms for every cell, which `export --format tab` needs
