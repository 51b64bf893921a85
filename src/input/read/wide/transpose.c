/* A panel of a few times by all the places is unshuffled, decoded and transposed while it is in the
 * first-level cache, so the stored bytes are read from memory once. */
#include "input/read/transpose.h"

#include "base/shuffle.h"

enum {
    PANEL_TIMES = 16,
    PREFETCH_TIMES = 16,
    PREFETCH_PLACES = 2 * SW_TAKE_PLACES,
    VECTOR_BYTES = sizeof(bytes)
};

/* Adjacent values of one time, and where they go among the places that are taken. */
typedef struct {
    const uint8_t *data; /* the least significant byte of the first, if shuffled */
    ptrdiff_t plane;     /* to the next more significant byte; 0 if not shuffled */
    ptrdiff_t ahead;     /* to the same values some times later */
    size_t time_stride, place, count;
    bool big_endian;
} strip;

/* Makes it start at this offset. In place, since copying a strip that was just written stalls. */
SW_INLINE void start_strip(strip *at, const sw_stored *stored, const sw_array *array, size_t offset) {
    const size_t shift = stored->plane ? array->size / 2 : 0; /* divides by the size, which is 2 or 4 */
    at->data =
        stored->data + (offset >> shift) + (stored->big_endian ? (array->size - 1) * stored->plane : 0);
    at->plane = stored->big_endian ? -(ptrdiff_t)stored->plane : (ptrdiff_t)stored->plane;
    at->time_stride = array->stride[array->time] >> shift;
    at->big_endian = stored->big_endian;
}

/* Deals a vector's items to its cells in turn, so that zipping within cells leaves the values in order. */
#define DEAL(i, n, unused) ((i) % (n)*CELLS + (i) / (n))

SW_INLINE words load_plane(const uint8_t *at) {
    return SHUFFLE(words, 4, *(const words *)at, (words){0}, DEAL, 0);
}

/* Joins the planes of VECTOR_BYTES values. */
SW_INLINE void unshuffle(const uint8_t *at, ptrdiff_t plane, size_t size, words *to) {
    words low[2], high[2] = {{0}, {0}};
    zip_bytes(load_plane(at), load_plane(at + plane), low);
    if (size == 4)
        zip_bytes(load_plane(at + 2 * plane), load_plane(at + 3 * plane), high);
    zip_halves(low[0], high[0], to);
    zip_halves(low[1], high[1], to + 2);
}

SW_INLINE words swap_bytes(words value) {
    return (words)((halves)value << 8 | (halves)value >> 8);
}

/* Makes a word of each of a strip's values. It may write VECTOR_BYTES words too many. */
SW_INLINE void assemble(const strip *from, size_t size, uint32_t *to) {
    if (from->plane) {
        for (size_t i = 0; i < from->count; i += VECTOR_BYTES)
            unshuffle(from->data + i, from->plane, size, (words *)(to + i));
        return;
    }
    for (size_t i = 0; i < from->count; i += VECTOR_BYTES / size) {
        words value = *(const words *)(from->data + size * i);
        if (from->big_endian && size == 4)
            value = value << 16 | value >> 16;
        if (from->big_endian)
            value = swap_bytes(value);
        if (size == 4)
            *(words *)(to + i) = value;
        else
            zip_halves(SHUFFLE(pairs, 2, value, value, DEAL, 0), (words){0}, (words *)(to + i));
    }
}

void ISA(decode_run)(const sw_decoder *decoder, const sw_stored *stored, size_t offset, size_t count,
                     float *values) {
    const size_t size = decoder->array->size;
    _Alignas(64) uint32_t raw[SW_BLOCK];
    _Alignas(64) float decoded[SW_BLOCK];
    for (size_t done = 0; done < count; done += SW_BLOCK) {
        strip from;
        start_strip(&from, stored, decoder->array, offset + done * size);
        const size_t own = SW_MIN(count - done, SW_BLOCK);
        from.count = sw_whole_vectors(own);
        if (size == 4)
            assemble(&from, 4, raw);
        else
            assemble(&from, 2, raw);
        sw_decode_words(decoder, raw, from.count, decoded);
        memcpy(values + done, decoded, own * sizeof *values);
    }
}

/* The times lie too far apart for the processor to see the pattern. */
SW_INLINE void prefetch(const strip *from, size_t size) {
    const uint8_t *ahead = from->data + from->ahead;
    if (!from->plane) {
        for (size_t at = 0; at < from->count * size + SW_CACHE_LINE; at += SW_CACHE_LINE)
            sw_prefetch(ahead + at);
        return;
    }
    for (size_t byte = 0; byte < size; byte++) {
        sw_prefetch(ahead + (ptrdiff_t)byte * from->plane);
        sw_prefetch(ahead + (ptrdiff_t)byte * from->plane + from->count - 1);
    }
}

/* Assembles a row of words for each of some times, and moves the strips on. A strip overruns into the next,
 * or into the next rows, which are written after it. */
SW_INLINE void assemble_rows(strip *strips, size_t strip_count, size_t size, size_t times, size_t width,
                             uint32_t *rows) {
    for (size_t time = 0; time < times; time++)
        for (size_t k = 0; k < strip_count; k++) {
            const strip from = strips[k];
            prefetch(&from, size);
            assemble(&from, size, rows + time * width + from.place);
            strips[k].data += from.time_stride;
        }
}

/* Where spans are short, the times to prefetch are in a later one. */
SW_INLINE const sw_time_span *span_ahead(const sw_array_plan *plan, const sw_time_span *span) {
    if (span->count > PREFETCH_TIMES)
        return NULL;
    const sw_time_span *later = span + (span->count > 2 ? 2 : PREFETCH_TIMES / 2);
    return later < plan->spans + plan->span_count && later->direct && later->lookup == span->lookup ? later
                                                                                                    : NULL;
}

/* With few times in all, the next places are wanted before any later time. */
SW_INLINE bool goes_by_places(const sw_take_request *wanted) {
    return wanted->time == 0 && wanted->times <= 2 * PREFETCH_TIMES;
}

/* `run` is the one that holds the first place. */
SW_INLINE size_t list_strips(const sw_take_request *wanted, const sw_time_span *span, const sw_place_run *run,
                             size_t time, strip *strips) {
    const sw_array *array = span->decoder->array;
    const size_t time_stride = array->stride[array->time];
    const size_t start = span->offset + wanted->loaded->plan.indices[time] * time_stride;
    const sw_time_span *later = goes_by_places(wanted) ? NULL : span_ahead(&wanted->loaded->plan, span);
    size_t count = 0;
    for (size_t done = 0; done < wanted->places; done += strips[count++].count, run++) {
        const sw_stored *stored = &span->stored[run->chunk];
        const size_t skipped = wanted->place + done - run->place;
        strip *next = &strips[count];
        start_strip(next, stored, array, start + run->offset + skipped * array->size);
        next->ahead = later ? (intptr_t)later->stored[run->chunk].data - (intptr_t)stored->data
                      : goes_by_places(wanted)
                          ? (ptrdiff_t)(PREFETCH_PLACES * (stored->plane ? 1 : array->size))
                          : (ptrdiff_t)(PREFETCH_TIMES * next->time_stride);
        next->place = done;
        next->count = SW_MIN(run->count - skipped, wanted->places - done);
    }
    return count;
}

/* LANES times of LANES places. */
SW_INLINE void transpose_square(const float *panel, size_t width, size_t places, float *values) {
    words rows[CELLS][4];
#pragma GCC unroll 4
    for (size_t cell = 0; cell < CELLS; cell++) {
        for (size_t i = 0; i < 4; i++)
            rows[cell][i] = *(const words *)(panel + (4 * cell + i) * width);
        transpose_within_cells(rows[cell]);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        words series[CELLS];
        for (size_t cell = 0; cell < CELLS; cell++)
            series[cell] = rows[cell][i];
        transpose_cells(series);
        for (size_t cell = 0; cell < CELLS; cell++)
            if (4 * cell + i < places)
                *(words *)(values + (4 * cell + i) * SW_BLOCK) = series[cell];
    }
}

/* From PANEL_TIMES rows to the series of the places. */
SW_INLINE void transpose(const float *panel, size_t width, size_t places, float *values) {
    for (size_t place = 0; place < places; place += LANES)
        for (size_t time = 0; time < PANEL_TIMES; time += LANES) {
            const float *from = panel + time * width + place;
            if (place + LANES <= places)
                transpose_square(from, width, LANES, values + place * SW_BLOCK + time);
            else
                transpose_square(from, width, places - place, values + place * SW_BLOCK + time);
        }
}

/* From a span that was decoded at the load. */
SW_INLINE void copy_rows(const sw_take_request *wanted, const sw_time_span *span, size_t time, size_t times,
                         size_t width, float *panel) {
    const size_t stride = wanted->loaded->plan.places,
                 ahead = goes_by_places(wanted) ? PREFETCH_PLACES : PREFETCH_TIMES * stride;
    const float *row =
        (const float *)wanted->loaded->rows.data + (span->row + time - span->time) * stride + wanted->place;
    for (size_t i = 0; i < times; i++, row += stride) {
        for (size_t at = 0; at < width; at += SW_LANES) { /* the last may run into the padding */
            sw_prefetch(row + ahead + at);
            memcpy(panel + i * width + at, row + at, SW_LANES * sizeof *row);
        }
        sw_prefetch(row + ahead + width - 1);
    }
}

void ISA(take_transposed)(const sw_take_request *wanted, float *values) {
    _Alignas(64) uint32_t raw[PANEL_TIMES * SW_TAKE_PLACES + VECTOR_BYTES];
    _Alignas(64) float panel[PANEL_TIMES * SW_TAKE_PLACES];
    if (wanted->places % SW_LANES ||
        wanted->times < PANEL_TIMES) { /* or else all that is read is written first */
        memset(raw, 0, sizeof raw);
        memset(panel, 0, sizeof panel);
    }
    strip strips[SW_TAKE_PLACES];
    const size_t width = (wanted->places + SW_LANES - 1) / SW_LANES * SW_LANES;
    const sw_place_lookup *lookup = NULL;
    const sw_place_run *run = NULL;
    size_t done = 0;
    for (const sw_time_span *span = sw_first_span(&wanted->loaded->plan, wanted->time); done < wanted->times;
         span++) {
        if (span->direct && (!run || span->lookup != lookup)) {
            lookup = span->lookup;
            run = sw_first_run(lookup, wanted->place);
        }
        const size_t strip_count =
            span->direct ? list_strips(wanted, span, run, wanted->time + done, strips) : 0;
        const size_t end = SW_MIN(span->time + span->count - wanted->time, wanted->times);
        while (done < end) {
            const size_t row = done % PANEL_TIMES, rows = SW_MIN(PANEL_TIMES - row, end - done);
            if (!span->direct)
                copy_rows(wanted, span, wanted->time + done, rows, width, panel + row * width);
            else if (span->decoder->kind == SW_WORD_FLOAT)
                assemble_rows(strips, strip_count, 4, rows, width, raw);
            else
                assemble_rows(strips, strip_count, 2, rows, width, raw);
            if (span->direct)
                sw_decode_words(span->decoder, raw, rows * width, panel + row * width);
            done += rows;
            if (row + rows == PANEL_TIMES || done == wanted->times)
                transpose(panel, width, wanted->places, values + done - rows - row);
        }
    }
}
