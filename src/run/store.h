/* The sums that a rank holds, by the result's place. A place has none until the rank sums a record of it, and
 * land has only a count. Sums are open while records are added, and may be packed in between, which takes
 * about a third of the memory. Threads may work on different places at once. */
#ifndef SW_RUN_STORE_H
#define SW_RUN_STORE_H

#include "stats/sums.h"

#include <stdatomic.h>

typedef struct {
    void *memory;  /* NULL for no sums */
    size_t packed; /* its length; 0 if the sums are open */
    uint32_t land; /* records that every recipe rejects for want of a sea temperature */
} sw_held_sums;

typedef struct {
    const sw_layout *layout;
    sw_held_sums *places;
    size_t place_count;
    atomic_size_t bytes; /* of all places' memory */
} sw_store;

/* A thread's working memory. Start from {0}. */
typedef struct {
    void *unused; /* the memory of the open sums that it packed last, which is still in cache */
    sw_buffer packed;
} sw_store_scratch;

sw_store *sw_store_new(const sw_layout *layout, size_t place_count);
/* NULL is allowed. */
void sw_store_free(sw_store *store);
void sw_store_scratch_free(sw_store_scratch *scratch);

sw_sums sw_store_open(sw_store *store, sw_held_sums *held, sw_store_scratch *scratch);
/* Does nothing unless the sums are open. */
void sw_store_pack(sw_store *store, sw_held_sums *held, sw_store_scratch *scratch);
/* Moves the count of land into the sums, and packs them. */
void sw_store_seal(sw_store *store, sw_held_sums *held, sw_store_scratch *scratch);
/* Adds what another rank packed. */
void sw_store_add_packed(sw_store *store, sw_held_sums *held, const void *packed, size_t length,
                         sw_store_scratch *scratch);
void sw_store_drop(sw_store *store, sw_held_sums *held);

/* Adds all that is held of a place to `total`. */
void sw_store_add_to(const sw_store *store, const sw_held_sums *held, sw_sums total);

static inline bool sw_held_is_open(const sw_held_sums *held) {
    return held->memory && !held->packed;
}

#endif
