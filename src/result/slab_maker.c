#include "result/slab_maker.h"

#include "base/vector.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

enum {
    SLAB_BYTES = 64 << 20,
    LEAST_SLABS = 4,       /* of a grid, so that writing one overlaps making the next */
    FEWEST_PLACES = 1024,  /* that are worth a slab for that reason */
    BUNDLE_BYTES = 1 << 20 /* of the places that a thread does together, so as to store whole cache lines */
};

typedef struct {
    sw_climatology_space space;
    sw_sums sums;
    sw_buffer scratch;
    sw_value *values; /* [place of the bundle][value] */
} thread_space;

struct sw_slab_maker {
    const sw_result_order *order;
    const sw_climatology *climatology;
    sw_arena arena;
    size_t places, bundle, threads;
    thread_space *spaces;
    sw_place_facts *facts; /* for each place of a slab */
    size_t next_place, source, source_end;
    sw_made_slab slabs[2];
    size_t made;
};

static size_t slab_places(const sw_result_order *order, const sw_climatology *climatology) {
    const sw_description *description = order->description;
    const size_t place_bytes = climatology->value_count * sizeof(sw_value) + climatology->layout->bytes / 2;
    const size_t affordable = SW_MAX(SW_MIN(order->memory / 8, SLAB_BYTES) / place_bytes, 1);
    const size_t share = (description->rows + LEAST_SLABS - 1) / LEAST_SLABS * description->columns;
    return sw_slab_at(description, 0, SW_MIN(affordable, SW_MAX(share, FEWEST_PLACES))).count;
}

sw_slab_maker *sw_slab_maker_new(const sw_result_order *order, const sw_climatology *climatology) {
    const sw_layout *layout = climatology->layout;
    const size_t values = climatology->value_count, places = slab_places(order, climatology);
    const size_t affordable = SW_MAX(order->memory / 2 / (2 * layout->bytes + BUNDLE_BYTES), 1);
    sw_slab_maker *maker = sw_allocate(1, sizeof *maker);
    *maker = (sw_slab_maker){.order = order,
                             .climatology = climatology,
                             .places = places,
                             .threads = SW_MIN(SW_MIN(affordable, places), (size_t)order->threads),
                             .source_end = order->description->sources[0].places};
    maker->bundle = SW_MIN(BUNDLE_BYTES / (values * sizeof(sw_value)), places / (4 * maker->threads));
    maker->bundle = SW_MAX(SW_MIN(maker->bundle, SW_LANES), 1);
    sw_arena *arena = &maker->arena;
    maker->spaces = SW_NEW(arena, thread_space, maker->threads);
    for (size_t i = 0; i < maker->threads; i++)
        maker->spaces[i] =
            (thread_space){.space = sw_climatology_space_new(layout, arena),
                           .sums = sw_sums_in(layout, sw_arena_allocate(arena, 1, layout->bytes), 0),
                           .values = SW_NEW(arena, sw_value, maker->bundle * values)};
    maker->facts = SW_NEW(arena, sw_place_facts, places);
    return maker;
}

void sw_slab_maker_free(sw_slab_maker *maker) {
    for (size_t i = 0; i < maker->threads; i++)
        sw_buffer_free(&maker->spaces[i].scratch);
    for (size_t s = 0; s < SW_LENGTH(maker->slabs); s++)
        for (size_t i = 0; maker->slabs[s].packed && i < maker->places; i++)
            sw_buffer_free(&maker->slabs[s].packed[i]);
    sw_arena_free(&maker->arena);
    free(maker);
}

size_t sw_slab_maker_places(const sw_slab_maker *maker) {
    return maker->places;
}

static bool make_place(const sw_slab_maker *maker, thread_space *own, const sw_made_slab *made, size_t place,
                       sw_value *values) {
    const sw_result_order *order = maker->order;
    const sw_layout *layout = maker->climatology->layout;
    sw_sums_clear(layout, own->sums);
    if (!order->supply.add(order->supply.context, made->slab.first + place, layout, own->sums, &own->scratch))
        return false;
    sw_climatology_compute(maker->climatology, own->sums, &maker->facts[place], &own->space, values);
    if (order->keep_sums) {
        if (!own->scratch.length)
            sw_sums_pack(layout, own->sums, &own->scratch);
        made->packed[place].length = 0;
        sw_buffer_append(&made->packed[place], own->scratch.data, own->scratch.length);
    }
    return true;
}

SW_CLONES static void fill_gaps(const sw_climatology *climatology, sw_value *values) {
    for (size_t v = 0; v < climatology->variable_count; v++) {
        const sw_result_variable *variable = &climatology->variables[v];
        const size_t length = variable->metric->flags & SW_METRIC_COUNT ? 0 : sw_variable_length(variable);
        float *reals = &values[variable->offset].real;
        for (size_t i = 0; i < length; i++)
            reals[i] = isfinite(reals[i]) ? reals[i] : NC_FILL_FLOAT;
    }
}

static bool make_bundle(const sw_slab_maker *maker, const sw_made_slab *made, size_t first) {
    thread_space *own = &maker->spaces[omp_get_thread_num()];
    const size_t values = maker->climatology->value_count, places = made->slab.count,
                 count = SW_MIN(maker->bundle, places - first);
    for (size_t i = 0; i < count; i++) {
        if (!make_place(maker, own, made, first + i, own->values + i * values))
            return false;
        fill_gaps(maker->climatology, own->values + i * values);
    }
    const sw_value *from = own->values;
    sw_value *to = made->values + first;
    for (size_t value = 0; value < values; value++, from++, to += places)
        for (size_t i = 0; i < count; i++)
            to[i] = from[i * values];
    return true;
}

static const sw_made_slab *begin_slab(sw_slab_maker *maker) {
    const sw_description *description = maker->order->description;
    sw_made_slab *made = &maker->slabs[maker->made++ % SW_LENGTH(maker->slabs)];
    if (!made->values) {
        made->values = SW_NEW(&maker->arena, sw_value, maker->places * maker->climatology->value_count);
        made->packed = SW_NEW(&maker->arena, sw_buffer, maker->places);
    }
    made->slab = sw_slab_at(description, maker->next_place, maker->places);
    for (size_t i = 0; i < made->slab.count; i++, maker->next_place++) {
        while (maker->next_place >= maker->source_end)
            maker->source_end += description->sources[++maker->source].places;
        maker->facts[i] = sw_description_facts(description, &description->sources[maker->source]);
    }
    return made;
}

const sw_made_slab *sw_slab_make(sw_slab_maker *maker, void (*meanwhile)(void *), void *context) {
    const sw_made_slab *made = begin_slab(maker);
    bool supplied = true;
#pragma omp parallel num_threads((int)maker->threads) reduction(&& : supplied)
    {
#pragma omp master
        meanwhile(context);
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < made->slab.count; first += maker->bundle)
            supplied = make_bundle(maker, made, first) && supplied;
    }
    return supplied ? made : NULL;
}
