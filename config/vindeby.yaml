# A mast on the coast against two at sea, by direction and shared stability class, with the turbines' wakes and the
# roses by day and night, as Pryor and Barthelmie (1998) did at Vindeby. This is a job for `compare`.
#
#   shearwater synth --months 4 --kind land -o land.nc
#   shearwater synth --months 4 -o mast.nc
#   shearwater synth --months 4 --longitude 4.9 -o second.nc
#   shearwater compare vindeby.yaml -o vindeby.nc
#   shearwater report vindeby.nc -o vindeby.html
#
# This repeats the analysis, not the numbers: the Vindeby data is not public, and these masts are synthetic. They
# share their weather, but know nothing of a coastline, so they differ alike in every direction, and the two at sea
# are the same. For your own masts, add `--set sources.0.files=LAND.nc --set sources.1.files=SEA.nc`, and either
# `--set sources.2.files=OTHER.nc` or `--set compare.sea=sea`.

sources:
  - name: land
    files: [land.nc]
  - name: sea
    files: [mast.nc]
    fetch: {0: 15000, 65: 15000, 135: 1270, 195: 1270, 285: 15000}    # metres to the coast; give your own site's
  - name: second
    files: [second.nc]
    fetch: {0: 15000, 65: 15000, 135: 1630, 195: 1630, 285: 15000}

compare: {land: land, sea: [sea, second], land_z0: 0.05}

recipes:
  - {stability: two_level, roughness: charnock, humidity: none}       # each mast's L from its own temperatures

classes: pryor                    # near neutral where |L| > 1000 m
select:
  directions: [[285, 65], [135, 195]]     # one sample each: at Vindeby, from the sea and from the land
  exclude_directions: [[20, 25], [315, 325]]    # the turbines' wakes
