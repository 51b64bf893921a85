#include "run/progress.h"

#include "base/clock.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

enum { BAR_WIDTH = 24 };

sw_progress sw_progress_start(bool shown, uint64_t total, uint64_t earlier) {
    const bool terminal = isatty(STDERR_FILENO);
    return (sw_progress){shown, terminal, false, total, earlier, sw_seconds(), terminal ? 0.5 : 5.0};
}

const char *sw_progress_text(const sw_progress *progress, uint64_t done, double elapsed,
                             char text[SW_PROGRESS_TEXT]) {
    const double share = (double)(progress->earlier + done) / (double)progress->total,
                 rate = (double)done / elapsed;
    const long left = lround((1 - share) * (double)progress->total / rate);
    char bar[BAR_WIDTH + 3] = "progress:";
    if (progress->terminal)
        snprintf(bar, sizeof bar, "[%-*.*s]", BAR_WIDTH, (int)(share * BAR_WIDTH),
                 "########################");
    snprintf(text, SW_PROGRESS_TEXT, "%s %3.0f %%, %.3g M records/s, %ld:%02ld:%02ld left", bar,
             floor(100 * share), rate / 1e6, left / 3600, left / 60 % 60, left % 60);
    return text;
}

void sw_progress_update(sw_progress *progress, uint64_t done) {
    const double elapsed = sw_seconds() - progress->started;
    if (!progress->shown || !done || elapsed < progress->next)
        return;
    char text[SW_PROGRESS_TEXT];
    fprintf(stderr, progress->terminal ? "\r%s\033[K" : "%s\n",
            sw_progress_text(progress, done, elapsed, text));
    progress->drawn = true;
    progress->next = elapsed + (progress->terminal ? 0.2 : fmin(fmax(elapsed / 2, 10.0), 600.0));
}

void sw_progress_finish(sw_progress *progress) {
    if (progress->drawn && progress->terminal)
        fputs("\r\033[K", stderr);
    progress->drawn = false;
}
