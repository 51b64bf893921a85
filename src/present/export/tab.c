/* WAsP's observed wind climate: one site and height, as text. */
#include "base/escape.h"
#include "present/export/export.h"

/* The result's speed bins are joined in pairs, into the 1 m/s bins that are usual in WAsP. */
enum { JOINED = 2 };

static void put_header(const sw_export *export, sw_focus focus, sw_values shares, sw_buffer *out) {
    sw_result *result = export->result;
    double latitude = sw_result_latitude(result, focus.place);
    double longitude = remainder(sw_result_longitude(result, focus.place), 360);
    if (isnan(latitude + longitude)) {
        sw_warn(export->log, "the site's position is unknown and is written as 0, 0. Give the source a "
                             "latitude and a longitude in the job.");
        latitude = longitude = 0;
    }
    sw_put_plain(out, sw_export_title(export, focus));
    sw_buffer_print(out, "\r\n%.5f %.5f %.2f\r\n%zu 1.0 0.0\r\n%6s", latitude, longitude,
                    result->height.at[focus.height], shares.count, "");
    for (size_t sector = 0; sector < shares.count; sector++)
        sw_buffer_print(out, " %8.3f", 100 * shares.at[sector]);
    sw_buffer_print(out, "\r\n");
}

static void put_bins(sw_values histogram, sw_values bounds, size_t sectors, sw_buffer *out) {
    const size_t bins = bounds.count / 2;
    for (size_t first = 0; first < bins; first += JOINED) {
        const size_t end = SW_MIN(first + JOINED, bins);
        sw_buffer_print(out, "%6.1f", bounds.at[2 * end - 1]);
        for (size_t sector = 0; sector < sectors; sector++) {
            double share = 0;
            for (size_t bin = first; bin < end; bin++)
                share += fmax(0, sw_value_at(histogram, bin * sectors + sector));
            sw_buffer_print(out, " %8.3f", 1000 * share);
        }
        sw_buffer_print(out, "\r\n");
    }
}

sw_status sw_export_tab(const sw_export *export, sw_error *error) {
    sw_result *result = export->result;
    const char *path = result->file->path;
    if (sw_result_find(result, "speed_histogram_by_sector") < 0)
        return SW_FAIL(error, SW_FAILED,
                       "%s has no speed histograms by sector. Run again with `--set histogram=true` and with "
                       "`sector` among the groups.",
                       path);
    sw_focus focus;
    sw_values shares;
    SW_TRY(sw_export_one_climate(export, &focus, &shares, error));
    const sw_values histogram = sw_result_by(result, "speed_histogram", "sector", focus);
    const sw_values bounds = sw_dataset_values(result->file, "speed_bin_bounds");
    if (histogram.count != shares.count * (bounds.count / 2))
        sw_dataset_damaged(result->file, "speed_histogram_by_sector", "it has the wrong shape");
    SW_TRY(sw_dataset_check(result->file, error));
    sw_buffer text = {0};
    put_header(export, focus, shares, &text);
    put_bins(histogram, bounds, shares.count, &text);
    return sw_export_save(export, sw_buffer_finish(&text, result->arena), error);
}
