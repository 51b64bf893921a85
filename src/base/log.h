/* Notes and warnings: shown on standard error, and kept for the result file. */
#ifndef SW_BASE_LOG_H
#define SW_BASE_LOG_H

#include "base/buffer.h"

/* Start from {0}. A NULL log discards. Not for concurrent use. */
typedef struct {
    bool quiet;      /* show warnings only */
    bool silent;     /* show nothing: every rank but the first */
    sw_buffer lines; /* each "note: ...\n" or "warning: ...\n", once */
} sw_log;

void sw_note(sw_log *log, const char *format, ...) SW_PRINTF(2);
void sw_warn(sw_log *log, const char *format, ...) SW_PRINTF(2);
void sw_log_free(sw_log *log);

#endif
