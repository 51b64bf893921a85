#include "input/read/surface.h"

#include "input/join/joined.h"
#include "input/read/reader.h"
#include "physics/kernel.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_MAPS = 16 };

/* The most telling thing that has been seen of a place's sea temperature. */
typedef enum { SEEN_NOTHING, SEEN_MISSING, SEEN_SEA, SEEN_FREEZING } sighting;

/* A flagged value was still measured at sea. One out of range, or at another time, says nothing. */
static sighting sighting_of(float value) {
    if (!isnan(value))
        return value <= SW_FREEZING_SEA ? SEEN_FREEZING : SEEN_SEA;
    const sw_gap gap = sw_gap_of(value);
    return gap == SW_GAP_MISSING                             ? SEEN_MISSING
           : gap == SW_GAP_FLAGGED || gap == SW_GAP_EXCLUDED ? SEEN_SEA
                                                             : SEEN_NOTHING;
}

/* Adds the loaded map. Returns whether it has some sea, and just where the earlier ones had. */
static bool add_map(const sw_reader *reader, size_t channel, size_t places, uint8_t *seen) {
    _Alignas(64) float values[SW_TAKE_PLACES * SW_BLOCK];
    bool same = true, any = false;
    for (size_t first = 0; first < places; first += SW_TAKE_PLACES) {
        const size_t count = SW_MIN(places - first, SW_TAKE_PLACES);
        sw_reader_take(reader, channel, first, count, 0, 1, values);
        for (size_t i = 0; i < count; i++) {
            const sighting now = sighting_of(values[i * SW_BLOCK]);
            same &= (now >= SEEN_SEA) == (seen[first + i] >= SEEN_SEA);
            any |= now >= SEEN_SEA;
            seen[first + i] = (uint8_t)SW_MAX(seen[first + i], now);
        }
    }
    return same && any;
}

/* Two maps that agree settle it, as in a reanalysis. Clouds or gaps call for more, each halving the times
 * between. */
static sw_status read_maps(const sw_source *source, size_t channel, bool skip_bad, uint8_t *seen,
                           sw_error *error) {
    static const uint8_t sixteenths[MOST_MAPS] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
    sw_reader *reader = sw_reader_new(source, skip_bad);
    sw_reader_limit(reader, (sw_reading){1, false});
    sw_status status = SW_OK;
    bool settled = false;
    for (size_t map = 0; map < MOST_MAPS && status == SW_OK && !settled; map++) {
        const sw_window window = {
            0, source->rows, 0, source->columns, source->time_count * sixteenths[map] / MOST_MAPS, 1};
        status = sw_reader_load(reader, &window, &channel, 1, error);
        settled = status == SW_OK && add_map(reader, channel, source->rows * source->columns, seen);
    }
    sw_reader_free(reader);
    return status;
}

sw_status sw_surface_survey(const sw_source *source, bool skip_bad, sw_arena *arena, sw_surface *surface,
                            sw_error *error) {
    const sw_catalogue *catalogue = &source->files->catalogue;
    const size_t places = source->rows * source->columns,
                 sea = sw_catalogue_first(catalogue, SW_SEA_TEMPERATURE);
    const bool from_grid = source->is_grid || source->site_distances;
    const bool has_ice = sw_catalogue_first(catalogue, SW_SEA_ICE_FRACTION) < source->channel_count;
    uint8_t *seen = sw_allocate(places, sizeof *seen);
    memset(seen, SEEN_NOTHING, places);
    const sw_status status = from_grid && sea < source->channel_count && source->time_count
                                 ? read_maps(source, sea, skip_bad, seen, error)
                                 : SW_OK;
    bool *land = SW_NEW(arena, bool, places);
    *surface = (sw_surface){0};
    for (size_t place = 0; place < places; place++) {
        land[place] = seen[place] == SEEN_MISSING || (source->files->land && source->files->land[place]);
        surface->land_count += land[place];
        surface->freezing_count += seen[place] == SEEN_FREEZING && !has_ice;
    }
    surface->land = surface->land_count ? land : NULL;
    free(seen);
    return status;
}

static void count_freezing(void *context, size_t place, size_t time, const float *values, size_t count) {
    (void)time;
    size_t *counts = context;
    for (size_t i = 0; i < count; i++) {
        counts[2 * place] += values[i] <= SW_FREEZING_SEA;
        counts[2 * place + 1] += isnan(values[i]) ? 0 : 1;
    }
}

size_t sw_count_freezing_sites(sw_walk walk) {
    const sw_source *source = walk.source;
    const sw_catalogue *catalogue = &source->files->catalogue;
    walk.channel = sw_catalogue_first(catalogue, SW_SEA_TEMPERATURE);
    if (!sw_can_walk(&walk) || sw_catalogue_first(catalogue, SW_SEA_ICE_FRACTION) < source->channel_count)
        return 0;
    size_t *counts =
        memset(sw_allocate(2 * source->columns, sizeof *counts), 0, 2 * source->columns * sizeof *counts);
    size_t sites = 0;
    sw_error ignored; /* no recipe needs this channel, so a fault in it stops nothing */
    if (sw_walk_channel(&walk, count_freezing, counts, &ignored) == SW_OK)
        for (size_t place = 0; place < source->columns; place++)
            sites += 100 * counts[2 * place] > counts[2 * place + 1];
    free(counts);
    return sites;
}
