#include "run/sea.h"

#include "input/read/reader.h"

#include <math.h>

/* Appends a bool for each place. Nothing, if the map cannot be read; the run will report that. */
static void read_sea(const sw_binding *binding, sw_buffer *sea) {
    const sw_source *source = binding->source;
    const size_t channel = binding->channels[binding->land_test], places = source->rows * source->columns;
    const sw_window window = {0, source->rows, 0, source->columns, binding->first_time, 1};
    sw_reader *reader = sw_reader_new(source, false);
    sw_reader_limit(reader, (sw_reading){1, false});
    sw_error ignored;
    bool any = false;
    const bool loaded = sw_reader_load(reader, &window, &channel, 1, &ignored) == SW_OK;
    for (size_t first = 0; loaded && first < places; first += SW_TAKE_PLACES) {
        _Alignas(64) float values[SW_TAKE_PLACES * SW_BLOCK];
        const size_t count = SW_MIN(places - first, SW_TAKE_PLACES);
        sw_reader_take(reader, channel, first, count, 0, 1, values);
        for (size_t i = 0; i < count; i++) {
            const bool present = !isnan(values[i * SW_BLOCK]);
            sw_buffer_append(sea, &present, sizeof present);
            any |= present;
        }
    }
    sea->length = any ? sea->length : 0;
    sw_reader_free(reader);
}

void sw_find_sea(sw_setup *setup, const sw_team *team, sw_arena *arena) {
    const sw_binding *binding = setup->bindings;
    if (binding->land_test == SW_ABSENT) {
        const size_t places = binding->land ? binding->source->rows * binding->source->columns : 0;
        bool *known = SW_NEW(arena, bool, places);
        for (size_t place = 0; place < places; place++)
            known[place] = !binding->land[place];
        setup->sea = places ? known : NULL;
        return;
    }
    sw_buffer sea = {0};
    if (team->rank == 0)
        read_sea(binding, &sea);
    sw_team_broadcast(team, &sea);
    setup->sea = sea.length ? sw_arena_copy(arena, sea.data, sea.length, 1) : NULL;
    sw_buffer_free(&sea);
}
