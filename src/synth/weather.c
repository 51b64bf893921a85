#include "synth/weather.h"

#include "base/calendar.h"
#include "base/random.h"

static uint64_t bits_at(sw_stream stream, int64_t position) {
    sw_random random = {stream.key + (uint64_t)position * UINT64_C(0x9e3779b97f4a7c15)};
    return sw_random_bits(&random);
}

sw_stream sw_stream_of(uint64_t seed, uint64_t number) {
    sw_random random = {seed};
    return (sw_stream){bits_at((sw_stream){sw_random_bits(&random)}, (int64_t)number)};
}

double sw_stream_uniform(sw_stream stream, int64_t position) {
    return (double)(bits_at(stream, position) >> 11) * 0x1p-53;
}

double sw_stream_normal(sw_stream stream, int64_t position) {
    const uint64_t bits = bits_at(stream, position);
    const uint64_t sum = (bits & 0xffff) + (bits >> 16 & 0xffff) + (bits >> 32 & 0xffff) + (bits >> 48);
    return ((double)sum / 65535 - 2) * sqrt(3.0);
}

double sw_stream_smooth(sw_stream stream, int64_t instant, double hours) {
    const double position = (double)instant / (3600 * hours) + (double)(stream.key & 0xff) / 256;
    const double knot = floor(position), part = position - knot;
    const double weight = part * part * (3 - 2 * part);
    const double blend = (1 - weight) * sw_stream_normal(stream, (int64_t)knot) +
                         weight * sw_stream_normal(stream, (int64_t)knot + 1);
    return blend / sqrt(1 - 2 * weight * (1 - weight));
}

double sw_stream_weather(sw_stream stream, int64_t instant) {
    static const double hours[] = {170, 47, 17, 4.3, 0.7}, weights[] = {0.45, 0.72, 0.49, 0.19, 0.06};
    double sum = 0;
    for (int i = 0; i < 5; i++)
        sum += weights[i] * sw_stream_smooth((sw_stream){bits_at(stream, i)}, instant, hours[i]);
    return sum;
}

double sw_season(int64_t instant, double latitude, double peak_day) {
    const double strength = fmax(-1, fmin(1, latitude / 45));
    return strength * cos(2 * M_PI * ((double)instant / SW_DAY - peak_day) / 365.2425);
}

double sw_daily_cycle(int64_t instant, double longitude, double peak_hour) {
    return cos(2 * M_PI * ((double)(instant % SW_DAY) / 3600 + longitude / 15 - peak_hour) / 24);
}

double sw_usual_sea_temperature(double latitude) {
    const double cosine = cos(latitude * M_PI / 180);
    return 277.5 + 22 * cosine * cosine;
}

static double stable_psi(double zeta) {
    return -(0.7 * zeta + 0.75 * ((zeta - 5 / 0.35) * exp(-0.35 * zeta) + 5 / 0.35));
}

double sw_synth_psi_momentum(double zeta) {
    if (zeta >= 0)
        return stable_psi(zeta);
    const double x = sqrt(sqrt(1 - 16 * zeta));
    return log((1 + x) * (1 + x) * (1 + x * x) / 8) - 2 * atan(x) + M_PI / 2;
}

double sw_synth_psi_heat(double zeta) {
    return zeta >= 0 ? stable_psi(zeta) : 2 * log((1 + sqrt(1 - 16 * zeta)) / 2);
}
