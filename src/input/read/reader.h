/* Reads a source a window at a time, and hands out small blocks of SI values with time running fastest. */
#ifndef SW_INPUT_READ_READER_H
#define SW_INPUT_READ_READER_H

#include "base/vector.h"
#include "input/join/source.h"
#include "input/scan/gap.h"

/* A rectangle of places by a span of the time axis. Its places are numbered row by row from 0. */
typedef struct {
    size_t row, rows, column, columns, time, times;
} sw_window;

/* The source's number for a place of the window. */
static inline size_t sw_window_place(const sw_source *source, const sw_window *window, size_t place) {
    const uint32_t own = (uint32_t)place, columns = (uint32_t)window->columns; /* these divide much faster */
    return (window->row + own / columns) * source->columns + window->column + own % columns;
}

typedef struct sw_reader sw_reader;

/* With `skip_bad`, values that cannot be read become SW_GAP_UNREADABLE instead of an error. */
sw_reader *sw_reader_new(const sw_source *source, bool skip_bad);
void sw_reader_free(sw_reader *reader);

/* What a reader spends memory on, beyond its window. */
typedef struct {
    size_t threads; /* that may inflate at once; each holds a chunk or two */
    bool returns; /* a later window may want other places at the same times, so whole chunks are worth keeping
                   */
} sw_reading;

/* A new reader has all threads, and returns. Call this before any load. */
void sw_reader_limit(sw_reader *reader, sw_reading reading);

/* Brings channels of a window into memory, inflating on all OpenMP threads; call it outside a parallel
 * region. A call with the same window adds to what is loaded, and one with another window replaces it. */
sw_status sw_reader_load(sw_reader *reader, const sw_window *window, const size_t *channels,
                         size_t channel_count, sw_error *error);

/* The same, but lets go of all other channels first, so that their memory serves these. */
sw_status sw_reader_load_alone(sw_reader *reader, const sw_window *window, const size_t *channels,
                               size_t channel_count, sw_error *error);
/* Whether loading the two channels apart would read some chunks twice. */
bool sw_channels_share_chunks(const sw_source *source, size_t first, size_t second);

/* Has the thread that loads call `attend` after each chunk that it reads itself. */
void sw_reader_between_chunks(sw_reader *reader, void (*attend)(void *context), void *context);
/* How many chunks it has read; one that it read twice counts twice. */
size_t sw_reader_chunks_read(const sw_reader *reader);

enum { SW_TAKE_PLACES = 64 };

/* Decodes a loaded channel for up to SW_TAKE_PLACES consecutive places of the window and up to SW_BLOCK
 * consecutive times, both counted from the window's start. Place p's values go to values + p * SW_BLOCK,
 * which is 64-byte aligned; the rest of each row may be overwritten. Many threads may call this at once. */
void sw_reader_take(const sw_reader *reader, size_t channel, size_t place, size_t places, size_t time,
                    size_t times, float *values);

/* "PATH: why\n" for each file in which `skip_bad` has passed over something, or "". */
const char *sw_reader_skipped(const sw_reader *reader);

/* After a load that failed because most of a variable's values are out of range: the unit they seem to be in.
 * Otherwise NULL. */
const char *sw_reader_suggested_unit(const sw_reader *reader);

/* About the most memory a reader holds, in bytes, with these channels of this window loaded. Reads no file.
 */
size_t sw_reader_bytes(const sw_source *source, const sw_window *window, const size_t *channels,
                       size_t channel_count, sw_reading reading);

#endif
