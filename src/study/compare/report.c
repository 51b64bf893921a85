/* The page of a comparison. */

#include "present/report/plot.h"
#include "present/tables/table.h"
#include "study/compare/roses.h"
#include "study/compare/sea_masts.h"
#include "study/compare/wakes.h"

#include <string.h>

enum { FEWEST_PAIRS = 30, MOST_SAMPLES = 1 << 16 };

typedef struct {
    sw_page *page;
    const char *land, *sea;
    size_t sectors, classes, periods;
    const char *const *sector_names, *const *class_names, *const *period_names;
    sw_values height, percentile, pairs, on_land, at_sea, far_out;
} comparison;

/* Which of a sample's three indices a figure runs over. */
typedef enum { OVER_HEIGHTS, OVER_CLASSES, OVER_PERIODS } series;

static size_t sample_at(const comparison *data, size_t sector, size_t class, size_t period) {
    return (sector * data->classes + class) * data->periods + period;
}

static sw_xy *quantile_pairs(const comparison *data, sw_values sea, size_t sample, size_t height,
                             sw_axis *range) {
    sw_xy *points = SW_NEW(data->page->arena, sw_xy, data->percentile.count);
    for (size_t i = 0; i < data->percentile.count; i++) {
        const size_t index = (sample * data->percentile.count + i) * data->height.count + height;
        points[i] = (sw_xy){sw_value_at(data->on_land, index), sw_value_at(sea, index)};
        sw_axis_hold(range, points[i].x);
        sw_axis_hold(range, points[i].y);
    }
    return points;
}

static void draw_quantiles(const comparison *data, size_t sector, size_t height, series over) {
    sw_page *page = data->page;
    const size_t count = over == OVER_HEIGHTS ? data->height.count
                                              : (over == OVER_CLASSES ? data->classes : data->periods) - 1;
    sw_xy **lines = SW_NEW(page->arena, sw_xy *, count);
    const char **labels = SW_NEW(page->arena, const char *, count);
    sw_axis x = {.title = "Wind at the land mast (m/s)"};
    for (size_t i = 0; i < count; i++) {
        const size_t sample =
            sample_at(data, sector, over == OVER_CLASSES ? i + 1 : 0, over == OVER_PERIODS ? i + 1 : 0);
        const size_t level = over == OVER_HEIGHTS ? i : height;
        const double pairs = sw_value_at(data->pairs, sample * data->height.count + level);
        if (!(pairs >= FEWEST_PAIRS))
            continue;
        lines[i] = quantile_pairs(data, data->at_sea, sample, level, &x);
        labels[i] = over == OVER_HEIGHTS
                        ? SW_SAY(page, "%g m", data->height.at[i])
                        : SW_SAY(page, "%s (%s)",
                                 (over == OVER_CLASSES ? data->class_names : data->period_names)[i + 1],
                                 sw_grouped(page->arena, pairs));
    }
    if (x.high == 0)
        return;
    const sw_xy *far_out = quantile_pairs(data, data->far_out, sample_at(data, sector, 0, 0), height, &x);
    sw_axis_round(&x, 6);
    x.exact = true;
    sw_axis y = x;
    y.title = "Wind at the sea mast (m/s)";
    sw_figure figure = sw_figure_begin(page, SW_HALF_WIDTH, 420);
    const sw_plot plot = sw_plot_axes(&figure, sw_figure_frame(&figure), x, y);
    sw_draw_rule(&figure, sw_plot_at(&plot, 0, 0), sw_plot_at(&plot, x.high, x.high), SW_MUTED, 1);
    for (size_t i = 0; i < count; i++) {
        const double along = count > 1 ? (double)i / (double)(count - 1) : 0;
        const sw_colour colour = over == OVER_HEIGHTS   ? sw_rising_colour(0.88 * along)
                                 : over == OVER_PERIODS ? sw_series_colour(1 - i % 2)
                                 : 2 * i + 1 == count   ? SW_GREY
                                                        : sw_diverging_colour(0.95 - 0.9 * along);
        if (!lines[i])
            continue;
        sw_plot_path(&plot, lines[i], data->percentile.count, SW_DOT, colour);
        sw_figure_key(&figure, SW_DOT, colour, labels[i]);
    }
    if (over == OVER_CLASSES && data->percentile.count && !isnan(far_out[0].y)) {
        sw_plot_path(&plot, far_out, data->percentile.count, SW_DASHES, SW_INK);
        sw_figure_key(&figure, SW_DASHES, SW_INK, "equilibrium far offshore");
    }
    sw_figure_end(&figure, "quantiles",
                  over == OVER_HEIGHTS
                      ? "Quantiles at each height"
                      : SW_SAY(page, "Quantiles at %g m, %s", data->height.at[height],
                               over == OVER_CLASSES ? "by shared stability class" : "by day and night"),
                  sector ? SW_SAY(page, "Wind from %s degrees", data->sector_names[sector])
                         : "All sectors together",
                  "");
}

static void put_comparison_answer(const comparison *data) {
    sw_page *page = data->page;
    const sw_values land = sw_dataset_values(page->file, "land_mean"),
                    sea = sw_dataset_values(page->file, "sea_mean");
    const size_t ends[] = {0, data->height.count - 1};
    sw_card cards[3] = {
        {"Matching records",
         sw_grouped(page->arena, sw_value_at(sw_dataset_values(page->file, "record_count"), 0)), "",
         "at both masts"}};
    size_t count = 1;
    for (size_t i = 0; i < SW_MIN(data->height.count, 2); i++) {
        const double ashore = sw_value_at(land, ends[i]), offshore = sw_value_at(sea, ends[i]);
        if (ashore > 0)
            cards[count++] = (sw_card){SW_SAY(page, "Sea against land at %g m", data->height.at[ends[i]]),
                                       SW_SAY(page, "%+.1f", 100 * (offshore / ashore - 1)), "%",
                                       SW_SAY(page, "mean wind %.2f against %.2f m/s", offshore, ashore)};
    }
    sw_page_section(page, "In brief");
    sw_page_cards(page, cards, count);
    sw_page_paragraph(
        page, "Each plot sets equal percentiles of the two masts' winds against each other. Above the "
              "diagonal, the sea mast is the windier. Samples of fewer than 30 records are left out. The "
              "tests in the tables assume independent records; wind records are not, so their p-values "
              "are too small.");
}

static const char *in_words(sw_page *page, const char *name) {
    char *words = sw_arena_text(page->arena, name);
    for (char *gap = strchr(words, '_'); gap; gap = strchr(gap, '_'))
        *gap = ' ';
    return words;
}

/* A row for each class and height of the sectors from `first` up to `end`; of several, all classes together.
 */
static void put_table(const comparison *data, size_t first, size_t end) {
    static const sw_column columns[] = {
        {"pair_count", "Records", NULL, 0, 0},
        {"land_mean", "On land", "m/s", 2, 0},
        {"sea_mean", "At sea", "m/s", 2, 0},
        {"equilibrium_mean", "Far offshore", "m/s", 2, 0},
        {"sea_faster_share", "Windier at sea", "% of the time", 0, SW_PERCENT},
        {"ks_p_value", "Kolmogorov-Smirnov", "p", 3, 0},
        {"wilcoxon_p_value", "Wilcoxon", "p", 3, 0}};
    sw_page *page = data->page;
    sw_table table = {.arena = page->arena,
                      .name = "means",
                      .title = "Mean winds, and whether they differ",
                      .note = "Far offshore is the land mast's wind once adjusted to the open sea, in "
                              "neutral air. A small p means that the masts' winds differ. The layer is the "
                              "air that has adjusted to the sea, and its height is the median."};
    const sw_values layers = sw_dataset_values(page->file, "internal_layer_height");
    sw_values values[SW_LENGTH(columns)];
    for (size_t i = 0; i < SW_LENGTH(columns); i++)
        values[i] = sw_dataset_values(page->file, columns[i].key);
    const size_t classes = end - first > 1 ? 1 : data->classes, heights = data->height.count;
    for (size_t row = 0; row < (end - first) * classes * heights; row++) {
        const size_t sector = first + row / heights / classes, class = row / heights % classes;
        const size_t sample = sample_at(data, sector, class, 0), at = sample * heights + row % heights;
        if (!(sw_value_at(data->pairs, at) > 0))
            continue;
        sw_table_add_row(&table);
        sw_table_text(&table, (sw_column){"sector", "Wind from", NULL, 0, SW_CONTEXT},
                      data->sector_names[sector]);
        sw_table_text(&table, (sw_column){"class", "Stability", NULL, 0, SW_CONTEXT},
                      in_words(page, data->class_names[class]));
        sw_table_number(&table, (sw_column){"height", "Height", "m", -1, SW_CONTEXT},
                        data->height.at[row % heights]);
        for (size_t i = 0; i < SW_LENGTH(columns); i++) {
            sw_column column = columns[i];
            column.key = i ? column.key : "records"; /* nothing is scored here */
            sw_table_number(&table, column, sw_value_at(values[i], at));
        }
        sw_table_number(&table, (sw_column){"layer", "Layer", "m", 0, 0}, sw_value_at(layers, sample));
    }
    sw_page_table(page, &table, SW_MAX(heights, 12));
}

static sw_status read_comparison(sw_page *page, comparison *read, sw_error *error) {
    sw_dataset *file = page->file;
    comparison data = {.page = page,
                       .land = sw_dataset_text(file, NULL, "land_name"),
                       .sea = sw_dataset_text(file, NULL, "sea_name"),
                       .sectors = sw_dataset_length(file, "sector"),
                       .classes = sw_dataset_length(file, "class"),
                       .periods = sw_dataset_length(file, "day_night"),
                       .height = sw_dataset_values(file, "height"),
                       .percentile = sw_dataset_values(file, "percentile"),
                       .pairs = sw_dataset_values(file, "pair_count"),
                       .on_land = sw_dataset_values(file, "land_percentile"),
                       .at_sea = sw_dataset_values(file, "sea_percentile"),
                       .far_out = sw_dataset_values(file, "equilibrium_percentile")};
    if (!data.pairs.count || SW_MAX(data.sectors, SW_MAX(data.classes, data.periods)) > MOST_SAMPLES ||
        data.pairs.count != data.sectors * data.classes * data.periods * data.height.count) {
        sw_dataset_damaged(file, "pair_count", "missing, or of the wrong shape");
        sw_dataset_check(file, error);
        return SW_FAILED;
    }
    data.sector_names = sw_dataset_labels(file, "sector_name", data.sectors);
    data.class_names = sw_dataset_labels(file, "class_name", data.classes);
    data.period_names = sw_dataset_labels(file, "day_night_name", data.periods);
    *read = data;
    return SW_OK;
}

/* A further sea mast is folded away whole, and has its name in each heading. */
static void put_samples(const comparison *data, bool further) {
    sw_page *page = data->page;
    const bool few = data->sectors <= 5;
    for (size_t sector = 0; sector < data->sectors; sector++) {
        const char *heading = !sector ? "All sectors together"
                              : few   ? SW_SAY(page, "Wind from %s degrees", data->sector_names[sector])
                                      : "By direction";
        if (!sector && !further)
            sw_page_section(page, heading);
        else if (few || sector <= 1)
            sw_page_fold(page, further ? SW_SAY(page, "%s: %s", heading, data->sea) : heading);
        draw_quantiles(data, sector, 0, OVER_HEIGHTS);
        if (sector && !few)
            continue;
        draw_quantiles(data, sector, 0, OVER_PERIODS);
        draw_quantiles(data, sector, 0, OVER_CLASSES);
        if (data->height.count > 1)
            draw_quantiles(data, sector, data->height.count - 1, OVER_CLASSES);
        put_table(data, sector, sector + 1);
    }
    if (!few)
        put_table(data, 1, data->sectors);
    sw_page_fold(page, NULL);
    sw_page_section(page, SW_SAY(page, "Wakes at %s", data->sea));
    sw_draw_wakes(page);
    sw_table wakes = sw_wakes_table(page->file);
    if (wakes.row_count)
        sw_page_table(page, &wakes, 16);
}

static sw_status put_further_masts(sw_page *page, const char *first, sw_error *error) {
    for (size_t mast = 1; sw_sea_mast_enter(page->file, mast); mast++) {
        comparison data;
        SW_TRY(read_comparison(page, &data, error));
        sw_page_section(page, SW_SAY(page, "%s against %s", data.sea, first));
        sw_report_sea_masts(page, mast);
        put_samples(&data, true);
    }
    return SW_OK;
}

sw_status sw_comparison_report(sw_page *page, const char *title, sw_error *error) {
    comparison data;
    SW_TRY(read_comparison(page, &data, error));
    sw_page_begin(page, title ? title : "A land mast and a sea mast compared",
                  SW_SAY(page, "Land mast: %s. Sea mast: %s.", data.land, data.sea));
    put_comparison_answer(&data);
    put_samples(&data, false);
    sw_page_section(page, "Day and night");
    sw_draw_roses(page);
    sw_table roses = sw_roses_table(page->file);
    if (roses.row_count)
        sw_page_table(page, &roses, 12);
    const sw_status status = put_further_masts(page, data.sea, error);
    sw_sea_mast_enter(page->file, 0);
    return status;
}
