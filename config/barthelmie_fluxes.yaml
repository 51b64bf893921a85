# Humidity's part of the Obukhov length, record by record, as in Figs 3 and 5 of Barthelmie, Sempreviva and Pryor
# (2010), with their eq. 18 refitted. This is a job for `diagnose`.
#
#   shearwater synth --months 2 -o mast.nc
#   shearwater diagnose barthelmie_fluxes.yaml -o fluxes.nc
#   shearwater report fluxes.nc -o fluxes.html
#
# This repeats the analysis, not the numbers: the Anholt data is not public, and mast.nc is synthetic. For your own
# site, add `--set sources.0.files=FILE.nc`, and without measured fluxes `--set recipes.0.stability=bulk`.

sources:
  - name: mast
    files: [mast.nc]

recipes:
  - {name: measured, stability: flux, humidity: measured, psi: stull}       # the paper's sonic and hygrometer
  - {name: priestley_taylor, stability: bulk, humidity: priestley_taylor, psi: stull}

select:
  stability: [-2, 2]
  # directions: [240, 360]        # the paper draws Fig. 3 once for wind from the sea, and once from the land
