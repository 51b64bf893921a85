#include "base/quantity.h"

#include <string.h>

const sw_quantity_facts sw_quantities[SW_QUANTITY_COUNT] = {
    [SW_WIND_SPEED] = {"wind_speed", "m s-1", 0, 120, true},
    [SW_WIND_DIRECTION] = {"wind_direction", "degree", 0, 360, false},
    [SW_EASTWARD_WIND] = {"eastward_wind", "m s-1", -120, 120, true},
    [SW_NORTHWARD_WIND] = {"northward_wind", "m s-1", -120, 120, true},
    [SW_WIND_SPEED_STD] = {"wind_speed_std", "m s-1", 0, 30, true},
    [SW_AIR_TEMPERATURE] = {"air_temperature", "K", 180, 340, true},
    [SW_TEMPERATURE_DIFFERENCE] = {"temperature_difference", "K", -30, 30, true},
    [SW_SEA_TEMPERATURE] = {"sea_temperature", "K", 268, 315, false},
    [SW_LAND_TEMPERATURE] = {"land_temperature", "K", 180, 345, false},
    [SW_RELATIVE_HUMIDITY] = {"relative_humidity", "1", 0, 1.05f, true},
    [SW_DEW_POINT] = {"dew_point", "K", 170, 315, true},
    [SW_SPECIFIC_HUMIDITY] = {"specific_humidity", "kg kg-1", 0, 0.06f, true},
    [SW_PRESSURE] = {"pressure", "Pa", 50000, 110000, false},
    [SW_FRICTION_VELOCITY] = {"friction_velocity", "m s-1", 0, 10, false},
    [SW_HEAT_FLUX] = {"heat_flux", "W m-2", -1000, 2000, false},
    [SW_LATENT_HEAT_FLUX] = {"latent_heat_flux", "W m-2", -1000, 3000, false},
    [SW_MOISTURE_FLUX] = {"moisture_flux", "kg m-2 s-1", -4e-4f, 1.2e-3f, false},
    [SW_OBUKHOV_LENGTH] = {"obukhov_length", "m", -1e30f, 1e30f, false},
    [SW_INVERSE_OBUKHOV_LENGTH] = {"inverse_obukhov_length", "m-1", -1000, 1000, false},
    [SW_ROUGHNESS_LENGTH] = {"roughness_length", "m", 1e-9f, 5, false},
    [SW_BOUNDARY_LAYER_HEIGHT] = {"boundary_layer_height", "m", 0, 10000, false},
    [SW_WAVE_HEIGHT] = {"wave_height", "m", 0, 30, false},
    [SW_PEAK_PERIOD] = {"peak_period", "s", 0.5f, 40, false},
    [SW_PHASE_SPEED] = {"phase_speed", "m s-1", 0.5f, 65, false},
    [SW_EASTWARD_STRESS] = {"eastward_stress", "Pa", -50, 50, false},
    [SW_NORTHWARD_STRESS] = {"northward_stress", "Pa", -50, 50, false},
    [SW_UW_COVARIANCE] = {"uw_covariance", "m2 s-2", -40, 40, false},
    [SW_VW_COVARIANCE] = {"vw_covariance", "m2 s-2", -40, 40, false},
    [SW_WT_COVARIANCE] = {"wt_covariance", "K m s-1", -1, 2, false},
    [SW_WTS_COVARIANCE] = {"wts_covariance", "K m s-1", -1, 2, false},
    [SW_WQ_COVARIANCE] = {"wq_covariance", "m s-1", -4e-4f, 1.2e-3f, false},
    [SW_EASTWARD_CURRENT] = {"eastward_current", "m s-1", -10, 10, false},
    [SW_NORTHWARD_CURRENT] = {"northward_current", "m s-1", -10, 10, false},
    [SW_CURRENT_SPEED] = {"current_speed", "m s-1", 0, 10, false},
    [SW_CURRENT_DIRECTION] = {"current_direction", "degree", 0, 360, false},
    /* Packing leaves a fraction a little outside its range, and a pyranometer reads below 0 at night. */
    [SW_SEA_ICE_FRACTION] = {"sea_ice_fraction", "1", -0.01f, 1.01f, false},
    [SW_NEUTRAL_WIND_SPEED] = {"neutral_wind_speed", "m s-1", 0, 120, true},
    [SW_NEUTRAL_EASTWARD_WIND] = {"neutral_eastward_wind", "m s-1", -120, 120, true},
    [SW_NEUTRAL_NORTHWARD_WIND] = {"neutral_northward_wind", "m s-1", -120, 120, true},
    [SW_SHORTWAVE_DOWN] = {"shortwave_down", "W m-2", -50, 2000, false},
    [SW_LONGWAVE_DOWN] = {"longwave_down", "W m-2", 40, 700, false},
};

sw_quantity sw_quantity_named(const char *name) {
    unsigned quantity = 0;
    while (quantity < SW_QUANTITY_COUNT && strcmp(sw_quantities[quantity].name, name) != 0)
        quantity++;
    return (sw_quantity)quantity;
}
