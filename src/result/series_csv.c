/* A run's series as text: a row for each place, recipe, time and height. */
#include "base/escape.h"
#include "result/series_text.h"
#include "result/series_writer.h"

#include <math.h>

enum { RECORDS_AT_ONCE = 4096 };

typedef struct {
    const sw_series_order *order;
    const sw_replacement *replacement;
    const sw_description *description;
    const sw_series_record *record;
    sw_series_field columns[SW_SERIES_FIELD_COUNT]; /* the wind first, and the flag last */
    sw_text_series file;
    sw_buffer labels; /* of the place and the recipe */
    float *records;
} csv_writer;

static void put_header(csv_writer *out) {
    size_t count = 0;
    for (int by_height = 1; by_height >= 0; by_height--)
        for (sw_series_field field = 0; field < out->record->fields; field++)
            if (sw_series_fields[field].by_height == by_height && field != SW_SERIES_FLAG)
                out->columns[count++] = field;
    out->columns[count] = SW_SERIES_FLAG;
    sw_buffer_print(&out->file.rows, "time,%s,recipe,height",
                    out->description->site_names ? "site" : "latitude,longitude");
    for (size_t i = 0; i < out->record->fields; i++)
        sw_buffer_print(&out->file.rows, ",%s", sw_series_fields[out->columns[i]].name);
    sw_text_series_end_row(&out->file);
}

static void set_labels(csv_writer *out, size_t place, size_t recipe) {
    const sw_description *description = out->description;
    out->labels.length = 0;
    if (description->site_names) {
        sw_buffer_append(&out->labels, ",", 1);
        sw_put_csv(&out->labels, description->site_names[place]);
    } else {
        sw_put_cell(&out->labels, (float)description->latitude[place]);
        sw_put_cell(&out->labels, (float)description->longitude[place]);
    }
    sw_buffer_append(&out->labels, ",", 1);
    sw_put_csv(&out->labels, description->recipe_names[recipe]);
}

/* A site keeps its whole time axis, with empty cells where a record was not used. A grid, much of which may
 * be land, has no rows for those. */
static void put_record(csv_writer *out, int64_t instant, const float *values) {
    const sw_description *description = out->description;
    const bool used = values[SW_SERIES_FLAG] > 0;
    sw_buffer *row = &out->file.rows;
    for (size_t h = 0; h < description->shape.heights && (used || description->site_names); h++) {
        sw_put_instant(row, description->calendar, instant);
        sw_buffer_append(row, out->labels.data, out->labels.length);
        sw_put_cell(row, (float)description->heights[h]);
        for (size_t i = 0; i < out->record->fields; i++) {
            const sw_series_field field = out->columns[i];
            const float value = values[out->record->at[field] + (sw_series_fields[field].by_height ? h : 0)];
            sw_put_cell(row, !used ? NAN : field == SW_SERIES_FLAG ? value - 1 : value);
        }
        sw_text_series_end_row(&out->file);
    }
}

static sw_status put_records(csv_writer *out, sw_instants kept, size_t offset, sw_error *error) {
    const size_t bytes = out->record->floats * sizeof(float);
    for (size_t first = 0; first < kept.count && !out->file.cause; first += RECORDS_AT_ONCE) {
        const size_t count = SW_MIN(kept.count - first, RECORDS_AT_ONCE);
        if (out->order->must_stop(out->order->context))
            return SW_STOPPED;
        if (!sw_read_at(out->order->scratch, out->records, count * bytes, offset + first * bytes))
            return sw_series_unreadable(out->replacement, error);
        for (size_t i = 0; i < count; i++)
            put_record(out, kept.at[first + i], out->records + i * out->record->floats);
    }
    return SW_OK;
}

static sw_status put_sources(csv_writer *out, sw_error *error) {
    const sw_description *description = out->description;
    for (size_t s = 0, first_place = 0, offset = 0; s < description->source_count; s++) {
        const sw_described_source *source = &description->sources[s];
        const size_t bytes = source->kept.count * out->record->floats * sizeof(float);
        for (size_t place = 0; place < source->places; place++) {
            for (size_t recipe = 0; recipe < description->shape.recipes; recipe++) {
                set_labels(out, first_place + place, recipe);
                SW_TRY(put_records(out, source->kept, offset + (recipe * source->places + place) * bytes,
                                   error));
            }
        }
        first_place += source->places;
        offset += sw_scratch_bytes(description, source, out->record);
    }
    return SW_OK;
}

sw_status sw_series_write_csv(const sw_series_order *order, const sw_replacement *replacement,
                              sw_error *error) {
    sw_arena arena = {0};
    csv_writer out = {.order = order,
                      .replacement = replacement,
                      .description = order->description,
                      .record = order->record,
                      .file = sw_text_series_open(replacement),
                      .records = SW_NEW(&arena, float, RECORDS_AT_ONCE * order->record->floats)};
    put_header(&out);
    const sw_status status = put_sources(&out, error);
    sw_buffer_free(&out.labels);
    sw_arena_free(&arena);
    SW_TRY(sw_text_series_close(&out.file, error));
    return status;
}
