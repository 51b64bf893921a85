/* Making small netCDF files, and reading them as a source. */
#ifndef TEST_SOURCES_H
#define TEST_SOURCES_H

#include "input/read/reader.h"
#include "support/harness.h"

/* Writes a file from the CDL between the braces, in which ' stands for ". `kind` is ncgen's: nc3, nc4... */
void test_cdl(const char *path, const char *kind, const char *format, ...) SW_PRINTF(3);

/* A mast with three hourly records from 2020-01-01, its time variable, and these further parts. */
void test_mast(const char *path, const char *dimensions, const char *variables, const char *data);

/* CDL for a wind at 10 m whose values are never written. */
#define TEST_WIND "float wind_speed_10m(time); wind_speed_10m:units = 'm/s';"

/* The source "test", of the files that the patterns match, in the patterns' order. */
sw_source_spec *test_spec(const char *patterns);
/* Adds an entry under `variables`, and returns it for more to be set. */
sw_variable_spec *test_entry(sw_source_spec *spec, sw_quantity quantity, const char *name, double height);

typedef struct {
    sw_status status;
    const char *message, *log; /* "" if there is none */
    sw_source source;
} test_source;

/* Scans and joins. */
const test_source *test_join(const sw_source_spec *spec, double reference_height, bool skip_bad);
const test_source *test_open(const char *patterns);

/* The count of channels if there is none. */
size_t test_channel(const test_source *opened, sw_quantity quantity, double height);

/* A loaded channel's values as [place][time], taken in blocks of this size. */
const float *test_take(const sw_reader *reader, const sw_window *window, size_t channel, size_t places,
                       size_t times);

/* The whole of a channel as [place][time]; or NULL, with the message of the join or of the load. */
const float *test_load(const test_source *opened, sw_quantity quantity, double height, const char **message);
/* Why the channel cannot be had, or "". */
const char *test_refusal(const test_source *opened, sw_quantity quantity, double height);

/* Checks a whole channel to one part in a million against numbers and the words missing, range, flagged,
 * unmatched and unreadable. */
bool test_series(const test_source *opened, sw_quantity quantity, double height, const char *expected,
                 const char *file, int line);
#define CHECK_SERIES(opened, quantity, height, expected)                                                     \
    test_series((opened), (quantity), (height), (expected), __FILE__, __LINE__)

/* The source's instants as text, between spaces. */
const char *test_times(const test_source *opened);

#endif
