#include "run/series.h"

#include "base/replace.h"

#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

/* Returns the length of the whole file. */
static size_t lay_out(sw_series_scratch *series, const sw_description *description, bool format_1,
                      sw_arena *arena) {
    size_t *offsets = SW_NEW(arena, size_t, description->source_count + 1);
    series->record = sw_series_record_of(&description->shape, format_1);
    for (size_t s = 0; s < description->source_count; s++)
        offsets[s + 1] =
            offsets[s] + sw_scratch_bytes(description, &description->sources[s], &series->record);
    series->offsets = offsets;
    return offsets[description->source_count];
}

/* Its length tells a scratch file of format 1, whose records are shorter. */
bool sw_series_scratch_start(sw_series_scratch *series, int descriptor, const sw_description *description,
                             bool fresh, sw_arena *arena) {
    struct stat file;
    series->descriptor = descriptor;
    if (descriptor < 0 || fstat(descriptor, &file) != 0)
        return false;
    if (!fresh && (size_t)file.st_size == lay_out(series, description, true, arena))
        return true;
    const size_t length = lay_out(series, description, false, arena);
    return !fresh || (size_t)file.st_size == length ||
           (ftruncate(descriptor, 0) == 0 && ftruncate(descriptor, (off_t)length) == 0);
}

/* A field's values at one height, or NULL if there are none. Some are worked out into `derived`. */
static const float *values_of(sw_series_field field, size_t height, const sw_block *block, size_t recipe,
                              const sw_diagnostics *diagnostics, float *derived) {
    const sw_solution *solution = block->solution;
    const bool calibrated = block->setup->job->recipes[recipe].calibration;
    switch (field) {
    case SW_SERIES_INVERSE_LENGTH: return solution->inverse_length;
    case SW_SERIES_FRICTION: return solution->friction_velocity;
    case SW_SERIES_ROUGHNESS: return solution->roughness_length;
    case SW_SERIES_WIND: return block->winds + height * SW_BLOCK;
    case SW_SERIES_DIRECTION: return sw_block_directions(block, recipe, height);
    case SW_SERIES_DENSITY: return block->densities + height * SW_BLOCK;
    case SW_SERIES_HUMIDITY_PART: return solution->humidity_part;
    case SW_SERIES_BUOYANCY_NUMBER: return diagnostics->buoyancy_number;
    case SW_SERIES_STRATIFICATION_NUMBER: return diagnostics->stratification_number;
    case SW_SERIES_INVERSION_HEIGHT: return diagnostics->inversion_height;
    case SW_SERIES_TEMPERATURE_PART:
        for (size_t i = block->begin; i < block->end; i++)
            derived[i] = solution->inverse_length[i] - solution->humidity_part[i];
        return derived;
    case SW_SERIES_FLAG:
        for (size_t i = block->begin; i < block->end; i++) {
            const int32_t bits =
                solution->flags[i] + (calibrated && block->uncalibrated[i] ? SW_FLAG_UNCALIBRATED : 0);
            derived[i] = block->used[i] ? (float)(1 + bits) : 0.0f;
        }
        return derived;
    case SW_SERIES_FIELD_COUNT: break;
    }
    return NULL;
}

bool sw_series_put(const sw_series_scratch *series, const sw_block *block, size_t recipe,
                   const sw_diagnostics *diagnostics, float *records) {
    const sw_binding *binding = block->binding;
    const sw_series_record *record = &series->record;
    float derived[SW_BLOCK];
    for (sw_series_field field = 0; field < record->fields; field++) {
        for (size_t h = 0; h < (sw_series_fields[field].by_height ? block->setup->layout.shape.heights : 1);
             h++) {
            const float *values = values_of(field, h, block, recipe, diagnostics, derived);
            float *next = records + record->at[field] + h;
            for (size_t i = block->begin; i < block->end; i++, next += record->floats)
                *next = values ? values[i] : NAN;
        }
    }
    const size_t source = (size_t)(binding - block->setup->bindings), bytes = record->floats * sizeof(float);
    const size_t row = recipe * binding->source->rows * binding->source->columns + block->place;
    const size_t time = (size_t)(block->times - binding->source->times) + block->begin - binding->first_time;
    return sw_write_at(series->descriptor, records, (block->end - block->begin) * bytes,
                       series->offsets[source] +
                           (row * (binding->end_time - binding->first_time) + time) * bytes);
}
