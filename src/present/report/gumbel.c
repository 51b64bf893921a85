#include "present/report/gumbel.h"

#include "present/report/plot.h"
#include "stats/extremes.h"

enum { BAND_POINTS = 24 };

/* Gringorten's plotting position of the maximum with this rank, counted from 0 at the lowest. */
static double variate_of_rank(size_t rank, size_t years) {
    return -log(-log(((double)rank + 0.56) / ((double)years + 0.12)));
}

static void draw_period_ticks(const sw_plot *plot) {
    static const double periods[] = {1.1, 2, 5, 10, 20, 50, 100, 500, 2000, 10000};
    for (size_t i = 0; i < SW_LENGTH(periods); i++) {
        const double variate = sw_gumbel_variate(periods[i]), x = sw_plot_at(plot, variate, 0).x;
        if (variate < plot->x.low || variate > plot->x.high)
            continue;
        sw_draw_rule(plot->figure, (sw_xy){x, plot->frame.top}, (sw_xy){x, plot->frame.bottom}, SW_FAINT, 1);
        sw_draw_text(plot->figure, (sw_xy){x, plot->frame.bottom + 13}, SW_MIDDLE, SW_INK,
                     SW_SAY(plot->figure->page, "%g", periods[i]));
    }
}

void sw_draw_gumbel(sw_page *page, const double *maxima, size_t count, double return_period,
                    const char *subtitle) {
    double *sorted = sw_arena_copy(page->arena, maxima, count, sizeof *maxima);
    const sw_gumbel fit = sw_gumbel_fit(sorted, count, return_period);
    if (isnan(fit.value))
        return;
    const char *title = "Return period (years)";
    const double wanted = sw_gumbel_variate(return_period);
    const sw_axis x = {title,
                       fmin(wanted, variate_of_rank(0, fit.years)) - 0.2,
                       fmax(wanted, variate_of_rank(fit.years - 1, fit.years)) + 0.4,
                       &title,
                       0,
                       true};
    sw_axis y = sw_axis_titled("Annual maximum (m/s)");
    sw_xy lines[3][BAND_POINTS], *points = SW_NEW(page->arena, sw_xy, fit.years);
    for (size_t i = 0; i < BAND_POINTS; i++) {
        const double variate = x.low + (x.high - x.low) * (double)i / (BAND_POINTS - 1);
        for (int side = -1; side <= 1; side++) {
            lines[side + 1][i] = (sw_xy){variate, fit.location + fit.scale * variate +
                                                      side * sw_gumbel_standard_error(&fit, variate)};
            sw_axis_hold(&y, lines[side + 1][i].y);
        }
    }
    for (size_t i = 0; i < fit.years; i++) {
        points[i] = (sw_xy){variate_of_rank(i, fit.years), sorted[i]};
        sw_axis_hold(&y, sorted[i]);
    }
    sw_figure figure = sw_figure_begin(page, SW_HALF_WIDTH, SW_FIGURE_HEIGHT);
    const sw_plot plot = sw_plot_axes(&figure, sw_figure_frame(&figure), x, y);
    draw_period_ticks(&plot);
    for (size_t i = 0; i < SW_LENGTH(lines); i++)
        sw_plot_path(&plot, lines[i], BAND_POINTS, i == 1 ? SW_LINE : SW_DASHES, i == 1 ? SW_BLUE : SW_SKY);
    sw_plot_path(&plot, points, fit.years, SW_DOT, SW_INK);
    sw_plot_path(&plot, &(sw_xy){wanted, fit.value}, 1, SW_RING, SW_VERMILION);
    sw_figure_key(&figure, SW_DOT, SW_INK, SW_SAY(page, "%zu annual maxima", fit.years));
    sw_figure_key(&figure, SW_LINE, SW_BLUE, "Gumbel fit");
    sw_figure_key(&figure, SW_DASHES, SW_SKY, "one standard error");
    sw_figure_key(
        &figure, SW_RING, SW_VERMILION,
        SW_SAY(page, "%g-year wind: %.1f \xc2\xb1 %.1f m/s", return_period, fit.value, fit.standard_error));
    sw_figure_end(
        &figure, "gumbel", "Annual maxima and their Gumbel fit", subtitle,
        "The fit is by probability-weighted moments. The maxima stand at Gringorten's positions, on "
        "an axis that makes a Gumbel distribution straight.");
}
