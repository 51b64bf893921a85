/* What synthetic masts and grids share. It is kept apart from src/physics on purpose: data made by the code
 * under test would hide that code's faults. */
#ifndef SW_SYNTH_WEATHER_H
#define SW_SYNTH_WEATHER_H

#include <stdint.h>

/* Independent streams of random numbers, each of which can be read at any position. */
typedef struct {
    uint64_t key;
} sw_stream;

sw_stream sw_stream_of(uint64_t seed, uint64_t number);
/* In [0, 1). */
double sw_stream_uniform(sw_stream stream, int64_t position);
/* Mean 0 and variance 1, bell-shaped, and within +-3.5. */
double sw_stream_normal(sw_stream stream, int64_t position);
/* Mean 0 and variance 1, smooth, and uncorrelated beyond twice `hours`. */
double sw_stream_smooth(sw_stream stream, int64_t instant, double hours);
/* The same with a weather-like spectrum: most variance over days, and a little within the hour. */
double sw_stream_weather(sw_stream stream, int64_t instant);

/* 1 at `peak_day` of the year, or half a year later south of the equator, and -1 opposite. */
double sw_season(int64_t instant, double latitude, double peak_day);
/* 1 at `peak_hour` of local mean solar time, and -1 opposite. */
double sw_daily_cycle(int64_t instant, double longitude, double peak_hour);
/* The annual mean at a latitude, K. */
double sw_usual_sea_temperature(double latitude);

/* Dyer (1974) when unstable; Holtslag and De Bruin (1988) when stable. */
double sw_synth_psi_momentum(double zeta);
double sw_synth_psi_heat(double zeta);

#endif
