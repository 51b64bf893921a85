/* A turbine's power curve from a table of wind speeds in m/s and powers in any unit, or from a .wtg file. */
#ifndef SW_INPUT_TEXT_POWER_CURVE_H
#define SW_INPUT_TEXT_POWER_CURVE_H

#include "base/memory.h"
#include "stats/power_curve.h"

sw_status sw_power_curve_read(const char *path, sw_arena *arena, sw_power_curve *curve, sw_error *error);
/* The same, from decoded text. */
sw_status sw_power_curve_parse(const char *name, const char *text, sw_arena *arena, sw_power_curve *curve,
                               sw_error *error);

/* A warning if the table seems to stop short of the cut-out speed, or NULL. */
const char *sw_power_curve_doubt(const sw_power_curve *curve, sw_arena *arena);

#endif
