/* What a turbine meets besides the mean wind: stability, shear, veer, turbulence, and the wind over its whole
 * rotor. */
#ifndef SW_STUDY_ASSESS_CONDITIONS_H
#define SW_STUDY_ASSESS_CONDITIONS_H

#include "study/assess/climate.h"

/* A site's campaign at one hub. */
typedef struct {
    const sw_kernel *kernel;
    const sw_site_records *records;
    const sw_calendar_index *calendar;
    sw_extrapolation how;
    double height;
    sw_wind_series wind;
    int32_t *sector; /* of the hub's own direction; `sectors` where there is none */
    size_t sectors;
    sw_site_values values;
    sw_arena *arena;
} sw_hub;

/* After the campaign's climate. */
void sw_find_stability(const sw_hub *hub);
void sw_find_shear(const sw_hub *hub);
void sw_find_veer(const sw_hub *hub);
/* Returns each record's turbulence intensity, or NULL where the site has no deviation of the wind speed. */
float *sw_find_turbulence(const sw_hub *hub);
void sw_find_rotor_wind(const sw_hub *hub, const double tips[2]);

/* Gives each record that has a wind and no intensity the campaign's mean at the nearest speed that has one,
 * or a neutral sea's where the site has none at all. */
void sw_fill_turbulence_gaps(const sw_hub *hub, const sw_wind_series *wind, float *intensities);

#endif
