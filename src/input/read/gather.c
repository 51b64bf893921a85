/* Decoding into a layer's rows what its slabs that are not direct need from a piece. */
#include "input/read/transpose.h"

/* Up to SW_BLOCK values: some members at one time, or all the members at some times. */
typedef struct {
    const sw_member *members;
    size_t member_count, first, times;
} batch;

static void gather_batch(const sw_piece *piece, const sw_stored *stored, const sw_gather *gather,
                         batch some) {
    const sw_slab *slab = gather->slab;
    const size_t places = gather->layer->plan.places, time_stride = piece->array->stride[piece->array->time];
    const uint32_t *indices = gather->layer->plan.indices + slab->time + some.first;
    uint32_t offsets[SW_BLOCK];
    _Alignas(64) float values[SW_BLOCK];
    /* The longer of the two loops goes inside. */
    const bool by_time = some.times > some.member_count;
    const size_t outer = by_time ? some.member_count : some.times,
                 inner = by_time ? some.times : some.member_count;
    for (size_t i = 0; i < outer; i++)
        for (size_t k = 0; k < inner; k++)
            offsets[i * inner + k] = (uint32_t)(slab->offset + indices[by_time ? k : i] * time_stride) +
                                     some.members[by_time ? i : k].offset;
    if (piece->unreadable)
        for (size_t i = 0; i < SW_BLOCK; i++)
            values[i] = sw_gap_value(SW_GAP_UNREADABLE);
    else
        sw_decode_gathered(slab->decoder, stored, offsets, outer * inner, values);
    float *rows = (float *)gather->layer->rows.data + (slab->row + some.first) * places;
    for (size_t i = 0; i < outer; i++)
        for (size_t k = 0; k < inner; k++)
            rows[(by_time ? k : i) * places + some.members[by_time ? i : k].place] = values[i * inner + k];
}

static void gather_members(const sw_piece *piece, const sw_stored *stored, const sw_gather *gather) {
    const sw_part *part = gather->part;
    const size_t count = gather->slab->count, times = SW_MAX(SW_BLOCK / part->member_count, 1);
    for (size_t time = 0; time < count; time += times)
        for (size_t member = 0; member < part->member_count; member += SW_BLOCK)
            gather_batch(piece, stored, gather,
                         (batch){part->members + member, SW_MIN(SW_BLOCK, part->member_count - member), time,
                                 SW_MIN(times, count - time)});
}

static void gather_runs(sw_isa isa, const sw_array *array, const sw_stored *stored, const sw_gather *gather) {
    static sw_run_decoder *const decoders[] = {SW_EACH_ISA(, decode_run)};
    const sw_slab *slab = gather->slab;
    const sw_layer_plan *plan = &gather->layer->plan;
    const sw_member *const end = gather->part->members + gather->part->member_count;
    for (const sw_member *first = gather->part->members, *next; first < end; first = next) {
        next = first + 1;
        while (next < end && next->place == next[-1].place + 1 &&
               next->offset == next[-1].offset + array->size)
            next++;
        float *row = (float *)gather->layer->rows.data + slab->row * plan->places + first->place;
        for (size_t time = slab->time; time < slab->time + slab->count; time++, row += plan->places)
            decoders[isa](slab->decoder, stored,
                          slab->offset + plan->indices[time] * array->stride[array->time] + first->offset,
                          (size_t)(next - first), row);
    }
}

void sw_piece_gather(sw_isa isa, const sw_piece *piece, const sw_stored *stored) {
    for (const sw_gather *gather = piece->gathers; gather; gather = gather->next) {
        if (gather->slab->in_runs && !piece->unreadable)
            gather_runs(isa, piece->array, stored, gather);
        else
            gather_members(piece, stored, gather);
    }
}
