/* The tables of extreme winds. */
#include "present/tables/catalogue.h"

void sw_fill_extremes(sw_rows *rows) {
    sw_result *result = rows->result;
    const double period = sw_dataset_number(result->file, "return_period");
    const bool pooled = rows->focus.place == SW_EVERY;
    if (isnan(period) || !(sw_result_value(result, "record_count", rows->focus) > 0))
        return;
    const sw_column columns[] = {
        {"extreme_wind_speed", sw_arena_format(result->arena, "%g-year wind", period), "m/s", 2, 0},
        {"extreme_wind_speed_standard_error", "Standard error", "m/s", 2, 0},
        {"gumbel_location", "Location", "m/s", 3, 0},
        {"gumbel_scale", "Scale", "m/s", 3, 0},
        {"extreme_year_count", "Years", NULL, pooled, 0},
        {"left_out_year_count", "Left out", NULL, pooled, 0}};
    sw_rows_add(rows);
    for (size_t i = 0; i < SW_LENGTH(columns); i++)
        sw_rows_copy(rows, columns[i]);
    sw_table_remark(
        rows->table,
        sw_arena_format(result->arena,
                        "A Gumbel fit to annual maxima; years with under %.0f %% of their records are left "
                        "out. The error is that of sampling alone.%s",
                        100 * sw_dataset_number(result->file, "least_annual_coverage"),
                        pooled ? " These are means over the places." : ""));
    const double minutes = sw_dataset_number(result->file, "longest_time_step") / 60;
    if (minutes > 10)
        sw_table_remark(
            rows->table,
            sw_arena_format(result->arena,
                            "The records are %g minutes apart. Such data, and a reanalysis above all, "
                            "runs below a 10-minute measurement: award no turbine class from it.",
                            minutes));
}

void sw_fill_maxima(sw_rows *rows) {
    const sw_values years = sw_dataset_values(rows->result->file, "year");
    const sw_values coverage = sw_result_values(rows->result, "annual_coverage", rows->focus);
    const sw_values maxima = sw_result_values(rows->result, "annual_maximum", rows->focus);
    for (size_t year = 0; year < years.count; year++) {
        if (!(sw_value_at(coverage, year) > 0))
            continue;
        sw_rows_add(rows);
        sw_table_text(rows->table, (sw_column){"year", "Year", NULL, 0, 0},
                      sw_arena_format(rows->result->arena, "%.0f", years.at[year]));
        sw_table_number(rows->table, (sw_column){"annual_coverage", "Coverage", "%", 1, SW_PERCENT},
                        coverage.at[year]);
        sw_table_number(rows->table, (sw_column){"annual_maximum", "Maximum", "m/s", 2, 0},
                        sw_value_at(maxima, year));
    }
}
