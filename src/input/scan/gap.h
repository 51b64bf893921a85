/* Why a value is absent. The reason travels in the low bits of the NaN that stands for the value. */
#ifndef SW_INPUT_SCAN_GAP_H
#define SW_INPUT_SCAN_GAP_H

#include <stdint.h>
#include <string.h>

typedef enum {
    SW_GAP_MISSING,
    SW_GAP_OUT_OF_RANGE,
    SW_GAP_FLAGGED,
    SW_GAP_UNMATCHED,
    SW_GAP_UNREADABLE,
    SW_GAP_EXCLUDED
} sw_gap;

#define SW_GAP_BITS(gap) (UINT32_C(0x7fc00000) | (uint32_t)(gap))

static inline sw_gap sw_gap_of(float absent) {
    uint32_t bits;
    memcpy(&bits, &absent, sizeof bits);
    return (sw_gap)(bits & 7);
}

#endif
