# A first job: carry a mast's 10 m wind up to hub height in five ways, and score each against the wind measured there.
#
#   shearwater synth -o mast.nc
#   shearwater run quickstart.yaml -o result.nc
#   shearwater report result.nc -o report.html
#
# mast.nc is synthetic, so its ranking says nothing about real seas. For your own data, change `files`, or add
# `--set sources.0.files=FILE.nc`. `shearwater inspect FILE.nc` says which methods a file has the inputs for.

sources:
  - name: mast
    files: [mast.nc]              # relative to this file; globs are allowed

heights: [30, 50, 100, 150]       # predicted from the lowest level, and scored where wind was measured

recipes:
  - {name: default}               # stability from the air-sea temperature difference, constant roughness
  - {name: boundary_layer, roughness: charnock, profile: boundary_layer}
  - {name: coare, stability: coare36}
  - {name: neutral, stability: neutral}                         # the logarithmic law
  - {name: power_law, stability: neutral, profile: power_law}   # exponent 0.11
