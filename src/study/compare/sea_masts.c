#include "study/compare/sea_masts.h"

#include "job/levels.h"
#include "present/report/graph.h"
#include "result/study_file.h"
#include "study/compare/comparison.h"

#include <stdio.h>
#include <string.h>

enum { NAME_SIZE = 32, FEWEST_PAIRS = 30, MOST_SECTORS_APART = 4, MOST_LABELS = 1024 };

static const char *group_name(size_t index, char name[NAME_SIZE]) {
    snprintf(name, NAME_SIZE, "sea_%zu", index + 1);
    return name;
}

void sw_sea_mast_begin(sw_nc *nc, size_t index) {
    char name[NAME_SIZE];
    sw_nc_keep(nc, nc_def_grp(nc->file, group_name(index, name), &nc->id));
}

bool sw_sea_mast_enter(sw_dataset *file, size_t index) {
    char name[NAME_SIZE];
    int other = -1;
    if (nc_inq_grp_parent(file->id, &other) == NC_NOERR)
        file->id = other;
    const bool found = index > 0 && nc_inq_grp_ncid(file->id, group_name(index, name), &other) == NC_NOERR;
    file->id = found ? other : file->id;
    return found || index == 0;
}

typedef struct {
    const char *name;
    sw_values heights, pairs, percentiles;
} sea_mast;

static sea_mast read_mast(sw_dataset *file, size_t index) {
    sw_sea_mast_enter(file, index);
    return (sea_mast){sw_study_text(file, "sea_name"), sw_dataset_values(file, "height"),
                      sw_dataset_values(file, "pair_count"), sw_dataset_values(file, "sea_percentile")};
}

/* NULL if the mast has no such height, or too few records there. */
static const double *percentiles_at(const sea_mast *mast, size_t sample, double height, sw_arena *arena) {
    const size_t heights = mast->heights.count;
    for (size_t h = 0; h < heights; h++) {
        if (fabs(mast->heights.at[h] - height) > SW_SAME_HEIGHT ||
            !(sw_value_at(mast->pairs, sample * heights + h) >= FEWEST_PAIRS))
            continue;
        double *values = SW_NEW(arena, double, SW_PERCENTILES);
        for (size_t p = 0; p < SW_PERCENTILES; p++)
            values[p] = sw_value_at(mast->percentiles, (sample * SW_PERCENTILES + p) * heights + h);
        return values;
    }
    return NULL;
}

static void show_sample(sw_page *page, const sea_mast masts[2], size_t sample, const char *about,
                        sw_table *table) {
    static const double diagonal[] = {0, 200};
    sw_graph graph = {"sea-masts",
                      "Quantiles at two sea masts",
                      about,
                      "After Pryor and Barthelmie (1998), Fig. 4. Each mast has the records that it shares "
                      "with the land mast.",
                      SW_SAY(page, "Wind at %s (m/s)", masts[0].name),
                      SW_SAY(page, "Wind at %s (m/s)", masts[1].name),
                      .spacing = SW_LINEAR};
    sw_graph_add_guide(&graph, (sw_trace){NULL, SW_DASHES, SW_GREY, diagonal, diagonal, 2, NULL});
    for (size_t h = 0; h < masts->heights.count; h++) {
        const double height = masts->heights.at[h];
        const double *first = percentiles_at(&masts[0], sample, height, page->arena),
                     *other = percentiles_at(&masts[1], sample, height, page->arena);
        if (!first || !other)
            continue;
        sw_graph_add(&graph, (sw_trace){SW_SAY(page, "%g m", height), SW_LINE,
                                        sw_rising_colour(0.88 * (double)h / (double)masts->heights.count),
                                        first, other, SW_PERCENTILES, NULL});
        sw_table_add_row(table);
        sw_table_text(table, (sw_column){"sample", "Sample", NULL, 0, SW_CONTEXT}, about);
        sw_table_number(table, (sw_column){"height", "Height", "m", -1, 0}, height);
        sw_table_number(table, (sw_column){"first", masts[0].name, "m/s", 2, 0}, first[SW_PERCENTILES / 2]);
        sw_table_number(table, (sw_column){"other", masts[1].name, "m/s", 2, 0}, other[SW_PERCENTILES / 2]);
    }
    sw_draw_graph(page, &graph);
}

void sw_report_sea_masts(sw_page *page, size_t index) {
    sw_dataset *file = page->file;
    const sea_mast masts[] = {read_mast(file, 0), read_mast(file, index)};
    const size_t sectors = sw_study_length(file, "sector", 1, MOST_LABELS),
                 classes = sw_study_length(file, "class", 1, MOST_LABELS);
    const char *const *sector_names = sw_study_labels(file, "sector_name", sectors), *const *class_names =
                                                                                         sw_study_labels(
                                                                                             file,
                                                                                             "class_name",
                                                                                             classes);
    size_t neutral = 0;
    for (size_t i = 0; i < classes; i++)
        neutral = strcmp(class_names[i], "neutral") == 0 ? i : neutral;
    sw_table table = {
        .arena = page->arena, .name = "sea_masts", .title = "Median winds at the two sea masts"};
    const bool apart = sectors > 1 && sectors <= MOST_SECTORS_APART + 1;
    for (size_t sector = apart; sector < (apart ? sectors : 1); sector++)
        show_sample(page, masts, (sector * classes + neutral) * SW_PERIODS,
                    SW_SAY(page, "Sector %s, class %s", sector_names[sector], class_names[neutral]), &table);
    if (table.row_count)
        sw_page_table(page, &table, 12);
}
