/* One variable of a grid as a GeoTIFF, with a band for each height and for each bin of its other dimensions.
 */
#include "base/escape.h"
#include "base/words.h"
#include "present/export/export.h"
#include "present/export/tiff.h"
#include "present/overview.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const sw_export *export;
    sw_result *result;
    sw_dataset_array variable;
    bool has_height;
    size_t first_height, heights, items; /* band b is height b / items, item b % items */
    bool in_degrees;
    sw_raster raster;
} image;

static bool is_map(const sw_result *result, const sw_dataset_array *variable) {
    return variable->rank >= 2 && strcmp(variable->dimensions[variable->rank - 2], result->row_name) == 0;
}

static bool is_binned(const char *dimension) {
    return strcmp(dimension, "recipe") != 0 && strcmp(dimension, "height") != 0;
}

static sw_status choose_variable(image *out, sw_error *error) {
    sw_dataset *file = out->result->file;
    const char *name = out->export->request->variable ? out->export->request->variable : "wind_speed_mean";
    const int total = sw_dataset_variable_count(file);
    const char **maps = SW_NEW(&file->arena, const char *, (size_t)total + 1);
    size_t count = 0;
    for (int id = 0; id < total; id++) {
        out->variable = sw_dataset_variable(file, id);
        if (!is_map(out->result, &out->variable))
            continue;
        if (strcmp(out->variable.name, name) == 0)
            return SW_OK;
        maps[count++] = out->variable.name;
    }
    return SW_FAIL(error, SW_USAGE, "%s has no map '%s'. The nearest is %s; `ncdump -h` lists them all.",
                   file->path, name, count ? sw_nearest_word(name, maps, count, sizeof *maps) : "none");
}

static void count_bands(image *out) {
    const size_t wanted = out->export->focus.height;
    out->items = 1;
    for (int axis = 0; axis < out->variable.rank - 2; axis++) {
        out->has_height |= strcmp(out->variable.dimensions[axis], "height") == 0;
        out->items *= is_binned(out->variable.dimensions[axis]) ? out->variable.lengths[axis] : 1;
    }
    out->first_height = wanted == SW_EVERY ? 0 : wanted;
    out->heights = out->has_height && wanted == SW_EVERY ? out->result->heights : 1;
}

static sw_status place_pixels(image *out, sw_error *error) {
    sw_result *result = out->result;
    const sw_values y = sw_dataset_values(result->file, result->row_name),
                    x = sw_dataset_values(result->file, result->column_name);
    double *north = SW_NEW(result->arena, double, result->places),
           *east = SW_NEW(result->arena, double, result->places);
    for (size_t place = 0; place < result->places && !out->in_degrees; place++)
        out->in_degrees = !isnan(sw_result_latitude(result, place) + sw_result_longitude(result, place));
    for (size_t place = 0; place < result->places; place++) {
        north[place] =
            out->in_degrees ? sw_result_latitude(result, place) : sw_value_at(y, place / result->columns);
        east[place] =
            out->in_degrees ? sw_result_longitude(result, place) : sw_value_at(x, place % result->columns);
    }
    const sw_cell_centres centres = {result->rows, result->columns, north, east, out->in_degrees};
    if (!sw_raster_make(centres, result->arena, &out->raster))
        return SW_FAIL(error, SW_FAILED, "the cells of %s have no positions. Use --format map.",
                       result->file->path);
    if (!out->in_degrees)
        sw_warn(out->export->log,
                "the grid has no latitudes and longitudes, so the image is in its own %s and %s, with no "
                "coordinate system. Assign the input's in your GIS.",
                result->column_name, result->row_name);
    if (out->raster.resampled)
        sw_note(out->export->log,
                "the grid is not regular, so each of %zu x %zu pixels has its nearest cell's value; --format "
                "map keeps the cells themselves",
                out->raster.width, out->raster.height);
    return SW_OK;
}

/* "wind_speed_mean_by_sector, 100 m, sector 270". */
static const char *band_name(const image *out, size_t band) {
    sw_result *result = out->result;
    sw_buffer name = {0};
    sw_buffer_print(&name, "%s", out->variable.name);
    if (out->has_height)
        sw_buffer_print(&name, ", %g m", result->height.at[out->first_height + band / out->items]);
    size_t inner = out->items;
    for (int axis = 0; axis < out->variable.rank - 2; axis++) {
        const char *dimension = out->variable.dimensions[axis];
        if (!is_binned(dimension))
            continue;
        size_t count = 0;
        const char *const *labels = sw_result_bin_labels(result, dimension, &count);
        inner /= out->variable.lengths[axis];
        const size_t bin = band / inner % out->variable.lengths[axis];
        sw_buffer_print(&name, ", %s %s", dimension, bin < count ? labels[bin] : "");
    }
    return sw_buffer_finish(&name, result->arena);
}

/* GDAL unescapes an item's text twice. */
static void put_item(sw_buffer *xml, const char *attributes, const char *text) {
    sw_buffer once = {0};
    sw_put_html(&once, text);
    if (once.length) {
        sw_buffer_print(xml, "<Item %s>", attributes);
        sw_put_html(xml, once.data);
        sw_buffer_print(xml, "</Item>\n");
    }
    sw_buffer_free(&once);
}

static const char *metadata(const image *out) {
    static const char *const kept[] = {"time_coverage_start", "time_coverage_end", "cautions"};
    sw_result *result = out->result;
    sw_buffer xml = {0};
    sw_buffer_print(&xml, "<GDALMetadata>\n");
    put_item(&xml, "name=\"recipe\"", result->recipe_names[out->export->focus.recipe]);
    for (size_t i = 0; i < SW_LENGTH(kept); i++)
        put_item(&xml, sw_arena_format(result->arena, "name=\"%s\"", kept[i]),
                 sw_dataset_text(result->file, NULL, kept[i]));
    const char *units = sw_dataset_text(result->file, out->variable.name, "units");
    for (size_t band = 0; band < SW_MIN(out->heights * out->items, UINT16_MAX); band++) {
        put_item(
            &xml,
            sw_arena_format(result->arena, "name=\"DESCRIPTION\" sample=\"%zu\" role=\"description\"", band),
            band_name(out, band));
        put_item(&xml,
                 sw_arena_format(result->arena, "name=\"UNITTYPE\" sample=\"%zu\" role=\"unittype\"", band),
                 units);
    }
    sw_buffer_print(&xml, "</GDALMetadata>\n");
    return sw_buffer_finish(&xml, result->arena);
}

static bool write_bands(const image *out, FILE *stream) {
    sw_result *result = out->result;
    const size_t count = out->raster.width * out->raster.height;
    double *field = SW_NEW(result->arena, double, result->places);
    float *pixels = SW_NEW(result->arena, float, count);
    for (size_t band = 0; band < out->heights * out->items; band++) {
        const sw_focus focus = {out->export->focus.recipe, out->first_height + band / out->items, SW_EVERY};
        if (!sw_result_field(result, out->variable.name, focus, band % out->items, field))
            sw_dataset_damaged(result->file, out->variable.name, "it has the wrong shape");
        for (size_t i = 0; i < count; i++)
            pixels[i] = out->raster.cells[i] == SW_NO_CELL ? NAN : (float)field[out->raster.cells[i]];
        if (fwrite(pixels, sizeof *pixels, count, stream) != count)
            return false;
    }
    return true;
}

static sw_status write_image(const image *out, sw_buffer *header, sw_error *error) {
    sw_dataset *file = out->result->file;
    const sw_replacement *output = out->export->output;
    const sw_tiff tiff = {&out->raster, out->in_degrees, out->heights * out->items,
                          sw_arena_format(&file->arena, "Shearwater: %s%s",
                                          sw_dataset_text(file, out->variable.name, "long_name"),
                                          sw_is_synthetic(file) ? ", from synthetic data" : ""),
                          metadata(out)};
    if (!tiff.bands || !sw_tiff_header(&tiff, header))
        return SW_FAIL(
            error, SW_FAILED,
            "%zu bands of %zu x %zu pixels do not fit in a GeoTIFF, which holds 4 GiB. Choose one --height.",
            tiff.bands, out->raster.width, out->raster.height);
    FILE *stream = fopen(output->temporary, "wb");
    const bool written = stream && fwrite(header->data, 1, header->length, stream) == header->length &&
                         write_bands(out, stream);
    if (!stream || fclose(stream) != 0 || !written)
        return SW_FAIL(error, SW_FAILED, "cannot write %s: %s", output->target, strerror(errno));
    if (tiff.bands > 1)
        sw_note(out->export->log, "the image has %zu bands, from \"%s\" to \"%s\"", tiff.bands,
                band_name(out, 0), band_name(out, tiff.bands - 1));
    return SW_OK;
}

sw_status sw_export_geotiff(const sw_export *export, sw_error *error) {
    image out = {.export = export, .result = export->result};
    SW_TRY(sw_export_require_grid(export, error));
    SW_TRY(choose_variable(&out, error));
    count_bands(&out);
    SW_TRY(place_pixels(&out, error));
    sw_buffer header = {0};
    const sw_status status = write_image(&out, &header, error);
    sw_buffer_free(&header);
    return status;
}
