shearwater_layer(physics sw_base)
