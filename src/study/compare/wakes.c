#include "study/compare/wakes.h"

#include "present/report/graph.h"
#include "result/study_file.h"
#include "study/compare/two_sample.h"

#include <stdlib.h>

enum { WITH_WAKES, WITHOUT_WAKES, CASES, FEWEST_DRAWN = 30, MOST_DRAWN = 4 };

typedef struct {
    double wind;
    const sw_match *match;
    bool excluded;
} sea_wind;

static int by_wind(const void *left, const void *right) {
    const double a = ((const sea_wind *)left)->wind, b = ((const sea_wind *)right)->wind;
    return (a > b) - (a < b);
}

/* Returns how many there are. */
static size_t sort_winds(const sw_mast_pair *pair, const sw_selection *select, size_t height,
                         sea_wind *winds) {
    size_t count = 0;
    for (const sw_match *match = pair->matches; match < pair->matches + pair->match_count; match++) {
        sea_wind found = {pair->sea_winds[height][match->sea], match, false};
        for (size_t i = 0; i < select->exclude_direction_count; i++)
            found.excluded |=
                sw_arc_holds((sw_arc){select->exclude_directions[i].low, select->exclude_directions[i].high},
                             match->direction);
        if (!isnan(found.wind) && !isnan(match->direction))
            winds[count++] = found;
    }
    qsort(winds, count, sizeof *winds, by_wind);
    return count;
}

/* A sample is (sector * classes + class) * CASES + case, and sector and class 0 take all. */
static size_t sift(const sw_mast_pair *pair, size_t sample, const sea_wind *winds, size_t count,
                   double *values) {
    const size_t sector = sample / CASES / (pair->class_count + 1),
                 stability = sample / CASES % (pair->class_count + 1);
    size_t kept = 0;
    for (const sea_wind *next = winds; next < winds + count; next++)
        if ((!stability || next->match->shared_class == stability) &&
            !(next->excluded && sample % CASES == WITHOUT_WAKES) &&
            (!sector || sw_arc_holds(pair->sectors[sector - 1], next->match->direction)))
            values[kept++] = next->wind;
    return kept;
}

void sw_wakes_write(sw_nc *nc, const sw_mast_pair *pair, const sw_selection *select, sw_arena *arena) {
    const size_t samples = (pair->sector_count + 1) * (pair->class_count + 1) * CASES,
                 heights = pair->height_count;
    double *counts = SW_NEW(arena, double, samples *heights),
           *values = SW_NEW(arena, double, pair->match_count);
    double *percentiles = SW_NEW(arena, double, samples *heights *SW_PERCENTILES);
    sea_wind *winds = SW_NEW(arena, sea_wind, pair->match_count);
    for (size_t h = 0; h < heights; h++) {
        const size_t count = sort_winds(pair, select, h, winds);
        for (size_t sample = 0; sample < samples; sample++) {
            const size_t kept = sift(pair, sample, winds, count, values);
            counts[sample * heights + h] = (double)kept;
            for (size_t p = 0; p < SW_PERCENTILES; p++)
                percentiles[(sample * SW_PERCENTILES + p) * heights + h] =
                    sw_quantile(values, kept, (double)(p + 1) / 100);
        }
    }
    static const char *const names[] = {"sector", "class", "wake", "percentile", "height"};
    sw_nc_labels(nc, "wake_name", sw_nc_dimension(nc, "wake", CASES),
                 (const char *const[]){"included", "excluded"}, "the job's excluded directions");
    sw_study_shape shape = {SW_LENGTH(names), {0}, "sector_name class_name wake_name"};
    for (size_t i = 0; i < SW_LENGTH(names); i++)
        sw_nc_keep(nc, nc_inq_dimid(nc->id, names[i], &shape.dimensions[i]));
    sw_study_put(nc,
                 &(sw_study_variable){"wake_percentile",
                                      "percentiles of the sea mast's wind, by its own direction", "m s-1",
                                      NC_FLOAT},
                 &shape, percentiles, samples * heights * SW_PERCENTILES);
    shape.dimensions[3] = shape.dimensions[--shape.rank];
    sw_study_put(nc, &(sw_study_variable){"wake_count", "records in those percentiles", "1", NC_INT}, &shape,
                 counts, samples * heights);
}

typedef struct {
    size_t sectors, classes; /* 0 where the file has no wakes */
    const char *const *sector_names, *const *class_names;
    sw_values heights, counts, percentiles;
} stored_wakes;

static stored_wakes read_wakes(sw_dataset *file) {
    stored_wakes wakes = {.sectors = sw_dataset_length(file, "sector"),
                          .classes = sw_dataset_length(file, "class"),
                          .heights = sw_dataset_values(file, "height"),
                          .counts = sw_dataset_values(file, "wake_count"),
                          .percentiles = sw_dataset_values(file, "wake_percentile")};
    if (!wakes.counts.count ||
        wakes.counts.count != wakes.sectors * wakes.classes * CASES * wakes.heights.count)
        return (stored_wakes){0};
    wakes.sector_names = sw_study_labels(file, "sector_name", wakes.sectors);
    wakes.class_names = sw_study_labels(file, "class_name", wakes.classes);
    return wakes;
}

static double count_of(const stored_wakes *wakes, size_t sector, size_t stability, size_t which) {
    return sw_value_at(wakes->counts,
                       ((sector * wakes->classes + stability) * CASES + which) * wakes->heights.count);
}

static double percentile_of(const stored_wakes *wakes, size_t sector, size_t stability, size_t which,
                            size_t percent) {
    const size_t sample = (sector * wakes->classes + stability) * CASES + which;
    return sw_value_at(wakes->percentiles, (sample * SW_PERCENTILES + percent - 1) * wakes->heights.count);
}

/* The sectors that lose records are the ones worth showing. */
static bool has_wakes(const stored_wakes *wakes, size_t sector) {
    return count_of(wakes, sector, 0, WITHOUT_WAKES) < count_of(wakes, sector, 0, WITH_WAKES);
}

sw_table sw_wakes_table(sw_dataset *file) {
    static const sw_column columns[] = {
        {"p30", "30th percentile", "m/s", 2, 0}, {"p50", "50th", "m/s", 2, 0}, {"p70", "70th", "m/s", 2, 0}};
    const stored_wakes wakes = read_wakes(file);
    sw_table table = {.arena = &file->arena,
                      .name = "wakes",
                      .title =
                          sw_arena_format(&file->arena, "Wind at %s, %g m, with and without the wakes",
                                          sw_study_text(file, "sea_name"), sw_value_at(wakes.heights, 0)),
                      .note = "After Pryor and Barthelmie (1998), Table 2. The wakes are the job's "
                              "`exclude_directions`. Directions are the sea mast's own."};
    for (size_t row = wakes.classes * CASES; row < wakes.sectors * wakes.classes * CASES; row++) {
        const size_t sector = row / CASES / wakes.classes, stability = row / CASES % wakes.classes,
                     which = row % CASES;
        if (!has_wakes(&wakes, sector) || !(count_of(&wakes, sector, stability, WITH_WAKES) > 0))
            continue;
        sw_table_add_row(&table);
        sw_table_text(&table, (sw_column){"sector", "Wind from", NULL, 0, SW_CONTEXT},
                      wakes.sector_names[sector]);
        sw_table_text(&table, (sw_column){"class", "Stability", NULL, 0, 0}, wakes.class_names[stability]);
        sw_table_text(&table, (sw_column){"wake", "Wakes", NULL, 0, 0},
                      which == WITH_WAKES ? "included" : "excluded");
        sw_table_number(&table, (sw_column){"records", "Records", NULL, 0, 0},
                        count_of(&wakes, sector, stability, which));
        for (size_t i = 0; i < SW_LENGTH(columns); i++)
            sw_table_number(&table, columns[i], percentile_of(&wakes, sector, stability, which, 30 + 20 * i));
    }
    return table;
}

void sw_draw_wakes(sw_page *page) {
    enum { FIRST = 10, POINTS = 81 };
    const stored_wakes wakes = read_wakes(page->file);
    double percents[POINTS];
    for (size_t i = 0; i < POINTS; i++)
        percents[i] = (double)(FIRST + i);
    for (size_t sector = 1, drawn = 0; sector < wakes.sectors && drawn < MOST_DRAWN; sector++) {
        if (!has_wakes(&wakes, sector))
            continue;
        sw_graph graph = {"wakes",
                          "What leaving out the wakes does to the wind",
                          SW_SAY(page, "%s at %g m, wind from %s degrees",
                                 sw_study_text(page->file, "sea_name"), wakes.heights.at[0],
                                 wakes.sector_names[sector]),
                          "After Pryor and Barthelmie (1998), Table 2. Above 0, the excluded directions had "
                          "the lighter winds.",
                          "Percentile",
                          "Change (%)",
                          .spacing = SW_LINEAR};
        for (size_t stability = 0; stability < wakes.classes; stability++) {
            double *changes = SW_NEW(page->arena, double, POINTS);
            for (size_t i = 0; i < POINTS; i++)
                changes[i] = 100 * (percentile_of(&wakes, sector, stability, WITHOUT_WAKES, FIRST + i) /
                                        percentile_of(&wakes, sector, stability, WITH_WAKES, FIRST + i) -
                                    1);
            if (count_of(&wakes, sector, stability, WITHOUT_WAKES) >= FEWEST_DRAWN)
                sw_graph_add(&graph, (sw_trace){wakes.class_names[stability], stability ? SW_LINE : SW_DASHES,
                                                stability ? sw_series_colour(stability - 1) : SW_INK,
                                                percents, changes, POINTS, NULL});
        }
        sw_draw_graph(page, &graph);
        drawn++;
    }
}
