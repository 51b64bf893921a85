/* Decoding a layer's values for many places at once, at each instruction set's width. */
#ifndef SW_INPUT_READ_TRANSPOSE_H
#define SW_INPUT_READ_TRANSPOSE_H

#include "input/read/loaded.h"

typedef struct {
    const sw_layer *layer;
    size_t place, places, time, times;
} sw_take_request;

/* As sw_reader_take(). Every instruction set gives the same bits. */
typedef void sw_tile_taker(const sw_take_request *wanted, float *values);
extern sw_tile_taker SW_EACH_ISA(, take_tiles);

/* Decodes adjacent values of a kind other than SW_WORD_NONE, and writes no more than those. */
typedef void sw_run_decoder(const sw_decoder *decoder, const sw_stored *stored, size_t offset, size_t count,
                            float *values);
extern sw_run_decoder SW_EACH_ISA(, decode_run);

static inline const sw_place_run *sw_first_run(const sw_footprint *footprint, size_t place) {
    size_t low = 0, high = footprint->run_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(footprint->runs[middle].place <= place ? &low : &high) = middle;
    }
    return &footprint->runs[low];
}

static inline const sw_slab *sw_first_slab(const sw_layer_plan *plan, size_t time) {
    size_t low = 0, high = plan->slab_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(plan->slabs[middle].time <= time ? &low : &high) = middle;
    }
    return &plan->slabs[low];
}

#endif
