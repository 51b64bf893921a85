/* Figures that set recipes against each other. */
#include "base/escape.h"
#include "physics/recipe.h"
#include "present/report/subject.h"

#include <stdlib.h>
#include <string.h>

enum { RANKS_SHOWN = 20, ROW_HEIGHT = 21, LONGEST_LABEL = 64 };

static sw_colour standing_colour(sw_standing standing) {
    return standing.verdict == SW_LEAST_RMSE ? SW_VERMILION
           : standing.verdict == SW_TIED     ? SW_BLUE
           : standing.verdict == SW_WORSE    ? SW_GREY
                                             : SW_MUTED;
}

static void put_standing_key(sw_figure *figure, const sw_ranking *ranking) {
    bool dependent = false, worse = false;
    for (size_t i = 0; i < ranking->scored; i++) {
        dependent = dependent || !ranking->standings[i].independent;
        worse = worse || ranking->standings[i].verdict == SW_WORSE;
    }
    if (ranking->scored)
        sw_figure_key(figure, SW_DOT, SW_VERMILION, "least RMSE");
    if (ranking->tied)
        sw_figure_key(figure, SW_DOT, SW_BLUE, "cannot be told apart from it");
    if (ranking->undecided)
        sw_figure_key(figure, SW_DOT, SW_MUTED, "undecided");
    if (worse)
        sw_figure_key(figure, SW_DOT, SW_GREY, "worse");
    if (dependent)
        sw_figure_key(figure, SW_RING, SW_MUTED, "not independent");
}

static double label_width(const char *const *labels, size_t count) {
    size_t longest = 0;
    for (size_t i = 0; i < count; i++)
        longest = SW_MAX(longest, sw_character_count(labels[i]));
    return 6.3 * (double)longest;
}

/* A dot and its interval for each of the first recipes. Returns whether there were intervals. */
static bool draw_panel(const sw_subject *subject, sw_figure *figure, sw_frame frame, sw_axis rows,
                       const char *name, const char *title) {
    const char *low = SW_SAY(subject->page, "%s_low", name), *high = SW_SAY(subject->page, "%s_high", name);
    const bool about_zero = strcmp(name, "bias") == 0;
    sw_axis x = sw_axis_titled(title);
    sw_axis_hold(&x, about_zero ? 0 : NAN);
    for (size_t i = 0; i < rows.count; i++) {
        const char *const parts[] = {name, low, high};
        for (size_t part = 0; part < SW_LENGTH(parts); part++)
            sw_axis_hold(&x, sw_subject_value(subject, parts[part], subject->ranking.standings[i].recipe));
    }
    const sw_plot plot = sw_plot_axes(figure, frame, x, rows);
    if (about_zero)
        sw_draw_rule(figure, sw_plot_at(&plot, 0, rows.low), sw_plot_at(&plot, 0, rows.high), SW_MUTED, 1);
    bool intervals = false;
    for (size_t i = 0; i < rows.count; i++) {
        const sw_standing standing = subject->ranking.standings[i];
        const double y = (double)i, value = sw_subject_value(subject, name, standing.recipe);
        const double from = sw_subject_value(subject, low, standing.recipe);
        intervals = intervals || !isnan(from);
        sw_draw_rule(figure, sw_plot_at(&plot, plot.x.low, y), sw_plot_at(&plot, plot.x.high, y), SW_FAINT,
                     0.6);
        sw_draw_rule(figure, sw_plot_at(&plot, from, y),
                     sw_plot_at(&plot, sw_subject_value(subject, high, standing.recipe), y),
                     standing_colour(standing), 2);
        sw_draw_point(figure, sw_plot_at(&plot, value, y), standing.independent ? SW_DOT : SW_RING,
                      standing_colour(standing), 4.5, SW_SAY(subject->page, "%.3f m/s", value));
    }
    return intervals;
}

void sw_draw_ranking(const sw_subject *subject) {
    sw_page *page = subject->page;
    const size_t scored = subject->ranking.scored, total = scored ? scored : subject->result->recipes;
    const size_t count = total <= RANKS_SHOWN + 4 ? total : RANKS_SHOWN;
    if (total < 2)
        return;
    const char **labels = SW_NEW(page->arena, const char *, count);
    const char **blanks = SW_NEW(page->arena, const char *, count);
    for (size_t i = 0; i < count; i++) {
        const size_t recipe = subject->ranking.standings[i].recipe;
        labels[i] = sw_shorten(page->arena, subject->result->recipe_names[recipe], LONGEST_LABEL);
        blanks[i] = "";
    }
    sw_figure figure = sw_figure_begin(page, SW_FULL_WIDTH, 104 + ROW_HEIGHT * (double)count);
    sw_frame frame = sw_figure_frame(&figure);
    const double left = 30 + label_width(labels, count), width = (frame.right - left + 40) / (scored ? 3 : 1);
    static const char *const panels[][2] = {{"rmse", "RMSE (m/s)"},
                                            {"bias", "Bias, predicted \xe2\x88\x92 observed (m/s)"},
                                            {"wind_speed_mean", "Mean wind (m/s)"}};
    bool intervals = false;
    for (size_t first = scored ? 0 : 2, i = first; i < SW_LENGTH(panels); i++) {
        frame.left = left + (double)(i - first) * width;
        frame.right = frame.left + width - 40;
        intervals |=
            draw_panel(subject, &figure, frame, sw_axis_of_labels("", i == first ? labels : blanks, count),
                       panels[i][0], panels[i][1]);
    }
    put_standing_key(&figure, &subject->ranking);
    sw_figure_end(&figure, "ranking",
                  SW_SAY(page, "%s at %g m", scored ? "Recipes ranked by RMSE" : "Mean wind by recipe",
                         subject->height),
                  count < total ? SW_SAY(page, "The first %zu of %zu", count, total) : "",
                  !intervals ? ""
                  : scored
                      ? "Bars are 95 % intervals from a block bootstrap. Recipes are compared on the same "
                        "resampled weather, so two can differ clearly even where their bars overlap."
                      : "Bars are 95 % intervals from a block bootstrap.");
}

/* A few recipes are all named. Among many, names would cover the points: the chief ones and some spread down
 * the ranking get their rank, and the key names those. */
static void name_recipes(const sw_subject *subject, const sw_plot *plot) {
    enum { MOST = 12, SPREAD = 6 };
    const sw_ranking *ranking = &subject->ranking;
    const size_t usual = sw_default_recipe(subject->result), last = ranking->scored - 1;
    const bool few = ranking->scored <= MOST;
    sw_xy points[MOST];
    const char *names[MOST];
    size_t count = 0;
    for (size_t i = 0; i <= last && count < MOST; i++) {
        const sw_standing standing = ranking->standings[i];
        if (!few && i != last && i % (last / SPREAD + 1) != 0 && standing.recipe != subject->focus.recipe &&
            standing.recipe != usual)
            continue;
        const char *name = subject->result->recipe_names[standing.recipe];
        points[count] = sw_plot_at(plot, sw_subject_value(subject, "bias", standing.recipe), standing.rmse);
        sw_draw_point(plot->figure, points[count], SW_DOT, SW_INK, 5.5, NULL);
        sw_draw_point(plot->figure, points[count], standing.independent ? SW_DOT : SW_RING,
                      standing_colour(standing), 4.2, name);
        names[count++] = few ? name : SW_SAY(subject->page, "no. %zu", i + 1);
        if (few)
            continue;
        plot->figure->key_x = count % 2 ? INFINITY : plot->figure->width / 2;
        sw_figure_key(plot->figure, SW_DOT, standing_colour(standing),
                      SW_SAY(subject->page, "no. %zu: %s%s", i + 1, name,
                             standing.recipe == usual ? " (the default)" : ""));
    }
    sw_draw_names(plot->figure, plot->frame, points, names, count);
}

void sw_draw_score_cloud(const sw_subject *subject) {
    const sw_ranking *ranking = &subject->ranking;
    if (ranking->scored < 8)
        return;
    sw_axis x = sw_axis_titled("Bias, predicted \xe2\x88\x92 observed (m/s)"),
            y = sw_axis_titled("RMSE (m/s)");
    sw_axis_hold(&x, 0);
    for (size_t i = 0; i < ranking->scored; i++) {
        sw_axis_hold(&x, sw_subject_value(subject, "bias", ranking->standings[i].recipe));
        sw_axis_hold(&y, ranking->standings[i].rmse);
    }
    sw_figure figure = sw_figure_begin(subject->page, SW_FULL_WIDTH, SW_FIGURE_HEIGHT + 70);
    const sw_plot plot = sw_plot_axes(&figure, sw_figure_frame(&figure), x, y);
    sw_draw_rule(&figure, sw_plot_at(&plot, 0, plot.y.low), sw_plot_at(&plot, 0, plot.y.high), SW_MUTED, 1);
    for (size_t i = ranking->scored; i-- > 0;) {
        const sw_standing standing = ranking->standings[i];
        sw_draw_point(&figure,
                      sw_plot_at(&plot, sw_subject_value(subject, "bias", standing.recipe), standing.rmse),
                      standing.independent ? SW_DOT : SW_RING, standing_colour(standing), i ? 3 : 4.5,
                      subject->result->recipe_names[standing.recipe]);
    }
    put_standing_key(&figure, ranking);
    name_recipes(subject, &plot);
    sw_figure_end(&figure, "scores",
                  SW_SAY(subject->page, "All %zu recipes at %g m", ranking->scored, subject->height), "",
                  "Lower is better, and so is nearer the line of no bias. On a screen, each point shows its "
                  "name under the pointer.");
}

/* A swept setting: its distinct values in the job's order, and which of them each recipe has. */
typedef struct {
    const char *name;
    double share;
    const char **levels;
    size_t count, *of_recipe;
} setting;

static setting setting_of(sw_result *result, const char *name, double share) {
    const char *const *values = sw_result_setting(result, name);
    setting found = {name, share, SW_NEW(result->arena, const char *, result->recipes), 0,
                     SW_NEW(result->arena, size_t, result->recipes)};
    for (size_t recipe = 0; recipe < result->recipes; recipe++) {
        size_t level = 0;
        while (level < found.count && strcmp(found.levels[level], values[recipe]) != 0)
            level++;
        found.levels[level] = values[recipe];
        found.count += level == found.count;
        found.of_recipe[recipe] = level;
    }
    return found;
}

static int by_share(const void *left, const void *right) {
    const setting *a = left, *b = right;
    return a->share != b->share ? (a->share < b->share) - (a->share > b->share) : strcmp(a->name, b->name);
}

static void draw_shares(const sw_subject *subject, const setting *settings, size_t count) {
    const char **labels = SW_NEW(subject->page->arena, const char *, count);
    for (size_t i = 0; i < count; i++)
        labels[i] = sw_shorten(subject->page->arena, settings[i].name, 24);
    sw_figure figure =
        sw_figure_begin(subject->page, SW_HALF_WIDTH, fmin(SW_FIGURE_HEIGHT, 104 + 36 * (double)count));
    sw_frame frame = sw_figure_frame(&figure);
    frame.left = 30 + label_width(labels, count);
    const sw_plot plot =
        sw_plot_axes(&figure, frame, (sw_axis){"Share of the variance (%)", 0, 100, NULL, 0, true},
                     sw_axis_of_labels("", labels, count));
    for (size_t i = 0; i < count; i++) {
        const double y = (double)i, share = 100 * settings[i].share;
        sw_plot_box(&plot, 0, y - 0.32, share, y + 0.32, SW_BLUE);
        sw_draw_text(&figure, sw_plot_at(&plot, share + (share > 85 ? -1.5 : 1.5), y),
                     share > 85 ? SW_END : SW_START, share > 85 ? SW_WHITE : SW_INK,
                     SW_SAY(subject->page, "%.0f %%", share));
    }
    sw_figure_end(
        &figure, "shares",
        SW_SAY(subject->page, "Which settings move the mean wind at %g m", subject->height), "",
        "What each setting explains alone. The rest of the 100 % comes from settings that act together.");
}

/* For each pair of levels: the least independent RMSE, or the average mean wind. */
static double *heat_values(const sw_subject *subject, const setting *down, const setting *across,
                           bool scores) {
    const size_t cells = down->count * across->count;
    double *values = SW_NEW(subject->page->arena, double, cells),
           *counts = SW_NEW(subject->page->arena, double, cells);
    for (size_t cell = 0; cell < cells; cell++)
        values[cell] = NAN;
    for (size_t i = 0; i < subject->result->recipes; i++) {
        const sw_standing standing = subject->ranking.standings[i];
        const size_t cell =
            down->of_recipe[standing.recipe] * across->count + across->of_recipe[standing.recipe];
        const double mean = sw_subject_value(subject, "wind_speed_mean", standing.recipe);
        if (scores && standing.independent)
            values[cell] = fmin(values[cell], standing.rmse);
        if (scores || isnan(mean))
            continue;
        counts[cell]++;
        values[cell] = counts[cell] == 1 ? mean : values[cell] + (mean - values[cell]) / counts[cell];
    }
    return values;
}

static void draw_heat_map(const sw_subject *subject, const setting *down, const setting *across,
                          bool scores) {
    sw_page *page = subject->page;
    const double *values = heat_values(subject, down, across, scores);
    sw_axis range = sw_axis_titled("");
    for (size_t cell = 0; cell < down->count * across->count; cell++)
        sw_axis_hold(&range, values[cell]);
    if (sw_axis_is_empty(&range))
        return;
    const double left = 44 + fmin(200, label_width(down->levels, down->count));
    const double needed = (double)across->count * fmax(42, 8 + label_width(across->levels, across->count));
    sw_figure figure =
        sw_figure_begin(page, left + needed + 18 > SW_HALF_WIDTH ? SW_FULL_WIDTH : SW_HALF_WIDTH,
                        98 + fmin(520, 32 * (double)down->count));
    sw_frame frame = sw_figure_frame(&figure);
    frame.left = left;
    const sw_plot plot =
        sw_plot_axes(&figure, frame, sw_axis_of_labels(across->name, across->levels, across->count),
                     sw_axis_of_labels(down->name, down->levels, down->count));
    const sw_scale scale = sw_scale_of(range, false);
    const bool roomy = down->count <= 32 && (frame.right - left) / (double)across->count >= 40;
    for (size_t cell = 0; across->count && cell < down->count * across->count; cell++) {
        const size_t row = cell / across->count;
        const double x = (double)(cell % across->count), y = (double)row;
        if (isnan(values[cell]))
            continue;
        const sw_colour colour = sw_scale_colour(&scale, sw_scale_step(&scale, values[cell]));
        sw_plot_box(&plot, x - 0.495, y - 0.485, x + 0.495, y + 0.485, colour);
        sw_draw_text(&figure, sw_plot_at(&plot, x, y), SW_MIDDLE, sw_colour_on(colour),
                     roomy ? SW_SAY(page, "%.2f", values[cell]) : "");
    }
    sw_figure_scale(&figure, &scale, scores ? "RMSE (m/s)" : "Mean wind (m/s)");
    sw_figure_end(&figure, "sweep",
                  SW_SAY(page, "%s at %g m across the sweep", scores ? "RMSE" : "Mean wind", subject->height),
                  scores ? "The least among each cell's recipes" : "The average over each cell's recipes",
                  "");
}

/* Whether most pairs of their levels were run, as in a sweep and unlike in a list of named recipes. */
static bool are_crossed(const sw_result *result, const setting *a, const setting *b) {
    bool *seen = sw_allocate(a->count * b->count, sizeof *seen);
    size_t pairs = 0;
    for (size_t recipe = 0; recipe < result->recipes; recipe++) {
        bool *pair = &seen[a->of_recipe[recipe] * b->count + b->of_recipe[recipe]];
        pairs += !*pair;
        *pair = true;
    }
    free(seen);
    return 4 * pairs > 3 * a->count * b->count;
}

/* Those with a share; or where the job crosses none in full, as with a sweep and one more recipe, all that
 * vary. There is room for one more. */
static size_t list_settings(const sw_subject *subject, setting **settings) {
    sw_result *result = subject->result;
    const sw_values shares = sw_result_values(result, "axis_share", subject->focus);
    const char *const *names = sw_dataset_labels(result->file, "axis_name", shares.count);
    const size_t most = shares.count ? SW_MIN(shares.count, 256) : sw_setting_count;
    size_t count = 0;
    *settings = SW_NEW(result->arena, setting, most + 1);
    for (size_t i = 0; i < most; i++) {
        (*settings)[count] = shares.count ? setting_of(result, names[i], fmax(0, shares.at[i]))
                                          : setting_of(result, sw_settings[i].name, 0);
        count += (*settings)[count].count > 1;
    }
    qsort(*settings, count, sizeof **settings, by_share);
    return count;
}

void sw_draw_sweep(const sw_subject *subject) {
    sw_result *result = subject->result;
    setting *settings = NULL;
    const size_t count =
        result->recipes < 3 || result->recipes > 4096 ? 0 : list_settings(subject, &settings);
    if (!count)
        return;
    double total = 0; /* format 1 gave shares to settings that vary together */
    for (size_t i = 0; i < count; i++)
        total += settings[i].share;
    if (count > 1 && total > 0 && total < 1.001)
        draw_shares(subject, settings, count);
    settings[count] = setting_of(result, "", 0); /* one blank level, to pair with a lone setting */
    for (size_t second = 1; second < SW_MAX(count, 2); second++) {
        for (size_t first = 0; first < second; first++) {
            const setting *a = &settings[first], *b = &settings[second];
            if (!are_crossed(result, a, b) || (total == 0 && result->recipes < 8))
                continue;
            draw_heat_map(subject, a->count < b->count ? b : a, a->count < b->count ? a : b, true);
            draw_heat_map(subject, a->count < b->count ? b : a, a->count < b->count ? a : b, false);
            return;
        }
    }
}
