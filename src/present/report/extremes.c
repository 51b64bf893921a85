/* A result's extreme winds. */
#include "present/report/gumbel.h"
#include "present/report/subject.h"

#include <stdlib.h>

/* SW_EVERY if no place has a fit. */
static size_t stormiest_place(const sw_subject *subject) {
    sw_result *result = subject->result;
    double *extremes = sw_allocate(result->places, sizeof *extremes), highest = 0;
    size_t found = SW_EVERY;
    if (sw_result_field(result, "extreme_wind_speed", subject->focus, 0, extremes))
        for (size_t place = 0; place < result->places; place++)
            if (extremes[place] > highest)
                highest = extremes[found = place];
    free(extremes);
    return found;
}

/* The mean of several places' maxima follows no place's distribution, so one stands for them. */
void sw_draw_extremes(const sw_subject *subject) {
    sw_focus focus = subject->focus;
    const bool pooled = focus.place == SW_EVERY;
    focus.place = pooled ? stormiest_place(subject) : focus.place;
    if (focus.place == SW_EVERY)
        return;
    const sw_values maxima = sw_result_values(subject->result, "annual_maximum", focus);
    const double period = sw_dataset_number(subject->result->file, "return_period");
    if (maxima.count && period >= 2)
        sw_draw_gumbel(subject->page, maxima.at, maxima.count, period,
                       pooled ? SW_SAY(subject->page, "%g m where it is highest: %s", subject->height,
                                       sw_result_place_name(subject->result, focus.place))
                              : subject->about);
}
