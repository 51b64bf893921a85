/* Figures that set predictions against observations. */
#include "present/report/subject.h"

enum { RECIPES_DRAWN = 5, FEWEST_PAIRS = 20 };
#define SAME_HEIGHT 0.5 /* m */

/* The subject's recipe, then others spread evenly down the ranking, to show how far they range. */
static size_t choose_recipes(const sw_subject *subject, size_t recipes[RECIPES_DRAWN]) {
    const size_t total = subject->ranking.scored ? subject->ranking.scored : subject->result->recipes;
    size_t count = 0;
    recipes[count++] = subject->focus.recipe;
    const size_t drawn = SW_MIN(total, RECIPES_DRAWN);
    for (size_t i = 0; i < drawn; i++) {
        const size_t recipe = subject->ranking.standings[i ? i * (total - 1) / (drawn - 1) : 0].recipe;
        if (recipe != subject->focus.recipe)
            recipes[count < RECIPES_DRAWN ? count++ : count - 1] = recipe;
    }
    return count;
}

static const char *key_label(const sw_subject *subject, size_t recipe) {
    const sw_ranking *ranking = &subject->ranking;
    const char *name = subject->result->recipe_names[recipe];
    for (size_t rank = 0; rank < ranking->scored && ranking->scored > RECIPES_DRAWN; rank++)
        if (ranking->standings[rank].recipe == recipe)
            return SW_SAY(subject->page, "%s (rank %zu)", name, rank + 1);
    return name;
}

typedef struct {
    sw_xy *predicted, *observed;
    size_t count, scored;
} profile;

/* `group` may be NULL, for all records. Where winds were measured, both sides are means over the same pairs.
 */
static profile profile_of(const sw_subject *subject, size_t recipe, const char *group, size_t bin) {
    sw_result *result = subject->result;
    profile found = {SW_NEW(result->arena, sw_xy, result->heights),
                     SW_NEW(result->arena, sw_xy, result->heights), 0, 0};
    static const char *const names[] = {"observed_mean", "bias", "wind_speed_mean"};
    for (size_t height = 0; height < result->heights; height++) {
        const sw_focus focus = {recipe, height, subject->focus.place};
        double values[SW_LENGTH(names)];
        for (size_t i = 0; i < SW_LENGTH(names); i++)
            values[i] = group ? sw_value_at(sw_result_by(result, names[i], group, focus), bin)
                              : sw_result_value(result, names[i], focus);
        found.observed[height] = (sw_xy){values[0], result->height.at[height]};
        found.predicted[height] =
            (sw_xy){isnan(values[0]) ? values[2] : values[0] + values[1], result->height.at[height]};
        found.scored += isnan(values[0]) ? 0 : 1;
    }
    for (size_t height = 0; height < result->heights; height++) {
        if (isnan(found.predicted[height].x) || (found.scored > 1 && isnan(found.observed[height].x)))
            continue;
        found.observed[found.count] = found.observed[height];
        found.predicted[found.count++] = found.predicted[height];
    }
    return found;
}

static sw_plot profile_axes(sw_figure *figure, const profile *profiles, size_t count) {
    sw_axis x = sw_axis_titled("Mean wind (m/s)"), y = sw_axis_titled("Height (m)");
    y.exact = true;
    for (size_t i = 0; i < count; i++) {
        for (size_t level = 0; level < profiles[i].count; level++) {
            sw_axis_hold(&x, profiles[i].predicted[level].x);
            sw_axis_hold(&x, profiles[i].observed[level].x);
            sw_axis_hold(&y, profiles[i].predicted[level].y);
        }
    }
    const double margin = 0.08 * (y.high - y.low);
    y.low = y.low < y.high / 3 ? 0 : y.low - margin;
    y.high += margin;
    return sw_plot_axes(figure, sw_figure_frame(figure), x, y);
}

/* Every measured level, up to the first that reaches the greatest target height. */
static profile measured_profile(const sw_subject *subject) {
    sw_result *result = subject->result;
    const sw_values heights = sw_result_values(result, "level_height", subject->focus),
                    means = sw_result_values(result, "level_wind_speed_mean", subject->focus);
    sw_xy *points = SW_NEW(result->arena, sw_xy, heights.count);
    profile found = {points, points, 0, 0};
    for (size_t i = 0; i < heights.count && subject->focus.place != SW_EVERY; i++) {
        if (found.count && points[found.count - 1].y > result->height.at[result->heights - 1] - SAME_HEIGHT)
            break;
        if (!isnan(heights.at[i] + sw_value_at(means, i)))
            points[found.count++] = (sw_xy){means.at[i], heights.at[i]};
    }
    found.scored = found.count;
    return found;
}

static double measured_at(const profile *measured, double height) {
    for (size_t i = 0; i < measured->count; i++)
        if (fabs(measured->observed[i].y - height) <= SAME_HEIGHT)
            return measured->observed[i].x;
    return NAN;
}

/* From the reference height through each target. At a measured one it keeps the ratio that was scored. */
static profile predicted_profile(const sw_subject *subject, size_t recipe, const profile *measured) {
    sw_result *result = subject->result;
    sw_xy *points = SW_NEW(result->arena, sw_xy, result->heights + 1);
    profile found = {points, points, 0, 0};
    const double reference = sw_subject_value(subject, "reference_height", recipe);
    bool below = true;
    for (size_t height = 0; height <= result->heights; height++) {
        const double z = height < result->heights ? result->height.at[height] : INFINITY;
        if (below && z > reference + SAME_HEIGHT && !isnan(measured_at(measured, reference)))
            points[found.count++] = (sw_xy){measured_at(measured, reference), reference};
        below = below && z < reference - SAME_HEIGHT;
        if (height == result->heights)
            break;
        const sw_focus focus = {recipe, height, subject->focus.place};
        const double scored =
            measured_at(measured, z) *
            (1 + sw_result_value(result, "bias", focus) / sw_result_value(result, "observed_mean", focus));
        points[found.count++] =
            (sw_xy){isnan(scored) ? sw_result_value(result, "wind_speed_mean", focus) : scored, z};
    }
    return found;
}

/* Joins the points by lines that are straight in ln z, as a wind profile nearly is. */
static void draw_curve(const sw_plot *plot, const profile *line, sw_mark mark, sw_colour colour) {
    enum { STEPS = 12 };
    sw_xy *points = SW_NEW(plot->figure->page->arena, sw_xy, line->count * STEPS + 1);
    size_t count = 0;
    for (size_t i = 0; i < line->count; i++) {
        const sw_xy to = line->predicted[i], from = line->predicted[i ? i - 1 : 0];
        for (int step = i ? 1 : STEPS; step <= STEPS; step++)
            points[count++] = (sw_xy){from.x + (to.x - from.x) * step / STEPS,
                                      from.y * pow(to.y / from.y, (double)step / STEPS)};
    }
    sw_plot_path(plot, points, count, mark, colour);
}

void sw_draw_profiles(const sw_subject *subject) {
    size_t recipes[RECIPES_DRAWN];
    profile profiles[RECIPES_DRAWN + 1] = {0};
    const size_t count = choose_recipes(subject, recipes);
    const profile *measured = &profiles[count];
    profiles[count] = measured_profile(subject);
    for (size_t i = 0; i < count; i++)
        profiles[i] = measured->count ? predicted_profile(subject, recipes[i], measured)
                                      : profile_of(subject, recipes[i], NULL, 0);
    if (profiles[0].count < 2)
        return;
    const profile *observed = measured->count ? measured : profiles;
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, SW_FIGURE_HEIGHT + 30);
    const sw_plot plot = profile_axes(&figure, profiles, count + 1);
    draw_curve(&plot, measured, SW_DASHES, SW_GREY);
    for (size_t i = count; i-- > 0;)
        draw_curve(&plot, &profiles[i], SW_LINE, sw_series_colour(i));
    sw_plot_path(&plot, observed->observed, observed->count, SW_RING, SW_INK);
    for (size_t i = count; i-- > 0;)
        sw_plot_path(&plot, profiles[i].predicted, profiles[i].count, SW_DOT, sw_series_colour(i));
    if (observed->scored)
        sw_figure_key(&figure, SW_RING, SW_INK, "observed");
    for (size_t i = 0; i < count; i++)
        sw_figure_key(&figure, SW_LINE, sw_series_colour(i), key_label(subject, recipes[i]));
    sw_figure_end(&figure, "profile", "Mean wind profile", "Dots are predicted; the lines only join them",
                  measured->count > 1  ? "Where a level has gaps, its mean is adjusted to the whole period."
                  : profiles[0].scored ? "At a measured height, both are means over the records that have a "
                                         "measurement there, so gaps can put a kink in the profile."
                                       : "");
}

void sw_draw_class_profiles(const sw_subject *subject) {
    sw_result *result = subject->result;
    size_t classes = 0, drawn = 0;
    const char *const *labels = sw_result_bin_labels(result, "class", &classes);
    const sw_values pairs = sw_result_by(result, "pair_count", "class", subject->focus);
    profile *profiles = SW_NEW(result->arena, profile, classes);
    for (size_t i = 0; i < classes; i++) {
        if (sw_value_at(pairs, i) >= FEWEST_PAIRS)
            profiles[i] = profile_of(subject, subject->focus.recipe, "class", i);
        drawn += profiles[i].scored > 1;
    }
    if (drawn < 2)
        return;
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, SW_FIGURE_HEIGHT + 30);
    const sw_plot plot = profile_axes(&figure, profiles, classes);
    for (size_t i = 0; i < classes; i++) {
        if (!profiles[i].count)
            continue;
        draw_curve(&plot, &profiles[i], SW_LINE, sw_class_colour(result, i));
        sw_plot_path(&plot, profiles[i].observed, profiles[i].count, SW_RING, sw_class_colour(result, i));
        sw_figure_key(&figure, SW_LINE, sw_class_colour(result, i), labels[i]);
    }
    sw_figure_end(&figure, "class-profiles", "Profiles by stability class",
                  SW_SAY(subject->page, "Rings: observed. Lines: recipe %s", subject->recipe),
                  "The mean wind in each kind of air, at the heights that were scored. The nearer a line is "
                  "to its rings, the better.");
}

/* Spreads the bins near neutral, where most records lie. */
static double stretched(double stability) {
    return asinh(stability / 0.02);
}

static void draw_stability_ticks(const sw_plot *plot) {
    static const double ticks[] = {-1, -0.3, -0.1, -0.03, 0, 0.03, 0.1, 0.3, 1};
    for (size_t i = 0; i < SW_LENGTH(ticks); i++) {
        const double x = sw_plot_at(plot, stretched(ticks[i]), 0).x;
        sw_draw_rule(plot->figure, (sw_xy){x, plot->frame.top}, (sw_xy){x, plot->frame.bottom},
                     ticks[i] == 0 ? SW_GREY : SW_FAINT, 1);
        sw_draw_text(plot->figure, (sw_xy){x, plot->frame.bottom + 13}, SW_MIDDLE, SW_INK,
                     SW_SAY(plot->figure->page, "%s%g", ticks[i] < 0 ? "\xe2\x88\x92" : "", fabs(ticks[i])));
    }
    sw_draw_rule(plot->figure, sw_plot_at(plot, plot->x.low, 1), sw_plot_at(plot, plot->x.high, 1), SW_MUTED,
                 1);
}

void sw_draw_ratio(const sw_subject *subject) {
    sw_result *result = subject->result;
    const sw_values centres = sw_dataset_values(result->file, "stability");
    size_t recipes[RECIPES_DRAWN];
    const size_t count = choose_recipes(subject, recipes), bins = centres.count;
    sw_xy *points = SW_NEW(result->arena, sw_xy, count * bins);
    double *errors = SW_NEW(result->arena, double, count *bins);
    sw_axis y = sw_axis_titled("Predicted / observed wind");
    for (size_t i = 0; i < count; i++) {
        const sw_focus focus = {recipes[i], subject->focus.height, subject->focus.place};
        const sw_values pairs = sw_result_by(result, "ratio_count", "stability", focus);
        const sw_values means = sw_result_by(result, "ratio_mean", "stability", focus);
        const sw_values spreads = sw_result_by(result, "ratio_std", "stability", focus);
        for (size_t bin = 0; bin < bins; bin++) {
            const double mean = sw_value_at(pairs, bin) >= FEWEST_PAIRS ? sw_value_at(means, bin) : NAN;
            points[i * bins + bin] = (sw_xy){stretched(centres.at[bin]), mean};
            errors[i * bins + bin] = fmax(0, sw_value_at(spreads, bin) / sqrt(sw_value_at(pairs, bin) - 1));
            sw_axis_hold(&y, mean - errors[i * bins + bin]);
            sw_axis_hold(&y, mean + errors[i * bins + bin]);
        }
    }
    if (sw_axis_is_empty(&y))
        return;
    sw_axis_hold(&y, 1);
    sw_figure figure = sw_figure_begin(subject->page, SW_FULL_WIDTH, SW_FIGURE_HEIGHT);
    const char *title =
        "\xe2\x86\x90 unstable\xe2\x80\x83\xe2\x80\x83Stability parameter 10/L (stretched near "
        "neutral)\xe2\x80\x83\xe2\x80\x83stable \xe2\x86\x92";
    const sw_axis x = {title, stretched(-2), stretched(2), &title, 0, true};
    const sw_plot plot = sw_plot_axes(&figure, sw_figure_frame(&figure), x, y);
    draw_stability_ticks(&plot);
    for (size_t i = count; i-- > 0;) {
        sw_plot_path(&plot, points + i * bins, bins, SW_LINE, sw_series_colour(i));
        sw_plot_path(&plot, points + i * bins, bins, SW_DOT, sw_series_colour(i));
        for (size_t at = i * bins; at < (i + 1) * bins; at++)
            sw_draw_rule(&figure, sw_plot_at(&plot, points[at].x, points[at].y - errors[at]),
                         sw_plot_at(&plot, points[at].x, points[at].y + errors[at]), sw_series_colour(i),
                         1.2);
    }
    for (size_t i = 0; i < count; i++)
        sw_figure_key(&figure, SW_LINE, sw_series_colour(i), key_label(subject, recipes[i]));
    sw_figure_end(
        &figure, "ratio",
        SW_SAY(subject->page, "Predicted over observed wind at %g m, by stability", subject->height),
        SW_SAY(subject->page, "10/L from the recipe %s", result->recipe_names[result->classify_by]),
        "The mean of each record's predicted wind over its observed wind: above 1, the recipe is too high. "
        "Stability is given as 10 m over the Obukhov length L. The air is unstable where the sea heats it, "
        "and stable where the sea cools it. Bins with fewer than 20 records are left out. Bars are standard "
        "errors, which assume independent records.");
}
