/* What a caller's recipe holds. */
#ifndef SW_LIBRARY_RECIPE_H
#define SW_LIBRARY_RECIPE_H

#include "shearwater/shearwater.h"
#include "stats/calibration_model.h"

#include <locale.h>

struct shearwater_recipe {
    sw_recipe recipe;
    sw_setting_set chosen;
    sw_calibration *calibration; /* or NULL; `recipe` is then its base */
    double latitude, depth;
    locale_t plain; /* so that "0.011" reads alike whatever locale the caller has set */
};

/* Leaves a failure's message, or else none, in `message` if there is one. Returns what the public call
 * should. */
int sw_library_report(sw_status status, const sw_error *error, char *message);

#endif
