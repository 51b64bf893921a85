/* Two days of warm air from the land, as time series: Lange et al. on coastal flow, Figs 7 and 8. */
#include "study/diagnose/sheet.h"

#define FREEZING 273.15
#define EPISODE_SECONDS (2.0 * SW_DAY)
#define LONGEST_SECONDS (5.0 * SW_DAY) /* a period up to this long is shown whole */
#define LARGEST_WEIGHT 200.0           /* of Bu, which has no bound in a light wind */
enum { TABLE_ROWS = 16 };

typedef struct {
    sw_sheet *sheet;
    size_t first, count;
    const double *hours;
    const char *axis;
} episode;

static double weight_of(const sw_diagnosis *data, size_t record) {
    const double buoyancy = data->measured[SW_SITE_BUOYANCY][record];
    return data->measured[SW_SITE_USED][record] > 0 && buoyancy > 0 ? fmin(buoyancy, LARGEST_WEIGHT) : 0;
}

/* The two days whose used records have the greatest sum of Bu. No records if Bu is never positive. */
static episode find_episode(sw_sheet *sheet) {
    const sw_diagnosis *data = sheet->data;
    const bool whole = data->times[data->count - 1] - data->times[0] <= LONGEST_SECONDS;
    episode found = {.sheet = sheet};
    double sum = 0, best = 0;
    for (size_t first = 0, end = 0; first < data->count; sum -= weight_of(data, first++)) {
        while (end < data->count && data->times[end] < data->times[first] + EPISODE_SECONDS)
            sum += weight_of(data, end++);
        if (sum > best + 1e-6) {
            best = sum;
            found.first = first;
            found.count = end - first;
        }
    }
    for (size_t i = 0; whole && i < data->count; i++)
        if (!isnan(data->measured[SW_SITE_BUOYANCY][i]))
            return (episode){.sheet = sheet, .count = data->count};
    return found;
}

static void add_line(const episode *e, sw_graph *graph, const char *label, const double *values,
                     double offset) {
    double *shown = SW_NEW(e->sheet->arena, double, e->count);
    for (size_t i = 0; i < e->count; i++)
        shown[i] = values[e->first + i] + offset;
    sw_graph_add(graph,
                 (sw_trace){label, SW_LINE, sw_series_colour(graph->count), e->hours, shown, e->count, NULL});
}

static sw_graph panel(const episode *e, const char *title, const char *axis) {
    return (sw_graph){"episode", title, "", "", e->axis, axis, .is_strip = true};
}

/* Broken where it passes north. */
static const double *broken(const episode *e, const double *directions) {
    double *values = sw_arena_copy(e->sheet->arena, directions, e->first + e->count, sizeof *values);
    for (size_t i = e->first + 1; i < e->first + e->count; i++)
        values[i] = fabs(directions[i] - directions[i - 1]) > 180 ? NAN : directions[i];
    return values;
}

static void draw_episode(const episode *e) {
    sw_sheet *sheet = e->sheet;
    const double *const *measured = sheet->data->measured;
    sw_graph panels[] = {panel(e, "Temperatures",
                               "\xc2\xb0"
                               "C"),
                         panel(e, "Wind speed", "m/s"),
                         panel(e, "Wind direction", "degrees"),
                         panel(e, "Measured over predicted wind aloft", "Ratio"),
                         panel(e, "Buoyancy and stratification numbers", "Bu, S"),
                         panel(e, "Inversion height", "m")};
    add_line(e, &panels[0], "air at sea", measured[SW_SITE_AIR], -FREEZING);
    add_line(e, &panels[0], "air over land", measured[SW_SITE_LAND], -FREEZING);
    add_line(e, &panels[0], "sea", measured[SW_SITE_SEA], -FREEZING);
    add_line(e, &panels[1], "at sea", measured[SW_SITE_WIND], 0);
    add_line(e, &panels[1], "over land", measured[SW_SITE_LAND_WIND], 0);
    add_line(e, &panels[2], "at sea", broken(e, measured[SW_SITE_DIRECTION]), 0);
    add_line(e, &panels[2], "over land", broken(e, measured[SW_SITE_LAND_DIRECTION]), 0);
    size_t recipes[SW_SERIES_COLOURS];
    for (size_t i = 0, count = sw_sheet_methods(sheet, recipes); i < count; i++)
        add_line(e, &panels[3], sw_sheet_recipe(sheet, recipes[i]), sw_sheet_misfit(sheet, recipes[i]), 0);
    panels[3].baseline = 1;
    add_line(e, &panels[4], "Bu", measured[SW_SITE_BUOYANCY], 0);
    add_line(e, &panels[4], "S", measured[SW_SITE_STRATIFICATION], 0);
    add_line(e, &panels[5], "h", measured[SW_SITE_INVERSION], 0);
    panels[4].ceiling = 400; /* S and h have no bound as the land cools to the sea's temperature */
    panels[5].ceiling = 2000;
    panels[5].caption =
        "After Lange et al. on coastal flow, Figs 7 and 8. Records that `select` rejects are shown too.";
    for (size_t i = 0; i < SW_LENGTH(panels); i++)
        sw_sheet_graph(sheet, &panels[i]);
}

static void put_episode_table(const episode *e) {
    static const struct {
        sw_site_value value;
        sw_column column;
    } columns[] = {{SW_SITE_WIND, {"wind", "Wind", "m/s", 1, 0}},
                   {SW_SITE_DIRECTION, {"direction", "From", "degrees", 0, 0}},
                   {SW_SITE_LAND_DIRECTION, {"land_direction", "On land", "degrees", 0, 0}},
                   {SW_SITE_DIFFERENCE, {"difference", "Land minus sea", "K", 1, SW_SIGNED}},
                   {SW_SITE_BUOYANCY, {"buoyancy", "Bu", NULL, 0, 0}},
                   {SW_SITE_STRATIFICATION, {"stratification", "S", NULL, 0, 0}},
                   {SW_SITE_INVERSION, {"inversion", "h", "m", 0, 0}}};
    sw_sheet *sheet = e->sheet;
    const sw_diagnosis *data = sheet->data;
    const double *misfits = sw_sheet_misfit(sheet, data->classify_by);
    sw_table table = sw_sheet_new_table(
        sheet, "episode", "An episode, after Lange et al. on coastal flow, Figs 7 and 8",
        sw_arena_format(
            sheet->arena,
            "Single records, by the recipe %s. A `select.period` of up to five days is shown whole; "
            "of a longer one, the two days with the most warm air from land.",
            sw_sheet_recipe(sheet, data->classify_by)));
    for (size_t i = e->first; i < e->first + e->count; i += (e->count + TABLE_ROWS - 1) / TABLE_ROWS) {
        char text[SW_INSTANT_TEXT];
        sw_table_add_row(&table);
        sw_table_text(&table, (sw_column){"time", "Time, UTC", NULL, 0, 0},
                      sw_arena_format(sheet->arena, "%.16s",
                                      sw_instant_text(data->calendar, (int64_t)data->times[i], text)));
        for (size_t c = 0; c < SW_LENGTH(columns); c++)
            sw_table_number(&table, columns[c].column, data->measured[columns[c].value][i]);
        sw_table_number(&table, (sw_column){"misfit", "Measured/predicted", NULL, 3, 0}, misfits[i]);
    }
    sw_sheet_table(sheet, &table);
}

void sw_show_episode(sw_sheet *sheet) {
    const sw_diagnosis *data = sheet->data;
    episode e = find_episode(sheet);
    if (e.count < 2)
        return;
    const int64_t midnight = sw_floor_divide((int64_t)data->times[e.first], SW_DAY) * SW_DAY;
    double *hours = SW_NEW(sheet->arena, double, e.count);
    for (size_t i = 0; i < e.count; i++)
        hours[i] = (data->times[e.first + i] - (double)midnight) / 3600;
    char text[SW_INSTANT_TEXT];
    e.hours = hours;
    e.axis = sw_arena_format(sheet->arena, "Hours from the start of %.10s, UTC",
                             sw_instant_text(data->calendar, midnight, text));
    sw_sheet_section(sheet, "An episode");
    draw_episode(&e);
    put_episode_table(&e);
}
