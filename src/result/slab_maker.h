/* Works out a result's values from the sums, a slab of places at a time, on all threads. */
#ifndef SW_RESULT_SLAB_MAKER_H
#define SW_RESULT_SLAB_MAKER_H

#include "result/coordinates.h"
#include "result/result_writer.h"

typedef struct {
    sw_place_range slab;
    sw_value *values; /* [value][place], with netCDF's fill where there is none */
    /* If the order keeps the sums: their stored form, a bundle of places in each buffer. */
    sw_buffer *packed;
    size_t bundle_count;
    uint64_t *lengths; /* of every place so far */
} sw_made_slab;

typedef struct sw_slab_maker sw_slab_maker;

sw_slab_maker *sw_slab_maker_new(const sw_result_order *order, const sw_climatology *climatology);
void sw_slab_maker_free(sw_slab_maker *maker);

/* No slab has more places than this. */
size_t sw_slab_maker_places(const sw_slab_maker *maker);

/* Makes the slab that follows the last, in its place. The calling thread first runs `meanwhile`.
 * NULL if the sums could not be read. */
const sw_made_slab *sw_slab_make(sw_slab_maker *maker, void (*meanwhile)(void *), void *context);

/* For an order whose memory is short even of one place's needs. Each slab is then one place, made in two
 * steps, so that its packed sums and its values are never held at once. */
bool sw_slab_maker_is_frugal(const sw_slab_maker *maker);
/* The next place with its packed sums and no values, or NULL if the sums could not be read. */
const sw_made_slab *sw_slab_make_sums(sw_slab_maker *maker);
/* Gives that place its values, in place of its packed sums. */
void sw_slab_make_values(sw_slab_maker *maker);

#endif
