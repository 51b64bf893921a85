#include "synth/grid_model.h"

#include "base/calendar.h"
#include "base/memory.h"
#include "synth/weather.h"

#include <math.h>
#include <stdlib.h>

/* Each driver is a sum of plane waves whose amplitudes wander in time. */
enum { EAST, NORTH, AIR, MOISTURE, PRESSURE, DRIVERS };
enum { WAVES = 6, TERMS = 2 * WAVES, STRIP = 2048, SHEAR_STEPS = 512 };

typedef struct {
    float terms[DRIVERS][TERMS][STRIP];
    float usual[STRIP], hemisphere[STRIP], exposure[STRIP], day_cosine[STRIP], day_sine[STRIP];
    bool land[STRIP];
    size_t count;
    float shear[2][SHEAR_STEPS + 2]; /* U(100)/U(10) at sea and on land, by squeezed Richardson number */
} strip;

/* ERA5's quarter of a degree, or finer where that many cells would not fit on the globe. */
static double spacing(const sw_synth *synth) {
    double degrees = 0.25;
    while ((double)(synth->rows - 1) * degrees > 180 || (double)synth->columns * degrees > 360)
        degrees /= 2;
    return degrees;
}

double sw_grid_latitude(const sw_synth *synth, size_t row) {
    const double step = spacing(synth), span = (double)(synth->rows - 1) * step;
    const double north = step * ceil((synth->latitude + span / 2) / step);
    return fmax(span - 90, fmin(90, north)) - (double)row * step;
}

double sw_grid_longitude(const sw_synth *synth, size_t column) {
    const double step = spacing(synth), span = (double)(synth->columns - 1) * step;
    const double west = step * floor((synth->longitude - span / 2) / step);
    return fmax(-180, fmin(360 - step - span, west)) + (double)column * step;
}

/* In widths of the grid, and negative on land. The coast's bays and capes cancel over the rows. */
static double distance_to_coast(const sw_synth *synth, size_t row, size_t column) {
    const double y = 2 * M_PI * ((double)row + 0.5) / (double)synth->rows;
    const double bends = 0.5 * sin(y + 2.6) + 0.27 * sin(3 * y + 1) + 0.13 * sin(7 * y);
    const double coast = 1 - synth->land + bends * fmin(synth->land, 1 - synth->land);
    return synth->land > 0 ? coast - ((double)column + 0.5) / (double)synth->columns : 1;
}

static void place_cell(const sw_synth *synth, size_t row, size_t column, strip *cells, size_t i) {
    const double latitude = sw_grid_latitude(synth, row), longitude = sw_grid_longitude(synth, column);
    const double coast = distance_to_coast(synth, row, column);
    cells->land[i] = coast < 0;
    cells->usual[i] = (float)(sw_usual_sea_temperature(latitude) - 1.5);
    cells->hemisphere[i] = (float)fmax(-1, fmin(1, latitude / 45));
    cells->exposure[i] = (float)((coast < 0 ? 0.55 : 1 - 0.17 * exp(-coast / 0.12)) *
                                 (0.93 - 0.16 * cos(latitude * M_PI / 60 + 5.6)));
    cells->day_cosine[i] = (float)cos(longitude * M_PI / 180);
    cells->day_sine[i] = (float)sin(longitude * M_PI / 180);
    for (unsigned driver = 0; driver < DRIVERS; driver++) {
        for (unsigned wave = 0; wave < WAVES; wave++) {
            const double heading =
                2.4 * wave + 2 * M_PI * sw_stream_uniform(sw_stream_of(synth->seed, 1000), driver);
            const double phase =
                0.12 * pow(2.0, wave) * (longitude * cos(heading) + 1.6 * latitude * sin(heading));
            cells->terms[driver][2 * wave][i] = (float)cos(phase);
            cells->terms[driver][2 * wave + 1][i] = (float)sin(phase);
        }
    }
}

/* Entry i is for s = 2 i / SHEAR_STEPS - 1, where s = Ri / (|Ri| + 0.02). */
static void tabulate_shear(strip *cells) {
    for (int land = 0; land < 2; land++) {
        for (int i = 0; i < SHEAR_STEPS + 2; i++) {
            const double squeezed = fmax(-0.98, fmin(0.75, 2.0 * i / SHEAR_STEPS - 1));
            const double zeta = 10 * 0.02 * squeezed / (1 - fabs(squeezed)), z0 = land ? 0.1 : 2e-4;
            const double upper = sw_synth_psi_momentum(10 * zeta) * (zeta > 0 ? 0.8 : 1);
            cells->shear[land][i] =
                (float)((log(100 / z0) - upper) / (log(10 / z0) - sw_synth_psi_momentum(zeta)));
        }
    }
}

static void drive(const sw_synth *synth, const strip *cells, int64_t instant, float drivers[DRIVERS][STRIP]) {
    static const double weights[WAVES] = {0.78, 0.52, 0.3, 0.17, 0.1, 0.06};
    for (unsigned driver = 0; driver < DRIVERS; driver++) {
        for (size_t i = 0; i < cells->count; i++)
            drivers[driver][i] = 0;
        for (unsigned term = 0; term < TERMS; term++) {
            const sw_stream stream = sw_stream_of(synth->seed, driver * TERMS + term);
            const float amplitude = (float)(weights[term / 2] * sw_stream_weather(stream, instant));
            for (size_t i = 0; i < cells->count; i++)
                drivers[driver][i] += amplitude * cells->terms[driver][term][i];
        }
    }
}

static float shear_at(const strip *cells, bool land, float richardson) {
    const float position = (richardson / (fabsf(richardson) + 0.02f) + 1) * SHEAR_STEPS / 2;
    const float *table = &cells->shear[land][(int)position];
    return table[0] + (position - (float)(int)position) * (table[1] - table[0]);
}

/* GRIB holds each field as a reference value, new at each step, plus a multiple of a power of two. */
static void quantise(int64_t instant, size_t count, float *const fields[SW_FIELD_COUNT]) {
    static const float quanta[SW_FIELD_COUNT] = {0x1p-11f, 0x1p-11f, 0x1p-11f, 0x1p-11f,
                                                 0x1p-11f, 0x1p-11f, 0x1p-11f, 0x1p-3f};
    for (unsigned field = 0; field < SW_FIELD_COUNT; field++) {
        const int64_t message = field == SW_SST ? sw_floor_divide(instant, SW_DAY) : instant;
        const float quantum = quanta[field];
        const float reference =
            quantum * (float)floor(64 * sw_stream_uniform(sw_stream_of(0, field), message)) / 64;
        for (size_t i = 0; i < count; i++)
            fields[field][i] = rintf(fields[field][i] / quantum) * quantum + reference;
    }
}

static void fill_step(const sw_synth *synth, const strip *cells, int64_t instant,
                      float *const fields[SW_FIELD_COUNT]) {
    float drivers[DRIVERS][STRIP];
    drive(synth, cells, instant, drivers);
    const int64_t midnight = sw_floor_divide(instant, SW_DAY) * SW_DAY; /* ERA5's sea changes once a day */
    const float winter = (float)sw_season(instant, 90, 10), air_season = (float)sw_season(instant, 90, 198);
    const float sea_season = (float)sw_season(midnight, 90, 228);
    const float day = (float)sw_daily_cycle(instant, 0, 14), dusk = (float)sw_daily_cycle(instant, 0, 20);
    for (size_t i = 0; i < cells->count; i++) {
        const bool land = cells->land[i];
        const float side = cells->hemisphere[i], strength = cells->exposure[i] * (1 + 0.17f * side * winter);
        const float east = strength * (2.9f + 5.9f * drivers[EAST][i]);
        const float north = strength * (1.4f * side + 5.5f * drivers[NORTH][i]);
        const float sea =
            SW_MAX(271.46f, cells->usual[i] + 6.5f * side * sea_season + 0.6f * cells->terms[AIR][2][i] +
                                0.1f * cells->terms[AIR][9][i]);
        const float air_mass =
            cells->usual[i] + 8.5f * side * air_season + 2.6f * drivers[AIR][i] + 0.17f * side * north;
        const float daily = day * cells->day_cosine[i] - dusk * cells->day_sine[i];
        const float air = land ? air_mass + 3 * daily : sea - 0.6f + 0.36f * (air_mass - sea) + 0.2f * daily;
        const float warmer = land ? -0.7f * daily : air - sea - 0.2f;
        const float shear = shear_at(cells, land, 0.35f * warmer / (east * east + north * north + 0.3f)) *
                            (1 + 0.012f * drivers[MOISTURE][i]);
        const float veer = 0.3f * side * (shear - 1);
        fields[SW_U10][i] = east;
        fields[SW_V10][i] = north;
        fields[SW_U100][i] = shear * (east + veer * north);
        fields[SW_V100][i] = shear * (north - veer * east);
        fields[SW_T2M][i] = air;
        fields[SW_D2M][i] = air - 0.3f - fabsf(3 + 1.3f * drivers[MOISTURE][i]);
        fields[SW_SST][i] = land ? NAN : sea;
        fields[SW_SP][i] = (land ? 100100.0f : 101300.0f) + 950 * drivers[PRESSURE][i];
    }
    quantise(instant, cells->count, fields);
}

void sw_grid_fill(const sw_synth *synth, const sw_grid_box *box, float *const fields[SW_FIELD_COUNT]) {
    strip *cells = sw_allocate(1, sizeof *cells);
    tabulate_shear(cells);
    const size_t area = box->count[1] * box->count[2];
    for (size_t first = 0; first < area; first += STRIP) {
        cells->count = SW_MIN(STRIP, area - first);
        for (size_t i = 0; i < cells->count; i++)
            place_cell(synth, box->start[1] + (first + i) / box->count[2],
                       box->start[2] + (first + i) % box->count[2], cells, i);
#pragma omp parallel for if (box->count[0] > 16)
        for (size_t time = 0; time < box->count[0]; time++) {
            float *step[SW_FIELD_COUNT];
            for (unsigned field = 0; field < SW_FIELD_COUNT; field++)
                step[field] = fields[field] + time * area + first;
            fill_step(synth, cells, synth->start + (int64_t)(box->start[0] + time) * synth->step, step);
        }
    }
    free(cells);
}
