# The measured shear against three ways of finding the Obukhov length, each binned by its own L, as in Figs 3 to 5 of
# Lange et al.'s study of roughness and stability at Rødsand. This is a job for `diagnose`.
#
#   shearwater synth --months 2 -o mast.nc
#   shearwater diagnose lange_stability.yaml -o stability.nc
#   shearwater report stability.nc -o stability.html
#
# This repeats the analysis, not the numbers: the Rødsand data is not public, and mast.nc is synthetic. A buoy has no
# sonic anemometer and one thermometer, so give it methods and a height that it has:
#   --set sources.0.files=FILE.nc --set 'recipes=[{stability: [bulk, bulk_richardson]}]' --set 'heights=[100]'
#   --set select.wind_speed_height=100

sources:
  - name: mast
    files: [mast.nc]

reference_height: 10
heights: [50]

recipes:
  - {name: sonic, stability: flux, roughness: charnock, psi: hogstrom}
  - {name: gradient, stability: gradient, levels: [10, 50], roughness: charnock, psi: hogstrom}
  - {name: bulk, stability: bulk, roughness: charnock, psi: hogstrom}

select:
  wind_speed: [5, .inf]           # the paper selects on the upper wind
  wind_speed_height: 50
