/* Times the block kernel on one core, and prints CSV.
 *
 *     kernel_benchmark [ROUNDS [CASE]]
 *
 * Each round times every instruction set and the scalar float64 libm build of the same code in turn, by the
 * thread's CPU time. The figures are medians over the rounds. The records are synthetic hours of one sea
 * cell. */
#include "physics/kernel.h"
#include "base/memory.h"
#include "base/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define PERIOD 0.01 /* s: the least that one timing lasts */
enum { RECORDS = 64 * SW_BLOCK, HEIGHTS = 2, MOST_ROUNDS = 101, KERNELS = SW_ISA_COUNT + 1 };

typedef struct {
    _Alignas(64) float east[RECORDS];
    float north[RECORDS], speed[RECORDS], air[RECORDS], dew_point[RECORDS], sea[RECORDS], pressure[RECORDS];
} weather;

typedef struct {
    const char *name;
    sw_stability stability;
    sw_roughness roughness;
    sw_humidity humidity;
    bool atlas; /* also speed and direction from components, and air density */
    bool sweep; /* 3 roughness x 4 humidity x 2 profiles */
} benchmark_case;

static const benchmark_case cases[] = {
    {"default", SW_STABILITY_BULK, SW_ROUGHNESS_CONSTANT, SW_HUMIDITY_MEASURED, false, false},
    {"default_atlas", SW_STABILITY_BULK, SW_ROUGHNESS_CONSTANT, SW_HUMIDITY_MEASURED, true, false},
    {"charnock", SW_STABILITY_BULK, SW_ROUGHNESS_CHARNOCK, SW_HUMIDITY_MEASURED, false, false},
    {"smith", SW_STABILITY_BULK, SW_ROUGHNESS_SMITH, SW_HUMIDITY_MEASURED, false, false},
    {"dry", SW_STABILITY_BULK, SW_ROUGHNESS_CONSTANT, SW_HUMIDITY_NONE, false, false},
    {"priestley_taylor", SW_STABILITY_BULK, SW_ROUGHNESS_CONSTANT, SW_HUMIDITY_PRIESTLEY_TAYLOR, false,
     false},
    {"coare36", SW_STABILITY_COARE36, SW_ROUGHNESS_CONSTANT, SW_HUMIDITY_MEASURED, false, false},
    {"ecmwf", SW_STABILITY_ECMWF, SW_ROUGHNESS_CONSTANT, SW_HUMIDITY_MEASURED, false, false},
    {"ncar", SW_STABILITY_NCAR, SW_ROUGHNESS_CONSTANT, SW_HUMIDITY_MEASURED, false, false},
    {"sweep_24_atlas", SW_STABILITY_BULK, SW_ROUGHNESS_CONSTANT, SW_HUMIDITY_MEASURED, true, true}};

/* Five red-noise series with a memory of a day: a mean wind of 8 m/s, and stable air a third of the time. */
static void make_weather(weather *w) {
    sw_random random = {1};
    const double memory = exp(-1.0 / 24);
    double noise[5] = {0};
    for (size_t i = 0; i < RECORDS; i++) {
        for (size_t k = 0; k < SW_LENGTH(noise); k++)
            noise[k] = memory * noise[k] + sqrt(1 - memory * memory) * sw_random_normal(&random);
        w->east[i] = (float)(2.5 + 6 * noise[0]);
        w->north[i] = (float)(1 + 6 * noise[1]);
        w->speed[i] = hypotf(w->east[i], w->north[i]);
        w->sea[i] = (float)(284 + 6 * sin(2 * M_PI * (double)i / 8766));
        w->air[i] = (float)(w->sea[i] - 0.6 + 1.8 * noise[2]);
        w->dew_point[i] = (float)(w->air[i] - 3 * exp(0.5 * noise[3]));
        w->pressure[i] = (float)(101300 + 1000 * noise[4]);
    }
}

static sw_records records_at(const weather *w, size_t first) {
    return (sw_records){.count = SW_BLOCK,
                        .lower = {[SW_WIND_SPEED] = w->speed + first,
                                  [SW_AIR_TEMPERATURE] = w->air + first,
                                  [SW_DEW_POINT] = w->dew_point + first,
                                  [SW_SEA_TEMPERATURE] = w->sea + first,
                                  [SW_PRESSURE] = w->pressure + first},
                        .lower_height = {[SW_WIND_SPEED] = 10, [SW_AIR_TEMPERATURE] = 2, [SW_DEW_POINT] = 2},
                        .latitude = 55,
                        .depth = NAN};
}

static void run_block(const sw_kernel *kernel, const benchmark_case *c, const weather *w, size_t first) {
    static const float heights[HEIGHTS] = {100, 150};
    const sw_records records = records_at(w, first);
    sw_recipe recipe = sw_recipe_default();
    sw_solution solution;
    _Alignas(64) float results[HEIGHTS * SW_BLOCK];
    if (c->atlas) {
        kernel->wind_from_components(SW_BLOCK, w->east + first, w->north + first, results,
                                     results + SW_BLOCK);
        kernel->air_density(&records, heights, HEIGHTS, results);
    }
    recipe.stability = c->stability;
    for (unsigned solve = 0; solve < (c->sweep ? 12 : 1); solve++) {
        recipe.roughness = c->sweep ? (sw_roughness)(solve / 4) : c->roughness;
        recipe.humidity = c->sweep ? (sw_humidity)(solve % 4) : c->humidity;
        kernel->solve(&recipe, &records, &solution);
        for (unsigned profile = 0; profile < (c->sweep ? 2 : 1); profile++) {
            recipe.profile = (sw_profile)profile;
            kernel->profile_winds(&recipe, &records, &solution, heights, HEIGHTS, results);
        }
    }
}

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double records_per_second(const sw_kernel *kernel, const benchmark_case *c, const weather *w) {
    const double start = cpu_seconds();
    double records = 0, elapsed = 0;
    while (elapsed < PERIOD) {
        for (size_t first = 0; first < RECORDS; first += SW_BLOCK)
            run_block(kernel, c, w, first);
        records += RECORDS;
        elapsed = cpu_seconds() - start;
    }
    return records / elapsed;
}

static int by_value(const void *a, const void *b) {
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, by_value);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

static void run_case(const benchmark_case *c, const weather *w, size_t rounds) {
    const sw_kernel *kernels[KERNELS] = {&sw_scalar_kernel};
    const size_t count = (size_t)sw_isa_best() + 2;
    double rates[KERNELS][MOST_ROUNDS], ratios[KERNELS][MOST_ROUNDS];
    for (size_t k = 1; k < count; k++)
        kernels[k] = sw_kernel_for((sw_isa)(k - 1));
    for (size_t round = 0; round < rounds; round++) {
        for (size_t k = 0; k < count; k++) {
            rates[k][round] = records_per_second(kernels[k], c, w);
            ratios[k][round] = rates[k][round] / rates[0][round];
        }
    }
    for (size_t k = 0; k < count; k++) {
        const double rate = median(rates[k], rounds);
        printf("%s,%s,%.0f,%.2f,%.1f\n", c->name, kernels[k]->name, rate, median(ratios[k], rounds),
               1e9 / rate);
    }
}

int main(int count, char **words) {
    char *end = "";
    const long rounds = count > 1 ? strtol(words[1], &end, 10) : 9;
    size_t only = 0;
    while (count > 2 && only < SW_LENGTH(cases) && strcmp(cases[only].name, words[2]) != 0)
        only++;
    if (count > 3 || *end != '\0' || rounds < 1 || rounds > MOST_ROUNDS || only == SW_LENGTH(cases)) {
        fprintf(stderr, "usage: kernel_benchmark [ROUNDS [CASE]], with 1 to %d rounds\n", MOST_ROUNDS);
        return SW_USAGE;
    }
    sw_arena arena = {0};
    weather *w = SW_NEW(&arena, weather, 1);
    make_weather(w);
    printf("case,instruction_set,records_per_second,ratio_to_scalar_libm,nanoseconds_per_record\n");
    for (size_t c = only; c < (count > 2 ? only + 1 : SW_LENGTH(cases)); c++)
        run_case(&cases[c], w, (size_t)rounds);
    sw_arena_free(&arena);
    return SW_OK;
}
