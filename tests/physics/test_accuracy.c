/* Every kernel against a converged float64 solve, on synthetic records. */
#include "support/physics_reference.h"
#include "support/physics_samples.h"

#include <math.h>
#include <stdlib.h>

static void check_layout(const test_layout *layout, uint64_t seed) {
    const char *wanted = getenv("SHEARWATER_ACCURACY_RECORDS");
    const sw_records table = test_weather(layout, wanted ? strtoul(wanted, NULL, 10) : 2000, seed);
    for (const char *const *settings = test_recipes(); *settings; settings++)
        test_check_accuracy(layout->name, *settings, &table);
}

static void a_reanalysis_is_solved_accurately(void) {
    check_layout(&(test_layout){"reanalysis", 10, 100, 2, 100, 2, SW_DEW_POINT, -35, NAN}, 1);
}

static void a_buoy_is_solved_accurately(void) {
    check_layout(&(test_layout){"buoy", 4, 40, 4, 10, 4, SW_RELATIVE_HUMIDITY, 0, 40}, 2);
}

static void a_tall_mast_is_solved_accurately(void) {
    check_layout(&(test_layout){"mast", 40, 80, 30, 70, 20, SW_SPECIFIC_HUMIDITY, 54.5f, 8}, 3);
}

TEST_MAIN(TEST(a_reanalysis_is_solved_accurately), TEST(a_buoy_is_solved_accurately),
          TEST(a_tall_mast_is_solved_accurately))
