#include "run/staging.h"

#include "input/format/array.h"

#include <stdlib.h>
#include <string.h>

/* A strip is the places that one word marks. In dividing a tile, a place at sea weighs as several on land. */
enum { STRIP = 64, SEA_WEIGHT = 8 };

_Static_assert((int)STRIP == (int)SW_TAKE_PLACES, "a strip is taken at once");

struct sw_staging {
    const sw_setup *setup;
    const sw_binding *binding;
    const sw_team *group;
    size_t slice_times;
    sw_interruption interruption;
    void *context;
    /* Values lie by channel, slice, place and instant. The land test's channel has every place of the share,
     * and the others those at sea. */
    sw_space tested, others, outgoing;
    sw_arena arena; /* holds the rest, which is of one window */
    sw_window window;
    sw_cuts slices;
    size_t places, strips;
    size_t *shares;     /* the first strip of each rank, and the end */
    uint64_t *sea;      /* for each strip */
    size_t *sea_before; /* places, before each strip and before the end */
};

/* What one rank reads in its turn: some of the source's channels, which share chunks, over one slice. */
typedef struct {
    size_t slice, channel_count;
    const size_t *channels;
} turn;

sw_staging *sw_staging_new(const sw_setup *setup, const sw_team *group, size_t slice_times,
                           sw_interruption interruption, void *context) {
    sw_staging *staging = sw_allocate(1, sizeof *staging);
    *staging = (sw_staging){.setup = setup,
                            .binding = setup->bindings,
                            .group = group,
                            .slice_times = slice_times,
                            .interruption = interruption,
                            .context = context};
    return staging;
}

void sw_staging_free(sw_staging *staging) {
    if (!staging)
        return;
    sw_space_free(&staging->tested);
    sw_space_free(&staging->others);
    sw_space_free(&staging->outgoing);
    sw_arena_free(&staging->arena);
    free(staging);
}

static bool are_read_together(const sw_binding *binding, size_t a, size_t b) {
    return a == b || ((int)a != binding->land_test && (int)b != binding->land_test &&
                      sw_channels_share_chunks(binding->source, binding->channels[a], binding->channels[b]));
}

static size_t first_read_with(const sw_binding *binding, size_t channel) {
    for (size_t earlier = 0; earlier < channel;) {
        const bool together = are_read_together(binding, earlier, channel);
        channel = together ? earlier : channel;
        earlier = together ? 0 : earlier + 1;
    }
    return channel;
}

size_t sw_channels_read_with(const sw_binding *binding, size_t first, size_t *channels) {
    size_t count = 0;
    for (size_t c = first; c < binding->channel_count; c++)
        if (first_read_with(binding, c) == first)
            channels[count++] = binding->channels[c];
    return count;
}

static size_t strip_places(const sw_staging *staging, size_t strip) {
    return SW_MIN(STRIP, staging->places - strip * STRIP);
}

static uint64_t whole_strip(const sw_staging *staging, size_t strip) {
    return UINT64_MAX >> (STRIP - strip_places(staging, strip));
}

/* By the sea that the plan knew of, so that a place has the same owner in every span. */
static void divide_places(sw_staging *staging) {
    const size_t ranks = (size_t)staging->group->size;
    const bool *sea = staging->setup->sea;
    size_t *weights = SW_NEW(&staging->arena, size_t, staging->strips), total = 0;
    for (size_t place = 0; ranks > 1 && place < staging->places; place++) {
        total +=
            !sea || sea[sw_window_place(staging->binding->source, &staging->window, place)] ? SEA_WEIGHT : 1;
        weights[place / STRIP] = total;
    }
    staging->shares = SW_NEW(&staging->arena, size_t, ranks + 1);
    for (size_t rank = 1, strip = 0; rank <= ranks; rank++) {
        while (strip < staging->strips && weights[strip] * ranks <= total * rank)
            strip++;
        staging->shares[rank] = strip;
    }
}

static bool is_tested(const sw_staging *staging, size_t channel) {
    return (int)channel == staging->binding->land_test;
}

/* How many places before the strip have values of the channel. */
static size_t kept_before(const sw_staging *staging, size_t channel, size_t strip) {
    return is_tested(staging, channel) ? SW_MIN(strip * STRIP, staging->places) : staging->sea_before[strip];
}

static size_t kept_by(const sw_staging *staging, size_t channel, int rank) {
    return kept_before(staging, channel, staging->shares[rank + 1]) -
           kept_before(staging, channel, staging->shares[rank]);
}

static size_t slice_length(const sw_staging *staging, size_t slice) {
    return staging->slices.at[slice + 1] - staging->slices.at[slice];
}

/* Counted from the window's first instant. */
static size_t slice_start(const sw_staging *staging, size_t slice) {
    return staging->slices.at[slice] - staging->window.time;
}

static float *slice_values(const sw_staging *staging, size_t channel, size_t slice) {
    const int test = staging->binding->land_test;
    const size_t earlier =
        is_tested(staging, channel) ? 0 : channel - (test != SW_ABSENT && (int)channel > test);
    float *values = (float *)(void *)(is_tested(staging, channel) ? staging->tested : staging->others).data;
    return values + (earlier * staging->window.times + slice_start(staging, slice)) *
                        kept_by(staging, channel, staging->group->rank);
}

/* Copies a row for each marked place of `wide`, whose rows are a block long, to or from the next of `narrow`.
 * The usual length is a constant, so that it is one move. */
SW_INLINE void copy_rows(uint64_t marked, float *wide, float *narrow, size_t stride, size_t count,
                         bool widen) {
    for (; marked; marked &= marked - 1, narrow += stride) {
        sw_prefetch(narrow + (widen ? SW_LANES : STRIP) * stride); /* of the next that are taken */
        float *row = wide + (size_t)__builtin_ctzll(marked) * SW_BLOCK;
        if (count == SW_LANES)
            memcpy(widen ? row : narrow, widen ? narrow : row, SW_LANES * sizeof *row);
        else
            memcpy(widen ? row : narrow, widen ? narrow : row, count * sizeof *row);
    }
}

SW_CLONES static void narrow_rows(uint64_t marked, float *wide, float *narrow, size_t stride, size_t count) {
    copy_rows(marked, wide, narrow, stride, count, false);
}

SW_CLONES static void widen_rows(uint64_t marked, float *wide, float *narrow, size_t stride, size_t count) {
    copy_rows(marked, wide, narrow, stride, count, true);
}

/* Decodes a rank's places from the slice that the reader holds. */
static void decode_share(const sw_staging *staging, const sw_reader *reader, size_t channel, size_t slice,
                         int rank, float *values) {
    const size_t first = staging->shares[rank], times = slice_length(staging, slice);
#pragma omp parallel for schedule(dynamic, 16)
    for (size_t strip = first; strip < staging->shares[rank + 1]; strip++) {
        _Alignas(64) float taken[STRIP * SW_BLOCK];
        const uint64_t kept = is_tested(staging, channel) ? whole_strip(staging, strip) : staging->sea[strip];
        float *own =
            values + (kept_before(staging, channel, strip) - kept_before(staging, channel, first)) * times;
        for (size_t time = 0; kept && time < times; time += SW_BLOCK) {
            const size_t count = SW_MIN(times - time, SW_BLOCK);
            sw_reader_take(reader, staging->binding->channels[channel], strip * STRIP,
                           strip_places(staging, strip), time, count, taken);
            narrow_rows(kept, taken, own + time, times, count);
        }
    }
}

/* The binding's number for one of a turn's channels. */
static size_t channel_of(const sw_staging *staging, const turn *some, size_t index) {
    size_t channel = 0;
    while (staging->binding->channels[channel] != some->channels[index])
        channel++;
    return channel;
}

/* Sends rank `to` its share of one channel of this rank's turn, and takes this rank's share of `from`'s. */
static void swap_channel(sw_staging *staging, const sw_reader *reader, const turn *turns, size_t index,
                         int to, int from) {
    const sw_team *group = staging->group;
    const turn *own = &turns[group->rank], *theirs = &turns[from];
    sw_message out = {SW_NO_RANK, NULL, 0}, in = out;
    if (index < own->channel_count) {
        const size_t channel = channel_of(staging, own, index),
                     bytes =
                         kept_by(staging, channel, to) * slice_length(staging, own->slice) * sizeof(float);
        out = (sw_message){to, sw_space_reserve(&staging->outgoing, bytes), bytes};
        decode_share(staging, reader, channel, own->slice, to, out.bytes);
    }
    if (index < theirs->channel_count) {
        const size_t channel = channel_of(staging, theirs, index);
        in = (sw_message){from, slice_values(staging, channel, theirs->slice),
                          kept_by(staging, channel, group->rank) * slice_length(staging, theirs->slice) *
                              sizeof(float)};
    }
    sw_team_swap(group, out, in);
}

/* `turns` has one for each rank. */
static void pass_round(sw_staging *staging, const sw_reader *reader, const turn *turns) {
    const int rank = staging->group->rank, ranks = staging->group->size;
    for (size_t i = 0; i < turns[rank].channel_count; i++) {
        const size_t channel = channel_of(staging, &turns[rank], i), slice = turns[rank].slice;
        decode_share(staging, reader, channel, slice, rank, slice_values(staging, channel, slice));
    }
    for (int step = 1; step < ranks; step++) {
        const int to = (rank + step) % ranks, from = (rank + ranks - step) % ranks;
        for (size_t i = 0; i < SW_MAX(turns[rank].channel_count, turns[from].channel_count); i++)
            swap_channel(staging, reader, turns, i, to, from);
    }
}

/* Of the land test's channel, or of all others. Empty turns follow, to make up the last round. */
static turn *list_turns(sw_staging *staging, bool tested, size_t *count) {
    const sw_binding *binding = staging->binding;
    const size_t slices = staging->slices.count - 1;
    turn *turns =
        SW_NEW(&staging->arena, turn, binding->channel_count * slices + (size_t)staging->group->size);
    size_t *channels = SW_NEW(&staging->arena, size_t, binding->channel_count);
    *count = 0;
    for (size_t c = 0; c < binding->channel_count; c++) {
        const size_t together =
            is_tested(staging, c) == tested ? sw_channels_read_with(binding, c, channels) : 0;
        for (size_t slice = 0; together && slice < slices; slice++)
            turns[(*count)++] = (turn){slice, together, channels};
        channels += together;
    }
    return turns;
}

static sw_status gather(sw_staging *staging, sw_reader *reader, bool tested, bool *complete,
                        sw_error *error) {
    const sw_team *group = staging->group;
    size_t count = 0;
    const turn *turns = list_turns(staging, tested, &count);
    for (size_t first = 0; first < count; first += (size_t)group->size) {
        const turn *own = &turns[first + (size_t)group->rank];
        sw_window window = staging->window;
        window.time = staging->slices.at[own->slice];
        window.times = slice_length(staging, own->slice);
        const sw_status status = own->channel_count ? sw_reader_load_alone(reader, &window, own->channels,
                                                                           own->channel_count, error)
                                                    : SW_OK;
        *complete = sw_team_least(group, status == SW_OK && !staging->interruption(staging->context));
        if (!*complete)
            return status;
        pass_round(staging, reader, turns + first);
    }
    return SW_OK;
}

SW_CLONES static uint64_t mark_present(const float *values, uint64_t wanted, size_t times) {
    uint64_t present = 0;
    for (; wanted; wanted &= wanted - 1) {
        const size_t place = (size_t)__builtin_ctzll(wanted);
        int32_t any = 0;
        for (size_t time = 0; time < times; time++)
            any |= !__builtin_isnan(values[place * times + time]);
        present |= (uint64_t)any << place;
    }
    return present;
}

static uint64_t known_land(const sw_staging *staging, size_t strip) {
    const sw_binding *binding = staging->binding;
    uint64_t land = 0;
    for (size_t i = 0; binding->land && i < strip_places(staging, strip); i++)
        land |= (uint64_t)binding->land[sw_window_place(binding->source, &staging->window, strip * STRIP + i)]
                << i;
    return land;
}

/* Each rank looks at its own places, and all learn the answer. */
static void find_sea(sw_staging *staging) {
    const int test = staging->binding->land_test;
    const size_t first = staging->shares[staging->group->rank];
#pragma omp parallel for schedule(dynamic, 16)
    for (size_t strip = first; strip < staging->shares[staging->group->rank + 1]; strip++) {
        const uint64_t all = whole_strip(staging, strip);
        uint64_t sea = test == SW_ABSENT ? all & ~known_land(staging, strip) : 0;
        for (size_t slice = 0; test != SW_ABSENT && sea != all && slice + 1 < staging->slices.count;
             slice++) {
            const size_t times = slice_length(staging, slice);
            sea |= mark_present(slice_values(staging, (size_t)test, slice) + (strip - first) * STRIP * times,
                                all & ~sea, times);
        }
        staging->sea[strip] = sea;
    }
    sw_team_unite(staging->group, (uint8_t *)staging->sea, staging->strips * sizeof *staging->sea);
    for (size_t strip = 0; strip < staging->strips; strip++)
        staging->sea_before[strip + 1] =
            staging->sea_before[strip] + (size_t)__builtin_popcountll(staging->sea[strip]);
}

sw_status sw_staging_load(sw_staging *staging, sw_reader *reader, const sw_window *window, bool *complete,
                          sw_error *error) {
    const sw_binding *binding = staging->binding;
    const size_t ends[] = {window->time, window->time + window->times},
                 series = window->times * sizeof(float);
    const bool has_test = binding->land_test != SW_ABSENT;
    const int rank = staging->group->rank;
    sw_arena *arena = &staging->arena;
    sw_arena_free(arena);
    staging->window = *window;
    staging->slices =
        sw_cuts_split(binding->source->time_cuts, (sw_cuts){ends, 2}, staging->slice_times, SIZE_MAX, arena);
    staging->places = window->rows * window->columns;
    staging->strips = (staging->places + STRIP - 1) / STRIP;
    staging->sea = SW_NEW(arena, uint64_t, staging->strips);
    staging->sea_before = SW_NEW(arena, size_t, staging->strips + 1);
    divide_places(staging);
    *complete = true;
    if (has_test) {
        sw_space_reserve(&staging->tested, kept_by(staging, (size_t)binding->land_test, rank) * series);
        SW_TRY(gather(staging, reader, true, complete, error));
    }
    if (!*complete)
        return SW_OK;
    find_sea(staging);
    const size_t sea =
        staging->sea_before[staging->shares[rank + 1]] - staging->sea_before[staging->shares[rank]];
    sw_space_reserve(&staging->others, sea * (binding->channel_count - has_test) * series);
    return staging->sea_before[staging->strips] ? gather(staging, reader, false, complete, error) : SW_OK;
}

void sw_staging_share(const sw_staging *staging, size_t *first, size_t *count) {
    const size_t *shares = staging->shares + staging->group->rank;
    *first = SW_MIN(shares[0] * STRIP, staging->places);
    *count = SW_MIN(shares[1] * STRIP, staging->places) - *first;
}

void sw_staging_take(const sw_staging *staging, size_t channel, size_t place, size_t places, size_t time,
                     size_t times, float *values) {
    const size_t strip = place / STRIP, skipped = place % STRIP;
    const uint64_t own = is_tested(staging, channel) ? UINT64_MAX : staging->sea[strip];
    uint64_t kept = own >> skipped;
    if (skipped + places > STRIP)
        kept |= (is_tested(staging, channel) ? UINT64_MAX : staging->sea[strip + 1]) << (STRIP - skipped);
    kept &= UINT64_MAX >> (STRIP - places);
    const size_t row = kept_before(staging, channel, strip) -
                       kept_before(staging, channel, staging->shares[staging->group->rank]) +
                       (size_t)__builtin_popcountll(own & ~(UINT64_MAX << skipped));
    for (size_t slice = 0; slice + 1 < staging->slices.count; slice++) {
        const size_t start = slice_start(staging, slice), length = slice_length(staging, slice),
                     from = SW_MAX(start, time), to = SW_MIN(start + length, time + times);
        if (from < to)
            widen_rows(kept, values + (from - time),
                       slice_values(staging, channel, slice) + row * length + (from - start), length,
                       to - from);
    }
}
