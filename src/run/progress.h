/* Progress on standard error: a bar on a terminal, and ever sparser lines in a batch log. Short runs show
 * nothing. */
#ifndef SW_RUN_PROGRESS_H
#define SW_RUN_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    bool shown, terminal, drawn;
    uint64_t total, earlier; /* records in all, and done before this run */
    double started, next;
} sw_progress;

enum { SW_PROGRESS_TEXT = 128 };

sw_progress sw_progress_start(bool shown, uint64_t total, uint64_t earlier);
/* `done` counts this run's records. */
void sw_progress_update(sw_progress *progress, uint64_t done);
void sw_progress_finish(sw_progress *progress);

/* The line for `done` records in `elapsed` seconds. Returns `text`. */
const char *sw_progress_text(const sw_progress *progress, uint64_t done, double elapsed,
                             char text[SW_PROGRESS_TEXT]);

#endif
