/* Synthetic records and a spread of recipes, for the kernel's property tests. */
#ifndef TEST_PHYSICS_SAMPLES_H
#define TEST_PHYSICS_SAMPLES_H

#include "support/physics_table.h"

/* Settings that between them use every method, ending with NULL. A new method joins them by itself. */
const char *const *test_recipes(void);

typedef struct {
    const char *name;
    double wind, upper_wind, temperature, upper_temperature, humidity; /* heights, m */
    sw_quantity hygrometer;
    float latitude, depth;
} test_layout;

/* Every input that a recipe can read: winds from calm to storm, seas from polar to tropical, and air up to 12
 * K either side of the sea. Each record is drawn alone. */
sw_records test_weather(const test_layout *layout, size_t count, uint64_t seed);

#endif
