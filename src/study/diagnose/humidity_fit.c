#include "study/diagnose/humidity_fit.h"

#include <math.h>

#define LEAST_DRY_STABILITY 0.001
enum { FEWEST_RECORDS = 10 };

bool sw_humidity_point(const sw_diagnosis *diagnosis, size_t recipe, size_t record, double *dry,
                       double *ratio) {
    const double whole = sw_solved(diagnosis, SW_SOLVED_STABILITY, recipe)[record];
    *dry = whole - sw_solved(diagnosis, SW_SOLVED_HUMIDITY, recipe)[record];
    *ratio = whole / *dry;
    return diagnosis->measured[SW_SITE_USED][record] > 0 &&
           sw_solved(diagnosis, SW_SOLVED_FLAG, recipe)[record] == 0 && whole > 0 &&
           *dry >= LEAST_DRY_STABILITY;
}

sw_humidity_fit sw_fit_humidity(const sw_diagnosis *diagnosis, size_t recipe) {
    double n = 0, mean_x = 0, mean_y = 0, xx = 0, xy = 0, yy = 0, anholt = 0;
    for (size_t i = 0; i < diagnosis->count; i++) {
        double dry = 0, y = 0;
        if (!sw_humidity_point(diagnosis, recipe, i, &dry, &y))
            continue;
        const double x = log(dry), dx = x - mean_x, dy = y - mean_y; /* Welford's updates */
        n++;
        mean_x += dx / n;
        mean_y += dy / n;
        xx += dx * (x - mean_x);
        xy += dx * (y - mean_y);
        yy += dy * (y - mean_y);
        anholt += pow(y - SW_ANHOLT_SLOPE * x - SW_ANHOLT_INTERCEPT, 2);
    }
    if (n < FEWEST_RECORDS || !(xx > 0 && yy > 0))
        return (sw_humidity_fit){n, NAN, NAN, NAN, NAN, NAN};
    const double slope = xy / xx;
    return (sw_humidity_fit){n,
                             slope,
                             mean_y - slope * mean_x,
                             slope * xy / yy,
                             sqrt(fmax(0, yy - slope * xy) / n),
                             sqrt(anholt / n)};
}
