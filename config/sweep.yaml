# How much does the method matter? 216 recipes in one pass over the data.
#
#   shearwater synth --months 2 -o mast.nc
#   shearwater run sweep.yaml -o sweep.nc
#   shearwater report sweep.nc -o sweep.html
#
# mast.nc is synthetic, so its ranking says nothing about real seas. The sweep also runs on a buoy that has air and
# sea temperature, humidity and waves: add `--set sources.0.files=FILE.nc`.

sources:
  - name: mast
    files: [mast.nc]

heights: [100, 150]

recipes:                          # a list sweeps its key; the last key varies fastest
  - roughness: [constant, charnock, smith, wave_age]
    humidity: [none, assumed, measured]
    psi: [stull, hogstrom, dyer, holtslag_de_bruin, beljaars_holtslag, cheng_brutsaert]
    profile: [surface_layer, boundary_layer, gryning]

classify_by: constant-measured-holtslag_de_bruin-surface_layer    # the default recipe
groups: [class, sector, month, hour, stability]
