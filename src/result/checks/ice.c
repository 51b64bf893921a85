/* A sea at freezing, solved as open water. */
#include "result/checks/check.h"

#define FREEZING_SHARE 0.01 /* of a place's records */

sw_finding sw_check_ice(const sw_checked *checked) {
    sw_result *result = checked->result;
    const double total = sw_checked_value(checked, "freezing_count");
    if (!(total > 0))
        return (sw_finding){0};
    const char *where = "";
    size_t places = total > FREEZING_SHARE * checked->records;
    if (checked->focus.place == SW_EVERY) {
        double *freezing = SW_NEW(result->arena, double, result->places),
               *records = SW_NEW(result->arena, double, result->places);
        sw_result_field(result, "freezing_count", checked->focus, 0, freezing);
        sw_result_field(result, "record_count", checked->focus, 0, records);
        places = 0;
        for (size_t place = 0; place < result->places; place++)
            places += freezing[place] > FREEZING_SHARE * records[place];
        where = sw_arena_format(result->arena, ", in %zu of %.0f %s,", places, checked->places,
                                result->is_grid ? "cells" : "sites");
    }
    if (!places)
        return (sw_finding){0};
    return SW_FOUND(checked, total / checked->records,
                    "the sea is at freezing for %.1f %% of the records%s with no sea_ice_fraction to tell "
                    "ice from water. Cold air "
                    "over ice is then solved as very unstable, and the wind aloft is too low. Add "
                    "sea_ice_fraction (ERA5's "
                    "sea_ice_cover) to the files; `freezing_count` shows where.",
                    100 * total / checked->records, where);
}
