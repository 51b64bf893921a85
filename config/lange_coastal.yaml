# Warm air from the land over a cold sea, as in Lange et al.'s study of coastal flow at Rødsand: the measured over
# the predicted wind by Bu, S, inversion height, land-sea temperature difference, fetch and 10/L.
#
#   shearwater synth -o mast.nc
#   shearwater run lange_coastal.yaml -o coastal.nc
#   shearwater summary coastal.nc --table coastal
#
# This repeats the analysis, not the numbers: the Rødsand data is not public, and mast.nc is synthetic, with an
# inversion built in. Your own site needs the air temperature over the land upwind, as `land_temperature`. Without it,
# only the tables by fetch and 10/L can be made, and the second recipe must go:
#   --set sources.0.files=FILE.nc --set recipes.1.profile=boundary_layer --set recipes.1.name=boundary_layer

sources:
  - name: mast
    files: [mast.nc]
    # Metres to the coast by direction. These are made up: give your own site's.
    fetch: {0: 12000, 45: 15000, 90: 25000, 135: 60000, 180: 45000, 225: 35000, 270: 90000, 315: 18000}

reference_height: 10
heights: [50, 100]                # the paper's is 50 m: `summary --height 50`

recipes:
  - {name: monin_obukhov, stability: bulk, roughness: charnock, psi: hogstrom}
  - {name: inversion, stability: bulk, roughness: charnock, psi: hogstrom, profile: inversion}

select:
  steady: true                    # leave out records in which the weather is changing
  friction_velocity: [0.2, 5]
  stability: [-1, 1]

groups: [class, stability, buoyancy_number, stratification_number, inversion_height, land_sea_difference, fetch,
         stability_short_fetch, stability_long_fetch]
