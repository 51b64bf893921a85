#include "study/screen/faults.h"
#include "support/harness.h"

#include <math.h>
#include <string.h>

enum { COUNT = 4000 };

static int64_t times[COUNT];
static float values[COUNT], wind[COUNT];
static uint8_t faults[COUNT];

/* Smooth ten-minute values about a mean, in a wind of 8 m/s. */
static sw_screened series(sw_quantity quantity, float mean, float swing) {
    for (size_t i = 0; i < COUNT; i++) {
        times[i] = 600 * (int64_t)i;
        values[i] = mean + swing * sinf(0.05f * (float)i);
        wind[i] = 8;
    }
    memset(faults, 0, sizeof faults);
    return (sw_screened){quantity, COUNT, times, 600, 600, values, faults};
}

static void hold(float *held, float value, size_t first, size_t count) {
    for (size_t i = first; i < first + count; i++)
        held[i] = value;
}

static size_t count_of(sw_fault fault) {
    size_t count = 0;
    for (size_t i = 0; i < COUNT; i++)
        count += faults[i] == fault;
    return count;
}

static void how_long_is_stuck_depends_on_the_quantity(void) {
    static const struct {
        sw_quantity quantity;
        float mean, held, wind;
        size_t records, stuck;
    } cases[] = {{SW_WIND_SPEED, 8, 5, 8, 6, 6},
                 {SW_WIND_SPEED, 8, 5, 8, 5, 0},
                 {SW_WIND_SPEED, 8, 0.2f, 0.5f, 36, 0},
                 {SW_WIND_SPEED, 8, 0.2f, 8, 36, 36},
                 {SW_WIND_DIRECTION, 90, 70, 1, 36, 0},
                 {SW_AIR_TEMPERATURE, 280, 279, 8, 30, 0},
                 {SW_AIR_TEMPERATURE, 280, 279, 8, 36, 36},
                 {SW_SEA_TEMPERATURE, 280, 279, 8, 288, 0},
                 {SW_RELATIVE_HUMIDITY, 0.8f, 1, 8, 288, 0},
                 {SW_RELATIVE_HUMIDITY, 0.8f, 0.6f, 8, 288, 288}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        const sw_screened sensor = series(cases[i].quantity, cases[i].mean, 0.1f);
        hold(values, cases[i].held, 100, cases[i].records);
        hold(wind, cases[i].wind, 100, cases[i].records);
        sw_find_stuck(&sensor, wind);
        test_check(count_of(SW_FAULT_STUCK) == cases[i].stuck, __FILE__, __LINE__, "case %zu", i);
    }
}

static void coarse_rounding_is_not_stuck(void) {
    const sw_screened sensor = series(SW_WIND_SPEED, 8, 3);
    for (size_t i = 0; i < COUNT; i++)
        values[i] = roundf(values[i] + 0.4f * sinf(1.3f * (float)i));
    hold(values, 20, 1000, 144);
    sw_find_stuck(&sensor, wind);
    CHECK(count_of(SW_FAULT_STUCK) == 144 && faults[1000] == SW_FAULT_STUCK);
}

static void a_spike_is_not_a_front(void) {
    const sw_screened sensor = series(SW_WIND_SPEED, 8, 0.5f);
    values[100] = 15;
    values[200] = 1;
    values[300] = 12;
    for (size_t i = 400; i < COUNT; i++)
        values[i] += 30;
    values[500] += 7; /* a gust in a storm */
    sw_find_spikes(&sensor);
    CHECK(count_of(SW_FAULT_SPIKE) == 2 && faults[100] && faults[200]);
}

static void a_shadow_is_found_across_north_but_not_in_a_calibration(void) {
    static float directions[COUNT];
    for (int shaded = 0; shaded < 2; shaded++) {
        const sw_screened sensor = series(SW_WIND_SPEED, 8, 0);
        for (size_t i = 0; i < COUNT; i++) {
            directions[i] = (float)(i % 360);
            values[i] *= shaded && (directions[i] < 20 || directions[i] >= 350) ? 0.72f : 0.9f;
        }
        const sw_shadow shadow = sw_find_shadow(&sensor, wind, directions);
        CHECK_NEAR(shadow.deficit, shaded ? 0.2 : 0, 1e-6);
        CHECK(!shaded ||
              (shadow.from == 345 && shadow.to == 25 && faults[0] == SW_FAULT_SHADOW && !faults[25]));
    }
}

TEST_MAIN(TEST(how_long_is_stuck_depends_on_the_quantity), TEST(coarse_rounding_is_not_stuck),
          TEST(a_spike_is_not_a_front), TEST(a_shadow_is_found_across_north_but_not_in_a_calibration))
