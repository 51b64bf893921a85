/* worked_values.csv: 20 recipes on 9 records, from a separate float64 solve by bisection. */
#include "support/physics_reference.h"

#include <math.h>

enum { U10 = 5, U50_MEASURED, T10, T50, T_SEA, RH10, STABILITY, U_STAR, Z0, U50, U150 };

static sw_records record_of(test_rows rows, size_t row) {
    sw_records table = test_table(1);
    test_column(&table, SW_WIND_SPEED, 10, test_cell(rows, row, U10));
    test_upper_column(&table, SW_WIND_SPEED, 50, test_cell(rows, row, U50_MEASURED));
    test_column(&table, SW_AIR_TEMPERATURE, 10, test_cell(rows, row, T10));
    test_upper_column(&table, SW_AIR_TEMPERATURE, 50, test_cell(rows, row, T50));
    test_column(&table, SW_SEA_TEMPERATURE, 0, test_cell(rows, row, T_SEA));
    test_column(&table, SW_RELATIVE_HUMIDITY, 10, test_cell(rows, row, RH10));
    test_column(&table, SW_PHASE_SPEED, 0, 7);
    test_fetch_column(&table, 11e3);
    return table;
}

/* Returns the larger relative error of the two winds. */
static double check_row(test_rows rows, size_t row, const char *solver, const test_answer *found) {
    const double error = fmax(fabs(found->wind[0] / test_cell(rows, row, U50) - 1),
                              fabs(found->wind[1] / test_cell(rows, row, U150) - 1));
    test_check(test_stability_agrees(found->stability, test_cell(rows, row, STABILITY)) && error <= 5e-4 &&
                   fabs(found->friction_velocity / test_cell(rows, row, U_STAR) - 1) <= 5e-4 &&
                   fabs(found->z0 / test_cell(rows, row, Z0) - 1) <= 2e-3,
               __FILE__, __LINE__, "line %zu on %s: 10/L %g, u* %g, z0 %g, winds %g and %g", row + 2, solver,
               found->stability, found->friction_velocity, found->z0, found->wind[0], found->wind[1]);
    return error;
}

static void every_kernel_and_the_reference_give_the_worked_values(void) {
    const test_rows rows = test_read_rows(TEST_SOURCE_DIR, "tests/physics/worked_values.csv", 1);
    double worst = 0;
    REQUIRE(rows.count == 180);
    for (size_t row = 0; row < rows.count; row++) {
        const char *const *cells = rows.cells[row];
        const char *settings =
            sw_arena_format(test_arena(), "stability=%s roughness=%s humidity=%s psi=%s profile=%s", cells[0],
                            cells[1], cells[2], cells[3], cells[4]);
        const sw_records table = record_of(rows, row);
        check_row(rows, row, "the reference", test_reference(settings, &table, 50, 150));
        EACH_KERNEL(kernel) {
            worst = fmax(worst,
                         check_row(rows, row, kernel->name, test_solve(kernel, settings, &table, 50, 150)));
        }
    }
    printf("worked values: the worst wind is off by %.1e\n", worst);
}

TEST_MAIN(TEST(every_kernel_and_the_reference_give_the_worked_values))
