/* Writes a CF mast from values that a test chooses, with 1/L in the file so that stability is known. */
#ifndef TEST_MADE_MAST_H
#define TEST_MADE_MAST_H

#include <stddef.h>

typedef struct {
    size_t count, height_count;
    const double *heights;
    double longitude;
    double *times;                        /* s after 2020-01-01 00:00 UTC */
    double *speeds;                       /* [record * height_count + height]; NaN for a gap */
    double *directions, *inverse_lengths; /* [record] */
} test_mast;

/* Evenly spaced records at 55 N, 0 E, and zero otherwise. The arrays live in the test's arena. */
test_mast test_mast_new(size_t count, double step, const double *heights, size_t height_count);
void test_mast_write(const test_mast *mast, const char *path);

#endif
