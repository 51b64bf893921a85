/* windIO's energy resource (IEA Wind Task 37): one site and height, as Weibull parameters by sector. */
#include "base/escape.h"
#include "present/export/export.h"
#include "present/overview.h"

#include <string.h>

/* windIO has no word for an infinite length, and no wake model tells this one from neutral. */
#define NEUTRAL_LENGTH 1e5

typedef struct {
    const sw_export *export;
    sw_focus focus;
    size_t sectors;
    double *values; /* room for one for each sector */
    sw_buffer yaml;
} resource;

/* YAML 1.1 readers take 1e+05 for text, so no number has an exponent. */
static void put_numbers(resource *out, const double *values) {
    for (size_t sector = 0; sector < out->sectors; sector++)
        sw_buffer_print(&out->yaml, "%s%.6f", sector ? ", " : "[", values[sector]);
    sw_buffer_print(&out->yaml, "]\n");
}

static void put_by_sector(resource *out, const char *key, const double *values) {
    sw_buffer_print(&out->yaml, "  %s:\n    dims: [wind_direction]\n    data: ", key);
    put_numbers(out, values);
}

/* A sector with no value takes that of all records. False if there is none either. */
static bool read_by_sector(const resource *out, const char *name, double *values) {
    sw_result *result = out->export->result;
    const sw_values own = sw_result_by(result, name, "sector", out->focus);
    const double overall = sw_result_value(result, name, out->focus);
    for (size_t sector = 0; sector < out->sectors; sector++)
        values[sector] = isnan(sw_value_at(own, sector)) ? overall : own.at[sector];
    return !isnan(overall);
}

static void put_weibull(resource *out) {
    sw_result *result = out->export->result;
    const sw_values a = sw_result_by(result, "weibull_a", "sector", out->focus),
                    k = sw_result_by(result, "weibull_k", "sector", out->focus);
    const double overall_k = sw_result_value(result, "weibull_k", out->focus);
    double *shapes = SW_NEW(result->arena, double, out->sectors);
    read_by_sector(out, "wind_speed_mean", out->values);
    for (size_t sector = 0; sector < out->sectors; sector++) {
        shapes[sector] =
            sw_export_shape(sw_value_at(a, sector), sw_value_at(k, sector), out->values[sector], overall_k);
        out->values[sector] /= tgamma(1 + 1 / shapes[sector]);
    }
    put_by_sector(out, "weibull_a", out->values);
    put_by_sector(out, "weibull_k", shapes);
}

static bool read_inverse_lengths(resource *out) {
    if (out->export->result->basis != SW_NO_BASIS)
        return read_by_sector(out, "inverse_obukhov_length_mean", out->values);
    double *humidity = SW_NEW(out->export->result->arena, double, out->sectors);
    const bool found = read_by_sector(out, "stability_temperature_mean", out->values) &&
                       read_by_sector(out, "stability_humidity_mean", humidity);
    for (size_t sector = 0; sector < out->sectors; sector++)
        out->values[sector] = (out->values[sector] + humidity[sector]) / 10;
    return found;
}

/* L passes through infinity at neutral, so it is 1/L that is averaged. */
static void put_stability(resource *out) {
    if (!read_inverse_lengths(out)) {
        sw_note(out->export->log, "the file has no Obukhov length; %s",
                out->export->result->basis == SW_NO_BASIS ? "a run with `--set diagnostics=true` adds it"
                                                          : "the site has nothing to find stability from");
        return;
    }
    for (size_t sector = 0; sector < out->sectors; sector++) {
        const double inverse = out->values[sector];
        out->values[sector] = fabs(inverse) * NEUTRAL_LENGTH > 1 ? 1 / inverse : NEUTRAL_LENGTH;
    }
    put_by_sector(out, "LMO", out->values);
    if (read_by_sector(out, "friction_velocity_mean", out->values))
        put_by_sector(out, "friction_velocity", out->values);
}

static void put_heading(resource *out) {
    sw_result *result = out->export->result;
    sw_buffer line = {0};
    sw_put_plain(&line, sw_export_title(out->export, out->focus));
    sw_buffer_print(&line, ", at %g m", result->height.at[out->focus.height]);
    sw_buffer_print(&out->yaml, "# A wind resource in windIO's form, written by Shearwater.\nname: ");
    sw_put_json(&out->yaml, sw_buffer_finish(&line, result->arena));
    sw_buffer_print(&out->yaml, "\nwind_resource:\n  wind_direction: ");
    for (size_t sector = 0; sector < out->sectors; sector++)
        out->values[sector] = 360 * (double)sector / (double)out->sectors;
    put_numbers(out, out->values);
}

sw_status sw_export_windio(const sw_export *export, sw_error *error) {
    sw_result *result = export->result;
    resource out = {.export = export};
    sw_values shares;
    SW_TRY(sw_export_one_climate(export, &out.focus, &shares, error));
    out.sectors = shares.count;
    out.values = SW_NEW(result->arena, double, out.sectors);
    put_heading(&out);
    put_by_sector(&out, "sector_probability", shares.at);
    put_weibull(&out);
    if (read_by_sector(&out,
                       result->basis == SW_NO_BASIS ? "observed_turbulence_intensity_mean"
                                                    : "turbulence_intensity_mean",
                       out.values))
        put_by_sector(&out, "turbulence_intensity", out.values);
    if (!export->request->basic) {
        sw_buffer_print(&out.yaml, "  reference_height: %.2f\n", result->height.at[out.focus.height]);
        put_stability(&out);
    }
    return sw_export_save(export, sw_buffer_finish(&out.yaml, result->arena), error);
}
