#include "run/progress.h"
#include "support/harness.h"

static void the_line_gives_share_rate_and_time_left(void) {
    char text[SW_PROGRESS_TEXT];
    sw_progress progress = {.total = 10000000000,
                            .earlier = 2000000000}; /* a resumed run's rate counts its own records */
    CHECK_CONTAINS(sw_progress_text(&progress, 500000000, 250, text),
                   "progress:  25 %, 2 M records/s, 1:02:30 left");
    progress.terminal = true;
    CHECK_CONTAINS(sw_progress_text(&progress, 500000000, 250, text), "[######                  ]  25 %");
}

TEST_MAIN(TEST(the_line_gives_share_rate_and_time_left))
