#include "input/read/walk.h"

#include "input/read/reader.h"
#include "input/scan/time_axis.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_RECORDS = 50000000, WINDOW_RECORDS = 1 << 21, STEPS_KEPT = 8 };

bool sw_can_walk(const sw_walk *walk) {
    const sw_source *source = walk->source;
    return !source->is_grid && !source->site_distances && walk->channel < source->channel_count &&
           source->columns * (walk->end_time - walk->first_time) <= MOST_RECORDS;
}

static void visit_window(const sw_reader *reader, size_t channel, const sw_window *window, sw_visit *visit,
                         void *context) {
    _Alignas(64) float values[SW_TAKE_PLACES * SW_BLOCK];
    for (size_t first = 0; first < window->columns; first += SW_TAKE_PLACES) {
        const size_t places = SW_MIN(window->columns - first, SW_TAKE_PLACES);
        for (size_t time = 0; time < window->times; time += SW_BLOCK) {
            const size_t count = SW_MIN(window->times - time, SW_BLOCK);
            sw_reader_take(reader, channel, first, places, time, count, values);
            for (size_t i = 0; i < places; i++)
                visit(context, first + i, window->time + time, values + i * SW_BLOCK, count);
        }
    }
}

sw_status sw_walk_channel(const sw_walk *walk, sw_visit *visit, void *context, sw_error *error) {
    const size_t places = walk->source->columns, times = SW_MAX(WINDOW_RECORDS / places, 1);
    sw_reader *reader = sw_reader_new(walk->source, true);
    sw_reader_limit(reader, (sw_reading){1, false});
    sw_status status = SW_OK;
    for (size_t time = walk->first_time; time < walk->end_time && status == SW_OK; time += times) {
        const sw_window window = {0, 1, 0, places, time, SW_MIN(walk->end_time - time, times)};
        status = sw_reader_load(reader, &window, &walk->channel, 1, error);
        if (status == SW_OK)
            visit_window(reader, walk->channel, &window, visit, context);
    }
    sw_reader_free(reader);
    return status;
}

sw_status sw_try_channels(sw_walk walk, const size_t *channels, size_t count, bool skip_bad,
                          sw_error *error) {
    walk.channel = channels[0];
    const size_t places = walk.source->columns, times = SW_MAX(WINDOW_RECORDS / places / count, 1),
                 end = sw_can_walk(&walk) ? walk.end_time : SW_MIN(walk.first_time + 1, walk.end_time);
    sw_reader *reader = sw_reader_new(walk.source, skip_bad);
    sw_reader_limit(reader, (sw_reading){1, false});
    sw_status status = SW_OK;
    for (size_t time = walk.first_time; time < end && status == SW_OK; time += times)
        status = sw_reader_load(reader, &(sw_window){0, 1, 0, places, time, SW_MIN(end - time, times)},
                                channels, count, error);
    sw_reader_free(reader);
    return status;
}

typedef struct {
    const int64_t *times;
    sw_record_span *spans;
    sw_step_count *steps; /* [place][STEPS_KEPT] */
} span_search;

/* Misra and Gries's count of frequent items: a step that makes up over a ninth of all is never lost. */
static void count_step(sw_step_count *steps, int64_t step) {
    sw_step_count *empty = NULL;
    for (sw_step_count *kept = steps; kept < steps + STEPS_KEPT; kept++) {
        if (kept->step == step) {
            kept->count++;
            return;
        }
        empty = empty || kept->count ? empty : kept;
    }
    if (empty)
        *empty = (sw_step_count){step, 1};
    for (size_t i = 0; !empty && i < STEPS_KEPT; i++)
        steps[i].count--;
}

static void extend_span(void *context, size_t place, size_t time, const float *values, size_t count) {
    const span_search *search = context;
    sw_record_span *span = &search->spans[place];
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]) && sw_gap_of(values[i]) == SW_GAP_MISSING)
            continue;
        const int64_t instant = search->times[time + i];
        if (span->count++) {
            span->step = instant - span->last;
            count_step(search->steps + place * STEPS_KEPT, span->step);
        } else {
            span->first = instant;
        }
        span->last = instant;
    }
}

const sw_record_span *sw_find_spans(const sw_walk *walk, sw_arena *arena) {
    const size_t places = walk->source->columns;
    sw_arena scratch = {0};
    span_search search = {walk->source->times, SW_NEW(arena, sw_record_span, places),
                          SW_NEW(&scratch, sw_step_count, places * STEPS_KEPT)};
    sw_error ignored; /* the run reports it */
    const sw_status status = sw_walk_channel(walk, extend_span, &search, &ignored);
    for (size_t place = 0; place < places; place++) {
        const int64_t usual = sw_usual_step(search.steps + place * STEPS_KEPT, STEPS_KEPT);
        search.spans[place].step = usual ? usual : search.spans[place].step;
    }
    sw_arena_free(&scratch);
    return status == SW_OK ? search.spans : NULL;
}
