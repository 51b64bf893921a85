/* Putting a channel's records in order of time, with each instant once. */
#include "input/join/catalogue.h"
#include "input/scan/time_axis.h"

#include <stdio.h>
#include <stdlib.h>

static int64_t series_step(const sw_series *series) {
    sw_step_count *steps = sw_allocate(2 * series->field_count, sizeof *steps);
    for (size_t i = 0; i < series->field_count; i++) {
        const sw_time_axis *axis = sw_field_axis(&series->fields[i]);
        steps[2 * i].step = axis->step;
        for (size_t k = 0; k < axis->run_count; k++)
            steps[2 * i].count += axis->runs[k].count;
        steps[2 * i].count--;
        if (i > 0)
            steps[2 * i + 1] =
                (sw_step_count){axis->earliest - sw_field_axis(&series->fields[i - 1])->latest, 1};
    }
    const int64_t step = sw_usual_step(steps, 2 * series->field_count);
    free(steps);
    return step;
}

int64_t sw_field_step(const sw_series *series, const sw_field *field) {
    const sw_time_axis *axis = sw_field_axis(field);
    return axis->step > 0 && axis->latest - axis->earliest > axis->step ? axis->step : series->step;
}

static int64_t stamp_shift(sw_stamp stamp, int64_t step) {
    return stamp == SW_STAMP_START ? step / 2 : stamp == SW_STAMP_END ? -((step + 1) / 2) : 0;
}

/* What to add to a field's instants. Of two series with one step, only one may say where its stamps lie in
 * their intervals; the other is then taken to be stamped alike. */
static int64_t field_offset(const sw_series *series, const sw_series *wind, sw_stamp stamp,
                            const sw_field *field) {
    const sw_time_axis *axis = sw_field_axis(field);
    const int64_t step = sw_field_step(series, field);
    const bool like_wind = wind && (step == wind->step || step == 0 || wind->step == 0);
    if (axis->bounded)
        return like_wind && !wind->centred ? -axis->shift : 0;
    if (stamp != SW_STAMP_MIDDLE)
        return stamp_shift(stamp, step);
    if (like_wind)
        return wind->shift;
    return step == series->step ? series->shift : 0;
}

static int by_instant(const void *first, const void *second) {
    const sw_segment *a = first, *b = second;
    if (a->first != b->first)
        return a->first < b->first ? -1 : 1;
    if (a->field != b->field)
        return a->field < b->field ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static void list_segments(const sw_series *series, const sw_series *wind, sw_stamp stamp, sw_buffer *list) {
    for (size_t i = 0; i < series->field_count; i++) {
        const sw_time_axis *axis = sw_field_axis(&series->fields[i]);
        const int64_t offset = field_offset(series, wind, stamp, &series->fields[i]);
        for (const sw_time_run *run = axis->runs; run < axis->runs + axis->run_count; run++) {
            const bool backwards = run->step < 0;
            const size_t start = backwards ? run->count - 1 : 0;
            const sw_segment segment = {run->first + run->step * (int64_t)start + offset,
                                        llabs(run->step),
                                        (uint32_t)i,
                                        (uint32_t)(run->index + start),
                                        (uint32_t)run->count,
                                        backwards};
            sw_buffer_append(list, &segment, sizeof segment);
        }
    }
}

/* Adds one record after the last, lengthening the last segment if it can. */
static void append_record(sw_buffer *list, const sw_segment *record) {
    sw_segment *last = list->length ? (sw_segment *)(list->data + list->length) - 1 : NULL;
    if (last && last->field == record->field) {
        if (last->count == 1) {
            last->step = record->first - last->first;
            last->backwards = record->index < last->index;
        }
        if (record->first == sw_segment_last(last) + last->step &&
            record->index == sw_segment_index(last, last->count)) {
            last->count++;
            return;
        }
    }
    sw_buffer_append(list, record, sizeof *record);
}

/* Restores a heap whose top is the segment that begins first, after its top has changed. */
static void sift_down(sw_segment *heap, size_t count) {
    for (size_t at = 0, child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && by_instant(&heap[child + 1], &heap[child]) < 0;
        if (by_instant(&heap[at], &heap[child]) <= 0)
            return;
        const sw_segment top = heap[at];
        heap[at] = heap[child];
        heap[child] = top;
    }
}

/* Merges sorted segments that overlap, record by record. Each instant goes to the field with precedence. */
static void merge(sw_series *series, sw_segment *heap, size_t count, sw_buffer *list) {
    for (int64_t previous = INT64_MIN; count > 0; sift_down(heap, count)) {
        const sw_segment record = {heap->first, 0, heap->field, heap->index, 1, false};
        if (record.first != previous)
            append_record(list, &record);
        else if (!series->fields[record.field].level->empty && series->repeated++ == 0)
            series->repeating_file = series->fields[record.field].header->file;
        previous = record.first;
        heap->first += heap->step;
        heap->index = sw_segment_index(heap, 1);
        if (--heap->count == 0)
            *heap = heap[--count];
    }
}

void sw_timeline_build(sw_series *series, const sw_series *wind, sw_stamp stamp, sw_arena *arena) {
    series->step = series_step(series);
    series->centred = stamp != SW_STAMP_MIDDLE;
    series->shift = stamp_shift(stamp, series->step);
    for (size_t i = 0; i < series->field_count && !series->centred; i++) {
        series->centred = sw_field_axis(&series->fields[i])->bounded;
        series->shift = sw_field_axis(&series->fields[i])->shift;
    }
    const sw_time_axis *axis = sw_field_axis(series->fields);
    series->stamp_lag = field_offset(series, wind, stamp, series->fields) + (axis->bounded ? axis->shift : 0);
    sw_buffer stored = {0}, ordered = {0};
    list_segments(series, wind, stamp, &stored);
    sw_segment *segments = (sw_segment *)stored.data;
    const size_t count = stored.length / sizeof *segments;
    if (segments)
        qsort(segments, count, sizeof *segments, by_instant);
    for (size_t first = 0, end = 0; segments && first < count; first = end) {
        int64_t reach = segments[first].first;
        for (; end < count && segments[end].first <= reach; end++)
            reach = SW_MAX(reach, sw_segment_last(&segments[end]));
        if (end - first == 1)
            sw_buffer_append(&ordered, &segments[first], sizeof *segments);
        else
            merge(series, segments + first, end - first, &ordered);
    }
    series->segment_count = ordered.length / sizeof *segments;
    series->segments = sw_arena_copy(arena, ordered.data, series->segment_count, sizeof *segments);
    for (size_t i = 0; i < series->segment_count; i++)
        series->instant_count += series->segments[i].count;
    sw_buffer_free(&stored);
    sw_buffer_free(&ordered);
}

static void count_gaps(sw_gaps *gaps, int64_t step, int64_t from, int64_t length, size_t count) {
    if (2 * length <= 3 * step || count == 0)
        return;
    gaps->count += count;
    if (length - step > gaps->longest) {
        gaps->longest = length - step;
        gaps->longest_from = from;
    }
}

sw_gaps sw_timeline_gaps(const sw_series *series) {
    sw_gaps gaps = {0};
    for (size_t i = 0; i < series->segment_count; i++) {
        const sw_segment *segment = &series->segments[i];
        const int64_t step = sw_field_step(series, &series->fields[segment->field]);
        const int64_t last = sw_segment_last(segment);
        count_gaps(&gaps, step, segment->first, segment->step, segment->count - 1);
        if (i + 1 < series->segment_count)
            count_gaps(&gaps, step, last, segment[1].first - last, 1);
    }
    return gaps;
}

const char *sw_duration_text(int64_t seconds, char text[SW_DURATION_TEXT]) {
    const double length = (double)seconds;
    if (seconds >= 2 * (int64_t)SW_DAY)
        snprintf(text, SW_DURATION_TEXT, "%.4g days", length / SW_DAY);
    else if (seconds >= 3600)
        snprintf(text, SW_DURATION_TEXT, "%.3g h", length / 3600);
    else if (seconds >= 60)
        snprintf(text, SW_DURATION_TEXT, "%.3g min", length / 60);
    else
        snprintf(text, SW_DURATION_TEXT, "%.0f s", length);
    return text;
}
