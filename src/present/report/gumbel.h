/* The Gumbel plot: annual maxima against their return period, with the fit. */
#ifndef SW_PRESENT_REPORT_GUMBEL_H
#define SW_PRESENT_REPORT_GUMBEL_H

#include "present/report/page.h"

/* `maxima` are in m/s, in any order, with NaN for a year that is left out. Draws nothing for fewer than two.
 */
void sw_draw_gumbel(sw_page *page, const double *maxima, size_t count, double return_period,
                    const char *subtitle);

#endif
