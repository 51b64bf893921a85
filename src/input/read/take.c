/* Handing out a channel's values, with its stand-ins, flags, turning and land applied. */
#include "input/read/transpose.h"
#include "physics/kernel.h"

/* A mast's rows are already a series. */
static void take_series(const sw_take_request *wanted, float *values) {
    memcpy(values, (const float *)wanted->loaded->rows.data + wanted->time, wanted->times * sizeof(float));
}

static void mark_unreadable(const sw_take_request *wanted, float *values) {
    const sw_time_span *span = sw_first_span(&wanted->loaded->plan, wanted->time);
    for (size_t time = 0; time < wanted->times; time++) {
        span += wanted->time + time == span->time + span->count;
        const sw_place_run *run = span->direct ? sw_first_run(span->lookup, wanted->place) : NULL;
        for (size_t place = 0; run && place < wanted->places; place++) {
            run += wanted->place + place == run->place + run->count;
            if (span->chunks[run->chunk]->unreadable)
                values[place * SW_BLOCK + time] = sw_gap_value(SW_GAP_UNREADABLE);
        }
    }
}

static void take_array(const sw_reader *reader, size_t channel, sw_array_role role, sw_take_request wanted,
                       float *values) {
    wanted.loaded = &reader->arrays[channel * SW_ROLES + role];
    static sw_transposing_taker *const takers[] = {SW_EACH_ISA(, take_transposed)};
    (wanted.loaded->plan.places == 1 ? take_series : takers[reader->isa])(&wanted, values);
    if (reader->skipped.length > 0)
        mark_unreadable(&wanted, values);
}

SW_INLINE bool is_gap(float value, sw_gap gap) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits == SW_GAP_BITS(gap);
}

/* Applies the stand-ins or the flags. */
static void overlay(const sw_reader *reader, size_t channel, sw_array_role role, sw_take_request wanted,
                    float *values) {
    _Alignas(64) float other[SW_TAKE_PLACES * SW_BLOCK];
    take_array(reader, channel, role, wanted, other);
    for (size_t place = 0; place < wanted.places; place++)
        for (size_t i = place * SW_BLOCK; i < place * SW_BLOCK + wanted.times; i++) {
            const float value = values[i], over = other[i];
            if (role == SW_ROLE_STAND_INS)
                values[i] = is_gap(value, SW_GAP_MISSING) && !is_gap(over, SW_GAP_UNMATCHED) ? over : value;
            else if (!isnan(value) && (over == 1 || is_gap(over, SW_GAP_UNREADABLE)))
                values[i] = sw_gap_value(over == 1 ? SW_GAP_FLAGGED : SW_GAP_UNREADABLE);
        }
}

static void take_channel(const sw_reader *reader, size_t channel, sw_take_request wanted, float *values) {
    const sw_series *series = &reader->source->files->catalogue.series[channel];
    take_array(reader, channel, SW_ROLE_VALUES, wanted, values);
    if (series->has_versions)
        overlay(reader, channel, SW_ROLE_STAND_INS, wanted, values);
    for (size_t i = 0; i < series->flag_count; i++)
        overlay(reader, channel, (sw_array_role)(SW_ROLE_FLAGS + i), wanted, values);
    const bool *excluded = series->excluded ? series->excluded + reader->window.time + wanted.time : NULL;
    for (size_t time = 0; excluded && time < wanted.times; time++)
        for (size_t i = time; excluded[time] && i < wanted.places * SW_BLOCK; i += SW_BLOCK)
            values[i] = isnan(values[i]) ? values[i] : sw_gap_value(SW_GAP_EXCLUDED);
}

/* The mean of the sensors that are out of the mast's shadow, or else of any that have a value; as
 * brightwind's selective_avg. `wanted` is one place. */
static void take_booms(const sw_reader *reader, const sw_series *series, sw_take_request wanted,
                       float *values) {
    _Alignas(64) float directions[SW_BLOCK], own[SW_BLOCK];
    float sums[2][SW_BLOCK] = {{0}}, counts[2][SW_BLOCK] = {{0}}; /* [is shaded] */
    take_channel(reader, series->vane, wanted, directions);
    for (size_t k = 0; k < series->sensor_count; k++) {
        const size_t sensor = series->first_sensor + k;
        const float boom = (float)reader->source->files->catalogue.series[sensor].fields->variable->boom;
        take_channel(reader, sensor, wanted, own);
        for (size_t i = 0; i < wanted.times; i++) {
            const bool shaded = fabsf(fabsf(directions[i] - boom) - 180) <= SW_SHADOW_REACH;
            sums[shaded][i] += isnan(own[i]) ? 0 : own[i];
            counts[shaded][i] += isnan(own[i]) ? 0 : 1;
            /* Should none have a value, this keeps the most telling reason. */
            if (k == 0 || is_gap(values[i], SW_GAP_UNMATCHED) || is_gap(own[i], SW_GAP_EXCLUDED))
                values[i] = own[i];
        }
    }
    for (size_t i = 0; i < wanted.times; i++) {
        const bool shaded = counts[0][i] == 0;
        values[i] = counts[shaded][i] > 0 ? sums[shaded][i] / counts[shaded][i] : values[i];
    }
}

/* East is x cos - y sin, and north is y cos + x sin. */
static void turn_to_north(const sw_reader *reader, size_t partner, sw_take_request wanted, float *values) {
    _Alignas(64) float other[SW_TAKE_PLACES * SW_BLOCK];
    take_channel(reader, partner, wanted, other);
    const sw_source *source = reader->source;
    const float sign = sw_is_eastward(source->channels[partner].quantity) ? 1 : -1;
    for (size_t place = 0; place < wanted.places; place++) {
        const size_t at = sw_window_place(source, &reader->window, wanted.place + place);
        const float cosine = source->files->cosine[at], sine = sign * source->files->sine[at];
#pragma omp simd
        for (size_t i = place * SW_BLOCK; i < place * SW_BLOCK + wanted.times; i++) {
            const float own = values[i], across = other[i], turned = own * cosine + across * sine;
            values[i] = isnan(own) ? own : isnan(across) ? across : turned;
        }
    }
}

/* Under ice, some files have no sea temperature and others the ice's own, which is out of range. The water
 * there is at freezing; without a value the record would be lost, and the cell taken for land. */
static void fill_under_ice(const sw_reader *reader, size_t ice, sw_take_request wanted, float *values) {
    _Alignas(64) float cover[SW_TAKE_PLACES * SW_BLOCK];
    take_channel(reader, ice, wanted, cover);
    for (size_t place = 0; place < wanted.places; place++) {
#pragma omp simd
        for (size_t i = place * SW_BLOCK; i < place * SW_BLOCK + wanted.times; i++) {
            const float value = values[i];
            values[i] = ((isnan(value) != 0) & (cover[i] > SW_ICE_COVER)) ? SW_FREEZING_SEA : value;
        }
    }
}

void sw_reader_take(const sw_reader *reader, size_t channel, size_t place, size_t places, size_t time,
                    size_t times, float *values) {
    const sw_source *source = reader->source;
    const sw_take_request wanted = {NULL, place, places, time, times};
    if (places == 0 || times == 0)
        return;
    const sw_series *series = &source->files->catalogue.series[channel];
    for (size_t i = 0; series->by_boom && i < places; i++)
        take_booms(reader, series, (sw_take_request){NULL, place + i, 1, time, times}, values + i * SW_BLOCK);
    if (!series->by_boom)
        take_channel(reader, channel, wanted, values);
    const size_t partner = sw_partner_channel(source, channel);
    if (partner < source->files->catalogue.channel_count)
        (source->channels[channel].quantity == SW_SEA_TEMPERATURE ? fill_under_ice : turn_to_north)(
            reader, partner, wanted, values);
    if (source->channels[channel].quantity == SW_SEA_TEMPERATURE && source->files->land)
        for (size_t i = 0; i < places; i++)
            if (source->files->land[sw_window_place(source, &reader->window, place + i)])
                for (size_t k = 0; k < times; k++)
                    values[i * SW_BLOCK + k] = sw_gap_value(SW_GAP_MISSING);
}
