# What humidity and the boundary layer's height do to the wind predicted at 150 m, as in Fig. 7 of Barthelmie,
# Sempreviva and Pryor (2010), Annales Geophysicae 28, 1043-1052.
#
#   shearwater synth -o mast.nc
#   shearwater run barthelmie_humidity.yaml -o humidity.nc
#   shearwater summary humidity.nc --table humidity
#
# This repeats the analysis, not the numbers: the Nysted data is not public, and mast.nc is synthetic. For your own
# site, add `--set sources.0.files=FILE.nc`. No wind needs to be measured at 150 m.

sources:
  - name: mast
    files: [mast.nc]

reference_height: 10
heights: [150]

# With `stability` left out, L comes from the sea temperature where there is one. The paper uses air temperature at
# two heights: add `stability: two_level` to each recipe for that.
recipes:
  - {name: standard, psi: stull, humidity: priestley_taylor}
  - {name: no_humidity, psi: stull, humidity: none}                                         # Fig. 7a
  - {name: boundary_layer, psi: stull, humidity: priestley_taylor, profile: boundary_layer} # Fig. 7b
  - {name: measured_humidity, psi: stull, humidity: measured, surface_saturation: 1}

classify_by: standard             # changes are relative to this recipe, and binned by its 10/L
groups: [class, stability]
select:
  stability: [-1, 1]
