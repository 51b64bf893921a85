/* Writes a result file, a slab of places at a time. */
#ifndef SW_RESULT_RESULT_WRITER_H
#define SW_RESULT_RESULT_WRITER_H

#include "base/log.h"
#include "base/replace.h"
#include "result/description.h"

/* The group, and its variables, in which a result keeps what `merge` needs. */
#define SW_SUMS_GROUP "exact_sums"
#define SW_SUMS_DESCRIPTION "description"
#define SW_SUMS_LENGTHS "packed_length"
#define SW_SUMS_BYTES "packed"

/* What netCDF and HDF5 hold for each variable that is open; half of this if it is not compressed. */
enum { SW_VARIABLE_BYTES = 64 << 10 };

typedef struct {
    /* Adds a place's sums to `total`, which is clear, from many threads at once. `packed` is the calling
     * thread's own; it is left holding the total's stored form if that is at hand, and else empty. False on
     * failure. */
    bool (*add)(const void *context, size_t place, const sw_layout *layout, sw_sums total, sw_buffer *packed);
    const void *context;
} sw_sums_supply;

typedef struct {
    const sw_description *description;
    const sw_provenance *provenance;
    sw_sums_supply supply;
    bool keep_sums;
    size_t memory; /* bytes it may use */
    int threads;
    sw_log *log;
    /* Asked between slabs, on the calling thread; true ends the writing with SW_STOPPED. It may be NULL. */
    bool (*must_stop)(void *context);
    void *context;
} sw_result_order;

/* Fills the replacement's temporary file. Fails, saying why, if no record was used, unless this is a shard.
 */
sw_status sw_result_write(const sw_result_order *order, const sw_replacement *replacement, sw_error *error);

/* About the least memory that writing needs: that of one place, whose packed sums take `packed` bytes. */
size_t sw_result_memory(const sw_description *description, size_t packed);

/* The size of the variables, without the exact sums. */
size_t sw_result_bytes(const sw_description *description);

#endif
