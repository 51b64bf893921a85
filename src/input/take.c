/* Handing out values. A tile of a few times by all the places is unshuffled, decoded and transposed while it
 * is in the first-level cache, so the stored bytes are read from memory once. */
#include "input/loaded.h"

enum { TILE_TIMES = 16, PREFETCH_TIMES = 8, CACHE_LINE = 64 };

/* Sixteen bytes, which every instruction set has; wider shuffles would gain little here. */
typedef uint8_t bytes __attribute__((vector_size(16), aligned(1), may_alias));
typedef uint16_t halves __attribute__((vector_size(16), aligned(1), may_alias));
typedef uint32_t words __attribute__((vector_size(16), aligned(1), may_alias));

#ifdef __clang__
#define SHUFFLE(type, a, b, ...) __builtin_shufflevector((type)(a), (type)(b), __VA_ARGS__)
#else
#define SHUFFLE(type, a, b, ...) __builtin_shuffle((type)(a), (type)(b), (type){__VA_ARGS__})
#endif

/* Interleaves two vectors of bytes into two of 16-bit values. */
SW_INLINE void zip_bytes(bytes low, bytes high, halves *zipped) {
    zipped[0] = (halves)SHUFFLE(bytes, low, high, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    zipped[1] =
        (halves)SHUFFLE(bytes, low, high, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

SW_INLINE void zip_halves(halves low, halves high, uint32_t *zipped) {
    *(words *)zipped = (words)SHUFFLE(halves, low, high, 0, 8, 1, 9, 2, 10, 3, 11);
    *(words *)(zipped + 4) = (words)SHUFFLE(halves, low, high, 4, 12, 5, 13, 6, 14, 7, 15);
}

SW_INLINE halves swap_bytes(halves value) {
    return value << 8 | value >> 8;
}

/* Adjacent values of one time, and where they go among the places that are taken. */
typedef struct {
    const uint8_t *data; /* the least significant byte of the first, if shuffled */
    ptrdiff_t plane;     /* to the next more significant byte; 0 if not shuffled */
    ptrdiff_t ahead;     /* to the same values some times later */
    size_t time_stride, place, count;
    bool big_endian;
} span;

/* Assembles SW_LANES words. */
SW_INLINE void assemble(const span *from, size_t size, size_t first, uint32_t *to) {
    halves low[2], high[2] = {{0}, {0}};
    if (from->plane) {
        const uint8_t *at = from->data + first;
        zip_bytes(*(const bytes *)at, *(const bytes *)(at + from->plane), low);
        if (size == 4)
            zip_bytes(*(const bytes *)(at + 2 * from->plane), *(const bytes *)(at + 3 * from->plane), high);
    } else if (size == 2) {
        const halves *at = (const halves *)(from->data + 2 * first);
        low[0] = from->big_endian ? swap_bytes(at[0]) : at[0];
        low[1] = from->big_endian ? swap_bytes(at[1]) : at[1];
    } else {
        for (size_t i = 0; i < SW_LANES; i += 4) {
            words value = *(const words *)(from->data + 4 * (first + i));
            if (from->big_endian)
                value = (words)swap_bytes((halves)(value << 16 | value >> 16));
            *(words *)(to + i) = value;
        }
        return;
    }
    zip_halves(low[0], high[0], to);
    zip_halves(low[1], high[1], to + 8);
}

/* The times lie too far apart for the processor to see the pattern. */
SW_INLINE void prefetch(const span *from, size_t size) {
    const uint8_t *ahead = from->data + from->ahead;
    if (!from->plane) {
        for (size_t at = 0; at < from->count * size + CACHE_LINE; at += CACHE_LINE)
            __builtin_prefetch(ahead + at);
        return;
    }
    for (size_t byte = 0; byte < size; byte++) {
        __builtin_prefetch(ahead + (ptrdiff_t)byte * from->plane);
        __builtin_prefetch(ahead + (ptrdiff_t)byte * from->plane + from->count - 1);
    }
}

/* Assembles a row of words for each of some times, and moves the spans on. A span overruns into the next, or
 * into the next row, which are written after it. */
SW_INLINE void assemble_rows(span *spans, size_t span_count, size_t size, size_t times, size_t width,
                             uint32_t *rows) {
    for (size_t time = 0; time < times; time++)
        for (size_t k = 0; k < span_count; k++) {
            const span from = spans[k];
            prefetch(&from, size);
            for (size_t i = 0; i < from.count; i += SW_LANES)
                assemble(&from, size, i, rows + time * width + from.place + i);
            spans[k].data += from.time_stride;
        }
}

typedef struct {
    const sw_layer *layer;
    size_t place, places, time, times;
} request;

static const sw_place_run *first_run(const sw_footprint *footprint, size_t place) {
    size_t low = 0, high = footprint->run_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(footprint->runs[middle].place <= place ? &low : &high) = middle;
    }
    return &footprint->runs[low];
}

static const sw_slab *first_slab(const sw_layer_plan *plan, size_t time) {
    size_t low = 0, high = plan->slab_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(plan->slabs[middle].time <= time ? &low : &high) = middle;
    }
    return &plan->slabs[low];
}

/* Where slabs are short, the times to fetch ahead are in a later one. */
SW_INLINE const sw_slab *slab_ahead(const sw_layer_plan *plan, const sw_slab *slab) {
    if (slab->count > PREFETCH_TIMES)
        return NULL;
    const sw_slab *later = slab + (slab->count > 2 ? 2 : PREFETCH_TIMES / 2);
    return later < plan->slabs + plan->slab_count && later->direct && later->footprint == slab->footprint
               ? later
               : NULL;
}

/* `run` is the one that holds the first place. */
SW_INLINE size_t list_spans(const request *wanted, const sw_slab *slab, const sw_place_run *run, size_t time,
                            span *spans) {
    const sw_array *array = slab->decoder->array;
    const size_t time_stride = array->stride[array->time];
    const size_t start = slab->offset + wanted->layer->plan.indices[time] * time_stride;
    const sw_slab *later = slab_ahead(&wanted->layer->plan, slab);
    size_t count = 0;
    for (size_t done = 0; done < wanted->places; done += spans[count++].count, run++) {
        const sw_stored *stored = &slab->stored[run->part];
        const size_t skipped = wanted->place + done - run->place;
        const size_t shift = stored->plane ? array->size / 2 : 0; /* divides by the size, which is 2 or 4 */
        span *next = &spans[count];
        next->data = stored->data + ((start + run->offset + skipped * array->size) >> shift) +
                     (stored->big_endian ? (array->size - 1) * stored->plane : 0);
        next->plane = stored->big_endian ? -(ptrdiff_t)stored->plane : (ptrdiff_t)stored->plane;
        next->time_stride = time_stride >> shift;
        next->ahead = later ? (intptr_t)later->stored[run->part].data - (intptr_t)stored->data
                            : (ptrdiff_t)(PREFETCH_TIMES * next->time_stride);
        next->place = done;
        next->count = SW_MIN(run->count - skipped, wanted->places - done);
        next->big_endian = stored->big_endian;
    }
    return count;
}

/* From TILE_TIMES rows to the series of up to four places, four times at once. */
SW_INLINE void transpose_four(const float *tile, size_t width, size_t places, float *values) {
    for (size_t time = 0; time < TILE_TIMES; time += 4) {
        const float *from = tile + time * width;
        const words a = *(const words *)from, b = *(const words *)(from + width);
        const words c = *(const words *)(from + 2 * width), d = *(const words *)(from + 3 * width);
        const words ab_low = SHUFFLE(words, a, b, 0, 4, 1, 5), ab_high = SHUFFLE(words, a, b, 2, 6, 3, 7);
        const words cd_low = SHUFFLE(words, c, d, 0, 4, 1, 5), cd_high = SHUFFLE(words, c, d, 2, 6, 3, 7);
        const words series[] = {
            SHUFFLE(words, ab_low, cd_low, 0, 1, 4, 5), SHUFFLE(words, ab_low, cd_low, 2, 3, 6, 7),
            SHUFFLE(words, ab_high, cd_high, 0, 1, 4, 5), SHUFFLE(words, ab_high, cd_high, 2, 3, 6, 7)};
        for (size_t place = 0; place < places; place++)
            *(words *)(values + place * SW_BLOCK + time) = series[place];
    }
}

SW_INLINE void transpose(const float *tile, size_t width, size_t places, float *values) {
    size_t place = 0;
    for (; place + 4 <= places; place += 4)
        transpose_four(tile + place, width, 4, values + place * SW_BLOCK);
    if (place < places)
        transpose_four(tile + place, width, places - place, values + place * SW_BLOCK);
}

static const float *decoded_row(const request *wanted, const sw_slab *slab, size_t time) {
    return (const float *)wanted->layer->rows.data +
           (slab->row + time - slab->time) * wanted->layer->plan.places + wanted->place;
}

SW_CLONES static void take_tiles(const request *wanted, float *values) {
    _Alignas(64) uint32_t raw[TILE_TIMES * SW_TAKE_PLACES + SW_LANES] = {0};
    _Alignas(64) float tile[TILE_TIMES * SW_TAKE_PLACES] = {0};
    span spans[SW_TAKE_PLACES];
    const size_t width = (wanted->places + SW_LANES - 1) / SW_LANES * SW_LANES;
    const sw_footprint *footprint = NULL;
    const sw_place_run *run = NULL;
    size_t done = 0;
    for (const sw_slab *slab = first_slab(&wanted->layer->plan, wanted->time); done < wanted->times; slab++) {
        if (slab->direct && (!run || slab->footprint != footprint)) {
            footprint = slab->footprint;
            run = first_run(footprint, wanted->place);
        }
        const size_t span_count =
            slab->direct ? list_spans(wanted, slab, run, wanted->time + done, spans) : 0;
        const size_t end = SW_MIN(slab->time + slab->count - wanted->time, wanted->times);
        while (done < end) {
            const size_t row = done % TILE_TIMES, rows = SW_MIN(TILE_TIMES - row, end - done);
            if (!slab->direct)
                for (size_t i = 0; i < rows; i++)
                    memcpy(tile + (row + i) * width, decoded_row(wanted, slab, wanted->time + done + i),
                           wanted->places * sizeof(float));
            else if (slab->decoder->kind == SW_WORD_FLOAT)
                assemble_rows(spans, span_count, 4, rows, width, raw);
            else
                assemble_rows(spans, span_count, 2, rows, width, raw);
            if (slab->direct)
                sw_decode_words(slab->decoder, raw, rows * width, tile + row * width);
            done += rows;
            if (row + rows == TILE_TIMES || done == wanted->times)
                transpose(tile, width, wanted->places, values + done - rows - row);
        }
    }
}

/* A mast's rows are already a series. */
static void take_series(const request *wanted, float *values) {
    memcpy(values, (const float *)wanted->layer->rows.data + wanted->time, wanted->times * sizeof(float));
}

static void mark_unreadable(const request *wanted, float *values) {
    const sw_slab *slab = first_slab(&wanted->layer->plan, wanted->time);
    for (size_t time = 0; time < wanted->times; time++) {
        slab += wanted->time + time == slab->time + slab->count;
        const sw_place_run *run = slab->direct ? first_run(slab->footprint, wanted->place) : NULL;
        for (size_t place = 0; run && place < wanted->places; place++) {
            run += wanted->place + place == run->place + run->count;
            if (slab->pieces[run->part]->unreadable)
                values[place * SW_BLOCK + time] = sw_gap_value(SW_GAP_UNREADABLE);
        }
    }
}

static void take_layer(const sw_reader *reader, size_t channel, sw_layer_kind kind, request wanted,
                       float *values) {
    wanted.layer = &reader->layers[channel * SW_LAYER_KINDS + kind];
    (wanted.layer->plan.places == 1 ? take_series : take_tiles)(&wanted, values);
    if (reader->skipped.length > 0)
        mark_unreadable(&wanted, values);
}

SW_INLINE bool is_gap(float value, sw_gap gap) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits == SW_GAP_BITS(gap);
}

/* Applies the stand-ins or the flags. */
static void overlay(const sw_reader *reader, size_t channel, sw_layer_kind kind, request wanted,
                    float *values) {
    _Alignas(64) float other[SW_TAKE_PLACES * SW_BLOCK];
    take_layer(reader, channel, kind, wanted, other);
    for (size_t place = 0; place < wanted.places; place++)
        for (size_t i = place * SW_BLOCK; i < place * SW_BLOCK + wanted.times; i++) {
            const float value = values[i], over = other[i];
            if (kind == SW_LAYER_STAND_INS)
                values[i] = is_gap(value, SW_GAP_MISSING) && !is_gap(over, SW_GAP_UNMATCHED) ? over : value;
            else if (!isnan(value) && (over == 1 || is_gap(over, SW_GAP_UNREADABLE)))
                values[i] = sw_gap_value(over == 1 ? SW_GAP_FLAGGED : SW_GAP_UNREADABLE);
        }
}

static void take_channel(const sw_reader *reader, size_t channel, request wanted, float *values) {
    const sw_series *series = &reader->source->files->catalogue.series[channel];
    take_layer(reader, channel, SW_LAYER_VALUES, wanted, values);
    if (series->has_versions)
        overlay(reader, channel, SW_LAYER_STAND_INS, wanted, values);
    if (series->has_flags)
        overlay(reader, channel, SW_LAYER_FLAGS, wanted, values);
}

/* East is x cos - y sin, and north is y cos + x sin. */
static void turn_to_north(const sw_reader *reader, size_t partner, request wanted, float *values) {
    _Alignas(64) float other[SW_TAKE_PLACES * SW_BLOCK];
    take_channel(reader, partner, wanted, other);
    const sw_source *source = reader->source;
    const float sign = source->channels[partner].quantity == SW_NORTHWARD_WIND ? -1 : 1;
    for (size_t place = 0; place < wanted.places; place++) {
        const size_t at = sw_window_place(source, &reader->window, wanted.place + place);
        const float cosine = source->files->cosine[at], sine = sign * source->files->sine[at];
#pragma omp simd
        for (size_t i = place * SW_BLOCK; i < place * SW_BLOCK + wanted.times; i++) {
            const float own = values[i], across = other[i], turned = own * cosine + across * sine;
            values[i] = isnan(own) ? own : isnan(across) ? across : turned;
        }
    }
}

void sw_reader_take(const sw_reader *reader, size_t channel, size_t place, size_t places, size_t time,
                    size_t times, float *values) {
    const sw_source *source = reader->source;
    const request wanted = {NULL, place, places, time, times};
    if (places == 0 || times == 0)
        return;
    take_channel(reader, channel, wanted, values);
    const size_t partner = sw_turning_partner(source, channel);
    if (partner < source->channel_count)
        turn_to_north(reader, partner, wanted, values);
    if (source->channels[channel].quantity == SW_SEA_TEMPERATURE && source->files->land)
        for (size_t i = 0; i < places; i++)
            if (source->files->land[sw_window_place(source, &reader->window, place + i)])
                for (size_t k = 0; k < times; k++)
                    values[i * SW_BLOCK + k] = sw_gap_value(SW_GAP_MISSING);
}
