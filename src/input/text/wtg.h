/* WAsP's turbine files (.wtg), which are XML. */
#ifndef SW_INPUT_TEXT_WTG_H
#define SW_INPUT_TEXT_WTG_H

#include "base/memory.h"
#include "stats/power_curve.h"

#include <stdbool.h>

bool sw_is_wtg(const char *text);

/* Takes the first of the tables nearest 1.225 kg/m3, and scales its speeds to that density. */
sw_status sw_wtg_parse(const char *name, const char *text, sw_arena *arena, sw_power_curve *curve,
                       sw_error *error);

#endif
