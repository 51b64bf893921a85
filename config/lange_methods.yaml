# Three ways to find the Obukhov length by four models of sea roughness, for all, stable and unstable data, as in
# Table 1 of Lange et al.'s study of roughness and stability at Rødsand; and turbulence intensity, as in its Fig. 2.
#
#   shearwater synth -o mast.nc
#   shearwater run lange_methods.yaml -o lange.nc
#   shearwater summary lange.nc --table lange --table turbulence
#
# This repeats the analysis, not the numbers: the Rødsand data is not public, and mast.nc is synthetic. A buoy has no
# sonic anemometer and one thermometer, so give it the methods that it has the inputs for and a height that it measured:
#   --set sources.0.files=FILE.nc --set 'recipes.0.stability=[bulk, bulk_richardson]' --set 'heights=[100]'

sources:
  - name: mast
    files: [mast.nc]
    # Both are made up: give your own site's.
    depth: 10                     # m, for the speed of the waves
    fetch: {0: 12000, 45: 15000, 90: 25000, 135: 60000, 180: 45000, 225: 35000, 270: 90000, 315: 18000}

reference_height: 10
heights: [50]

recipes:
  - stability: [flux, gradient, bulk]     # flux is the paper's sonic method. The first sorts stable from unstable
    roughness: [constant, charnock, wave_age, fetch]
    psi: hogstrom
    # gradient reads the wind at the next level up. The paper used 50 m, the height it scores: `levels: [10, 50]`
    # does the same, and the result then marks that score as not independent.

select:
  wind_speed: [4, 40]             # at 10 m; the paper keeps winds over 5 m/s at 50 m
  # exclude_directions: [[20, 60]]        # the mast's shadow
groups: [class, speed, stability]
