/* The schemes beside NOAA's cool skin, and beside the stress measured on ships. Prints the figures that the
 * validation pages quote. */
#include "support/physics_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void the_cool_skin_is_noaas(void) {
    enum {
        WIND,
        AIR = 2,
        HUMIDITY = 4,
        PRESSURE = 6,
        SEA,
        SHORTWAVE,
        LONGWAVE,
        U_STAR = 0,
        LENGTH = 12,
        COOLING = 14
    };
    if (!test_data())
        return;
    const test_rows inputs = test_read_rows(test_data(), "references/coare35_input.txt", 1);
    const test_rows outputs = test_read_rows(test_data(), "references/coare35_output.txt", 1);
    REQUIRE(inputs.count == 116 && outputs.count == 116);
    sw_records table = test_table(inputs.count);
    table.latitude = -1.73f;
    test_fill(test_column(&table, SW_WIND_SPEED, 16, 0), inputs, WIND, 1, 0);
    test_fill(test_column(&table, SW_AIR_TEMPERATURE, 16, 0), inputs, AIR, 1, 273.15);
    test_fill(test_column(&table, SW_RELATIVE_HUMIDITY, 16, 0), inputs, HUMIDITY, 0.01, 0);
    test_fill(test_column(&table, SW_PRESSURE, 0, 0), inputs, PRESSURE, 100, 0);
    test_fill(test_column(&table, SW_SEA_TEMPERATURE, 0, 0), inputs, SEA, 1, 273.15);
    test_fill(test_column(&table, SW_SHORTWAVE_DOWN, 0, 0), inputs, SHORTWAVE, 1, 0);
    test_fill(test_column(&table, SW_LONGWAVE_DOWN, 0, 0), inputs, LONGWAVE, 1, 0);
    EACH_KERNEL(kernel) {
        const test_answer *found =
            test_solve(kernel, "stability=coare35 cool_skin=true stability_limits=-100,2", &table, 50, 100);
        double cooling = 0, friction = 0, length = 0;
        for (size_t i = 0; i < inputs.count; i++) {
            cooling = fmax(cooling, fabs(found[i].skin_cooling - test_cell(outputs, i, COOLING)));
            friction = fmax(friction, fabs(found[i].friction_velocity / test_cell(outputs, i, U_STAR) - 1));
            length = fmax(length, fabs(10 / found[i].stability / test_cell(outputs, i, LENGTH) - 1));
        }
        printf("NOAA's cool skin on %s: within %.5f K, u* %.3f %%, L %.3f %%\n", kernel->name, cooling,
               100 * friction, 100 * length);
        CHECK(cooling < 2e-3 && friction < 1e-3 && length < 5e-3);
    }
}

enum { BINS = 5 };
static const double speed_edges[BINS + 1] = {2, 5, 8, 12, 16, 25};

typedef struct {
    double records[BINS], modelled[BINS], measured[BINS]; /* sums of u*^2 */
} stress_sums;

enum {
    SHIP_WIND = 1,
    SHIP_AIR = 3,
    SHIP_SEA,
    SHIP_HUMIDITY,
    SHIP_STRESS,
    SHIP_DENSITY = 10,
    SHIP_OK,
    SHIP_COLUMNS
};

/* The rows marked ok that have every value used here. Empty cells are NaN. */
static size_t read_ship(const char *name, double (**rows)[SHIP_COLUMNS]) {
    char *text = sw_arena_text(
        test_arena(), test_read(sw_arena_format(test_arena(), "%s/ship_fluxes/%s.csv", test_data(), name)));
    size_t count = 0;
    *rows = NULL;
    strsep(&text, "\n");
    while (text && *text) {
        char *line = strsep(&text, "\n");
        double row[SHIP_COLUMNS];
        for (size_t column = 0; column < SHIP_COLUMNS; column++) {
            const char *cell = strsep(&line, ",");
            row[column] = cell && *cell ? strtod(cell, NULL) : NAN;
        }
        if (row[SHIP_OK] != 1 || isnan(row[SHIP_WIND] + row[SHIP_AIR] + row[SHIP_SEA] + row[SHIP_HUMIDITY] +
                                       row[SHIP_STRESS] + row[SHIP_DENSITY]))
            continue;
        *rows = sw_arena_grow(test_arena(), *rows, count, sizeof row);
        memcpy((*rows)[count++], row, sizeof row);
    }
    return count;
}

static void add_ship(const char *name, double wind_height, double air_height, const char *settings,
                     stress_sums *sums) {
    double(*rows)[SHIP_COLUMNS];
    sw_records table = test_table(read_ship(name, &rows));
    REQUIRE(rows != NULL);
    table.latitude = NAN;
    float *wind = test_column(&table, SW_WIND_SPEED, wind_height, 0),
          *air = test_column(&table, SW_AIR_TEMPERATURE, air_height, 0);
    float *sea = test_column(&table, SW_SEA_TEMPERATURE, 0, 0),
          *humidity = test_column(&table, SW_SPECIFIC_HUMIDITY, air_height, 0);
    for (size_t i = 0; i < table.count; i++) {
        wind[i] = (float)rows[i][SHIP_WIND];
        air[i] = (float)(rows[i][SHIP_AIR] + 273.15);
        sea[i] = (float)(rows[i][SHIP_SEA] + 273.15);
        humidity[i] = (float)(rows[i][SHIP_HUMIDITY] / 1000);
    }
    const test_answer *found = test_solve(sw_kernel_for(sw_isa_best()), settings, &table, 50, 100);
    for (size_t i = 0; i < table.count; i++) {
        for (size_t bin = 0; bin < BINS; bin++) {
            if (wind[i] < speed_edges[bin] || wind[i] >= speed_edges[bin + 1])
                continue;
            sums->records[bin]++;
            sums->modelled[bin] += found[i].friction_velocity * found[i].friction_velocity;
            sums->measured[bin] += rows[i][SHIP_STRESS] / rows[i][SHIP_DENSITY];
        }
    }
}

/* Single stresses are noisy, and some are negative, so they are averaged before the root is taken. COARE's
 * ratios are pycoare's on the same rows; the others hold docs/validation.md to what the kernel gives. */
static void each_scheme_has_its_known_share_of_the_ships_stress(void) {
    static const struct {
        const char *settings;
        double ratios[BINS];
    } known[] = {{"stability=bulk", {1.25, 1.10, 0.97, 0.93, 0.82}},
                 {"roughness=charnock", {1.08, 1.03, 0.99, 1.02, 0.95}},
                 {"stability=coare36", {1.049, 0.966, 0.948, 1.014, 0.982}},
                 {"stability=ecmwf", {1.12, 1.05, 0.99, 1.02, 0.95}},
                 {"stability=ncar", {1.13, 0.98, 0.90, 0.93, 0.88}}};
    for (size_t k = 0; test_data() && k < SW_LENGTH(known); k++) {
        stress_sums sums = {0};
        add_ship("zu17.7_zt14.8", 17.7, 14.8, known[k].settings, &sums);
        add_ship("zu19.2_zt19.2", 19.2, 19.2, known[k].settings, &sums);
        printf("ships [%s]:", known[k].settings);
        for (size_t bin = 0; bin < BINS; bin++) {
            const double ratio = sqrt(sums.modelled[bin] / sums.measured[bin]);
            printf(" %.3f (%.0f)", ratio, sums.records[bin]);
            CHECK_NEAR(ratio, known[k].ratios[bin], 0.006);
        }
        printf("\n");
    }
}

TEST_MAIN(TEST(the_cool_skin_is_noaas), TEST(each_scheme_has_its_known_share_of_the_ships_stress))
