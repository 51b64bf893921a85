# Six ways to extrapolate the wind, scored by stability class, as in Table 1 of Barthelmie, Sempreviva and Pryor
# (2010), Annales Geophysicae 28, 1043-1052.
#
#   shearwater synth -o mast.nc
#   shearwater run barthelmie_methods.yaml -o methods.nc
#   shearwater summary methods.nc --table barthelmie
#
# This repeats the analysis, not the numbers: the Nysted data is not public, and mast.nc is synthetic. For your own
# site, add `--set sources.0.files=FILE.nc`. It needs wind at two heights, humidity, and a source of stability.

sources:
  - name: mast
    files: [mast.nc]

reference_height: 10
heights: [100]                    # the paper goes to 65 m; choose a height that your site measured

# The paper finds L from air temperature at two heights. With `stability` left out, so does this job at a mast that
# has nothing else; where there is a sea temperature, as on a buoy, it uses that. Add `stability: two_level` to
# recipes 2 to 6 to insist.
recipes:
  - {name: 1_logarithmic, stability: neutral}
  - {name: 2_stability, psi: stull, humidity: priestley_taylor}
  - {name: 3_no_humidity, psi: stull, humidity: none}
  - {name: 4_measured_humidity, psi: stull, humidity: measured, surface_saturation: 1}
  - {name: 5_scaled, psi: stull, humidity: scaled}
  - {name: 6_boundary_layer, psi: stull, humidity: priestley_taylor, profile: boundary_layer}

classify_by: 2_stability
classes: barthelmie
select:
  stability: [-1, 1]              # the paper's five classes
