/* The kernel beside other programs' results and real measurements. Prints the figures that
 * docs/validation-physics.md quotes. */
#include "support/physics_reference.h"

#include <math.h>

typedef struct {
    double *values;
    size_t count;
} errors;

static errors new_errors(size_t most) {
    return (errors){SW_NEW(test_arena(), double, most), 0};
}

static void add_error(errors *list, double value, double expected) {
    list->values[list->count++] = 100 * fabs(value / expected - 1);
}

/* Checks and prints a percentile of the errors, in percent. */
static void check_percentile(const char *what, const sw_kernel *kernel, errors list, double percent,
                             double limit) {
    const double found = test_percentile(list.values, list.count, percent);
    printf("%s on %s: %zu records, percentile %g is %.3f %%\n", what, kernel->name, list.count, percent,
           found);
    test_check(found <= limit, __FILE__, __LINE__, "%s: %g %% is over %g %%", what, found, limit);
}

static void amok_is_matched(void) {
    enum { WIND, AIR = 2, WATER, INVERSE_LENGTH = 5, INVALID = 9 };
    if (!test_data())
        return;
    const test_rows rows = test_read_rows(test_data(), "references/amok_output.txt", 3);
    sw_records table = test_table(rows.count);
    test_fill(test_column(&table, SW_WIND_SPEED, 15, 0), rows, WIND, 1, 0);
    test_fill(test_column(&table, SW_AIR_TEMPERATURE, 13, 0), rows, AIR, 1, 273.15);
    test_fill(test_column(&table, SW_SEA_TEMPERATURE, 0, 0), rows, WATER, 1, 273.15);
    EACH_KERNEL(kernel) {
        const test_answer *found = test_solve(
            kernel, "roughness=smith charnock=0.012 z0h=z0 psi=hogstrom humidity=none", &table, 50, 100);
        errors lengths = new_errors(rows.count);
        for (size_t i = 0; i < rows.count; i++) {
            const double expected = test_cell(rows, i, INVERSE_LENGTH);
            if (test_cell(rows, i, INVALID) == 0 && fabs(expected) > 0.001 && fabs(expected) < 0.05)
                add_error(&lengths, found[i].stability / 10, expected);
        }
        CHECK(lengths.count == 11500);
        check_percentile("AMOK 1/L", kernel, lengths, 50, 0.6);
        check_percentile("AMOK 1/L", kernel, lengths, 95, 2);
    }
}

/* The thermometer's height differs from row to row, so each is a table of its own. */
static void coare36_is_matched(void) {
    enum { WIND, AIR_HEIGHT, AIR, HUMIDITY, SEA, U_STAR, LENGTH };
    if (!test_data())
        return;
    const test_rows rows = test_read_rows(test_data(), "references/coare36_no_skin.csv", 1);
    EACH_KERNEL(kernel) {
        errors frictions = new_errors(rows.count), lengths = new_errors(rows.count);
        for (size_t i = 0; i < rows.count; i++) {
            const double height = test_cell(rows, i, AIR_HEIGHT), stability = 10 / test_cell(rows, i, LENGTH);
            if (fabs(stability) <= 0.01 || stability <= -10 || stability >= 2)
                continue;
            sw_records table = test_table(1);
            table.latitude = 54;
            test_column(&table, SW_WIND_SPEED, 10, test_cell(rows, i, WIND));
            test_column(&table, SW_AIR_TEMPERATURE, height, test_cell(rows, i, AIR) + 273.15);
            test_column(&table, SW_RELATIVE_HUMIDITY, height, test_cell(rows, i, HUMIDITY) / 100);
            test_column(&table, SW_SEA_TEMPERATURE, 0, test_cell(rows, i, SEA) + 273.15);
            test_column(&table, SW_PRESSURE, 0, 101300);
            const test_answer *found = test_solve(kernel, "stability=coare36", &table, 50, 100);
            add_error(&frictions, found->friction_velocity, test_cell(rows, i, U_STAR));
            add_error(&lengths, stability, found->stability);
        }
        CHECK(lengths.count > 1000);
        check_percentile("COARE 3.6 u*", kernel, frictions, 99, 0.1);
        check_percentile("COARE 3.6 L", kernel, lengths, 99, 0.5);
    }
}

static void coare35_is_matched_once_its_cool_skin_is_taken_off(void) {
    enum { WIND, AIR = 2, HUMIDITY = 4, PRESSURE = 6, SEA, U_STAR = 0, LENGTH = 12, COOL_SKIN = 14 };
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
    float *skin = test_column(&table, SW_SEA_TEMPERATURE, 0, 0);
    for (size_t i = 0; i < inputs.count; i++)
        skin[i] = (float)(test_cell(inputs, i, SEA) - test_cell(outputs, i, COOL_SKIN) + 273.15);
    EACH_KERNEL(kernel) {
        const test_answer *found =
            test_solve(kernel, "stability=coare35 stability_limits=-100,2", &table, 50, 100);
        errors frictions = new_errors(inputs.count), lengths = new_errors(inputs.count);
        for (size_t i = 0; i < inputs.count; i++) {
            add_error(&frictions, found[i].friction_velocity, test_cell(outputs, i, U_STAR));
            add_error(&lengths, 10 / found[i].stability, test_cell(outputs, i, LENGTH));
        }
        check_percentile("COARE 3.5 u*", kernel, frictions, 100, 0.1);
        check_percentile("COARE 3.5 L", kernel, lengths, 100, 0.5);
    }
}

static const double *read_column(sw_records *table, sw_quantity quantity, double height, const char *path,
                                 const char *name, double scale, double offset) {
    const test_values values = test_variable(path, name);
    float *column = test_column(table, quantity, height, NAN);
    for (size_t i = 0; i < table->count; i++) /* the lowest level, where there are several */
        column[i] = (float)(scale * values.at[i * (values.count / table->count)] + offset);
    return values.at;
}

/* EddyPro's L has no moisture flux, kappa = 0.41, potential temperature at 1000 hPa and its own rho cp. */
static void a_sonics_own_length_is_matched_once_its_conventions_are_applied(void) {
    if (!test_data())
        return;
    const char *path = sw_arena_format(test_arena(), "%s/other/arm_sonic_fluxes.nc", test_data());
    const test_values length = test_variable(path, "Monin_Obukhov_length");
    const double *density = test_variable(path, "air_density").at,
                 *capacity = test_variable(path, "air_heat_capacity").at;
    sw_records table = test_table(length.count);
    read_column(&table, SW_WIND_SPEED, 3, path, "mean_wind", 1, 0);
    read_column(&table, SW_FRICTION_VELOCITY, 0, path, "friction_velocity", 1, 0);
    read_column(&table, SW_HEAT_FLUX, 0, path, "sensible_heat_flux", 1, 0);
    read_column(&table, SW_LATENT_HEAT_FLUX, 0, path, "latent_flux", 1, 0);
    read_column(&table, SW_SPECIFIC_HUMIDITY, 3, path, "specific_humidity", 1, 0);
    const double *air = read_column(&table, SW_AIR_TEMPERATURE, 3, path, "air_temperature", 1, 0);
    const double *kilopascals = read_column(&table, SW_PRESSURE, 0, path, "air_pressure", 1000, 0);
    EACH_KERNEL(kernel) {
        const test_answer *dry = test_solve(kernel, "stability=flux humidity=none", &table, 50, 100);
        const test_answer *moist = test_solve(kernel, "stability=flux", &table, 50, 100);
        errors plain = new_errors(table.count), converted = new_errors(table.count),
               humid = new_errors(table.count);
        for (size_t i = 0; i < table.count; i++) {
            if (dry[i].flags != 0)
                continue;
            const double conventions = 0.41 / 0.4 * pow(kilopascals[i] / 100, 0.286) *
                                       (1000 * kilopascals[i] / (287.05 * air[i]) * 1005) /
                                       (density[i] * capacity[i]);
            add_error(&plain, dry[i].stability, 10 / length.at[i]);
            add_error(&converted, dry[i].stability * conventions, 10 / length.at[i]);
            add_error(&humid, moist[i].stability, 10 / length.at[i]);
        }
        CHECK(plain.count == 47);
        check_percentile("sonic 1/L, dry", kernel, plain, 100, 2);
        check_percentile("sonic 1/L, dry, in the file's conventions", kernel, converted, 100, 0.05);
        check_percentile("sonic 1/L, with moisture", kernel, humid, 50, 12);
        CHECK(test_percentile(humid.values, humid.count, 50) > 10); /* or the moisture flux went unread */
    }
}

typedef struct {
    sw_records table;
    const float *observed; /* at 100 m */
} buoy;

/* The records that have all of the default recipe's inputs. */
static buoy read_buoy(const char *name) {
    enum { LEVELS = 12, AT_100_M = 5 };
    static const sw_quantity needed[] = {SW_WIND_SPEED, SW_AIR_TEMPERATURE, SW_SEA_TEMPERATURE,
                                         SW_RELATIVE_HUMIDITY};
    const char *path = sw_arena_format(test_arena(), "%s/buoys/%s.nc", test_data(), name);
    sw_records all = test_table(test_variable(path, "time").count);
    const double *winds = read_column(&all, SW_WIND_SPEED, 4, path, "wind_speed", 1, 0);
    read_column(&all, SW_AIR_TEMPERATURE, 4, path, "air_temperature", 1, 273.15);
    read_column(&all, SW_SEA_TEMPERATURE, 0, path, "sea_temperature", 1, 273.15);
    read_column(&all, SW_RELATIVE_HUMIDITY, 4, path, "relative_humidity", 0.01, 0);
    read_column(&all, SW_PRESSURE, 0, path, "air_pressure", 100, 0);
    all.latitude = (float)test_variable(path, "lat").at[0];
    float *observed = SW_NEW(test_arena(), float, all.count);
    size_t kept = 0;
    for (size_t i = 0; i < all.count; i++) {
        bool complete = true;
        for (size_t k = 0; k < SW_LENGTH(needed); k++)
            complete &= !isnan(all.lower[needed[k]][i]);
        for (sw_quantity q = 0; q < SW_QUANTITY_COUNT; q++)
            if (all.lower[q])
                ((float *)all.lower[q])[kept] = all.lower[q][i];
        observed[kept] = (float)winds[i * LEVELS + AT_100_M];
        kept += complete;
    }
    all.count = kept;
    return (buoy){all, observed};
}

static void check_scores(const buoy *b, const char *settings, size_t pairs, double bias, double rmse) {
    EACH_KERNEL(kernel) {
        const test_answer *found = test_solve(kernel, settings, &b->table, 100, 150);
        double count = 0, sum = 0, squares = 0;
        for (size_t i = 0; i < b->table.count; i++) {
            const double error = found[i].wind[0] - b->observed[i];
            count += !isnan(b->observed[i]);
            sum += isnan(b->observed[i]) ? 0 : error;
            squares += isnan(b->observed[i]) ? 0 : error * error;
        }
        printf("buoy [%s] on %s: %.0f pairs, bias %+.4f, RMSE %.4f\n", settings, kernel->name, count,
               sum / count, sqrt(squares / count));
        CHECK_NEAR(count, pairs, 0);
        CHECK_NEAR(sum / count, bias, 0.002);
        CHECK_NEAR(sqrt(squares / count), rmse, 0.002);
    }
}

static void check_classes(const buoy *b, const double expected[7]) {
    static const double edges[] = {-1, -0.05, -0.01, 0.01, 0.05, 1};
    EACH_KERNEL(kernel) {
        const test_answer *found = test_solve(kernel, "", &b->table, 100, 150);
        double counts[7] = {0};
        for (size_t i = 0; i < b->table.count; i++) {
            size_t class = 0;
            while (class < SW_LENGTH(edges) && found[i].stability >= edges[class])
                class ++;
            counts[class] += found[i].flags != SW_FLAG_CALM;
        }
        for (size_t class = 0; class < 7; class ++)
            CHECK_NEAR(counts[class], expected[class], 3);
    }
}

/* The expected figures come from a separate float64 solve. */
static void the_buoys_give_their_known_scores(void) {
    if (!test_data())
        return;
    const buoy baltic = read_buoy("baltic"), north_sea = read_buoy("north_sea");
    CHECK(baltic.table.count == 16164 && north_sea.table.count == 15913);
    check_scores(&baltic, "stability=neutral", 15242, -0.373, 2.050);
    check_scores(&baltic, "stability=bulk", 15242, 0.007, 1.262);
    check_scores(&baltic, "roughness=charnock psi=stull", 15242, 0.386, 1.810);
    check_scores(&baltic, "roughness=charnock psi=stull profile=boundary_layer", 15242, -0.031, 1.339);
    check_scores(&north_sea, "stability=neutral", 10784, 0.242, 1.372);
    check_scores(&north_sea, "stability=bulk", 10784, 0.074, 1.089);
    check_classes(&baltic, (const double[]){500, 5515, 2004, 2085, 2615, 3207, 195});
}

static void the_buoys_are_solved_accurately(void) {
    if (!test_data())
        return;
    const buoy baltic = read_buoy("baltic"), north_sea = read_buoy("north_sea");
    test_check_accuracy("baltic", "stability=bulk", &baltic.table);
    test_check_accuracy("baltic", "roughness=charnock psi=stull profile=boundary_layer", &baltic.table);
    test_check_accuracy("north_sea", "stability=bulk", &north_sea.table);
    test_check_accuracy("north_sea", "stability=coare36", &north_sea.table);
}

TEST_MAIN(TEST(amok_is_matched), TEST(coare36_is_matched),
          TEST(coare35_is_matched_once_its_cool_skin_is_taken_off),
          TEST(a_sonics_own_length_is_matched_once_its_conventions_are_applied),
          TEST(the_buoys_give_their_known_scores), TEST(the_buoys_are_solved_accurately))
