#include "base/random.h"
#include "result/series_text.h"
#include "support/harness.h"

#include <stdlib.h>
#include <string.h>

static const char *cell(float value) {
    sw_buffer text = {0};
    sw_put_cell(&text, value);
    return sw_buffer_finish(&text, test_arena());
}

static void a_cell_is_short_and_empty_for_a_gap(void) {
    static const struct {
        float value;
        const char *text;
    } cases[] = {{0, ",0"},        {7.3f, ",7.3"},     {-0.0002f, ",-0.0002"}, {150, ",150"},
                 {0.01f, ",0.01"}, {1e-12f, ",1e-12"}, {9999999, ",9999999"},  {NAN, ","},
                 {INFINITY, ","}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++)
        test_check(strcmp(cell(cases[i].value), cases[i].text) == 0, __FILE__, __LINE__, "%s for %s",
                   cell(cases[i].value), cases[i].text);
}

static void a_cell_keeps_seven_digits(void) {
    sw_random random = {1};
    double worst = 0;
    for (size_t i = 0; i < 20000; i++) {
        const float value = (float)((i % 2 ? -1 : 1) * pow(10, sw_random_uniform(&random, -10, 9)));
        worst = fmax(worst, fabs(strtod(cell(value) + 1, NULL) / value - 1));
    }
    CHECK_NEAR(worst, 0, 5.001e-7);
}

TEST_MAIN(TEST(a_cell_is_short_and_empty_for_a_gap), TEST(a_cell_keeps_seven_digits))
