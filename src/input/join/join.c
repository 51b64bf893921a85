/* From the headers of all files to a source. */
#include "input/join/booms.h"
#include "input/join/exclusions.h"
#include "input/join/joined.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_INSTANTS = 500000000, GRID_ALLOWANCE = 32 << 20, SITE_ALLOWANCE = 256 << 20 };

static const char *list_skipped(const sw_catalogue *catalogue, sw_arena *arena) {
    sw_buffer lines = {0};
    for (size_t i = 0; i < catalogue->spec->file_count; i++)
        if (catalogue->headers[i].skipped)
            sw_buffer_print(&lines, "%s: %s\n", catalogue->spec->files[i], catalogue->headers[i].skipped);
    return sw_buffer_finish(&lines, arena);
}

/* Checkpoints hold this, so it must stay the same from one release to the next. It is a sum, so that the
 * order of the files does not matter. */
static uint64_t fingerprint(const sw_catalogue *catalogue, bool fractions) {
    uint64_t sum = 0;
    sw_buffer facts = {0};
    for (size_t i = 0; i < catalogue->spec->file_count; i++) {
        const char *path = catalogue->spec->files[i], *slash = strrchr(path, '/');
        const sw_header *header = &catalogue->headers[i];
        facts.length = 0;
        sw_buffer_print(&facts, "%s/%lld/%lld.%09lld/%d", slash ? slash + 1 : path,
                        (long long)header->identity.stamp.bytes, (long long)header->identity.stamp.seconds,
                        fractions ? (long long)header->identity.stamp.nanoseconds : 0,
                        header->skipped != NULL);
        sum += sw_hash(SW_HASH_START, facts.data, facts.length);
    }
    sw_buffer_free(&facts);
    return sum;
}

static bool gives_speed(const sw_catalogue *catalogue, const sw_channel *channel) {
    return sw_is_speed(channel->quantity) ||
           (sw_is_eastward(channel->quantity) &&
            sw_catalogue_find(catalogue, sw_other_component(channel->quantity), channel->height) <
                catalogue->channel_count);
}

static sw_status explain_no_wind(const sw_source *source, const sw_catalogue *catalogue, sw_error *error) {
    const sw_source_spec *spec = catalogue->spec;
    for (size_t i = 0; i < catalogue->channel_count; i++) {
        const sw_channel *channel = &catalogue->channels[i];
        const char *path = spec->files[catalogue->series[i].fields->header->file];
        if (sw_is_wind(channel->quantity) && catalogue->series[i].problem)
            return SW_FAIL(error, SW_FAILED, "%s", catalogue->series[i].problem);
        if (gives_speed(catalogue, channel))
            return SW_FAIL(error, SW_USAGE,
                           "%s: %s has no height. Give it in a job file, under the source's `variables`: %s: "
                           "[{name: %s, "
                           "height: METRES}]. `shearwater inspect --job` writes such a job",
                           path, channel->variable, sw_quantities[channel->quantity].name, channel->variable);
        if (sw_is_wind(channel->quantity))
            return SW_FAIL(error, SW_USAGE,
                           "%s: %s is one component of the wind, and no file has the %s at its height", path,
                           channel->variable, sw_quantities[sw_other_component(channel->quantity)].name);
    }
    if (*source->skipped_files)
        return SW_FAIL(error, SW_FAILED, "source %s has no wind, as these files were skipped:\n%s",
                       spec->name, source->skipped_files);
    sw_buffer found = {0};
    for (size_t i = 0; i < catalogue->channel_count; i++)
        if (i == 0 || catalogue->channels[i].quantity != catalogue->channels[i - 1].quantity)
            sw_buffer_print(&found, "%s%s", i ? ", " : ", only ",
                            sw_quantities[catalogue->channels[i].quantity].name);
    sw_error_set(error, SW_USAGE,
                 "%s%s: no record of wind_speed, or of eastward_wind and northward_wind, was found%s. Add "
                 "the files that "
                 "hold the wind, or name its variable under the source's `variables`",
                 spec->file_count ? spec->files[0] : spec->name,
                 spec->file_count > 1 ? " and the other files" : "", sw_buffer_text(&found));
    sw_buffer_free(&found);
    return SW_USAGE;
}

/* A speed comes before components at its height, as channels are sorted by quantity. */
static size_t find_wind(const sw_catalogue *catalogue, double wanted, bool neutral) {
    const sw_channel *best = NULL;
    wanted = isnan(wanted) ? 0 : wanted;
    for (size_t i = 0; i < catalogue->channel_count; i++) {
        const sw_channel *channel = &catalogue->channels[i];
        if (isnan(channel->height) || !gives_speed(catalogue, channel) ||
            neutral != ((SW_BIT(channel->quantity) & SW_NEUTRAL_WINDS) != 0))
            continue;
        const double nearer = best ? fabs(best->height - wanted) - fabs(channel->height - wanted) : 1;
        if (nearer > 0 || (best && nearer == 0 && channel->height < best->height))
            best = channel;
    }
    return best ? (size_t)(best - catalogue->channels) : catalogue->channel_count;
}

/* A neutral wind is the reference only where there is no real one, or where the job asks for it: by listing
 * it, or by a height that it is nearer. */
static size_t find_reference(const sw_catalogue *catalogue, double wanted) {
    const size_t real = find_wind(catalogue, wanted, false), neutral = find_wind(catalogue, wanted, true);
    if (real == catalogue->channel_count || neutral == catalogue->channel_count)
        return SW_MIN(real, neutral);
    const double from = isnan(wanted) ? 0 : wanted;
    const double nearer =
        fabs(catalogue->channels[real].height - from) - fabs(catalogue->channels[neutral].height - from);
    if (catalogue->series[neutral].listed)
        return isnan(wanted) || nearer >= 0 ? neutral : real;
    return !isnan(wanted) && nearer > 0 ? neutral : real;
}

static void note_neutral_wind(sw_source *source, sw_log *log) {
    const sw_channel *reference = &source->channels[source->files->reference];
    if (!(SW_BIT(reference->quantity) & SW_NEUTRAL_WINDS))
        return;
    source->neutral_height = reference->height;
    sw_note(log, "%s: the reference, %s, is a neutral wind; each recipe finds the real wind from it",
            source->spec->name, reference->variable);
}

/* A station's instants are its thermometer's, or else its wind's. */
static size_t find_station_reference(const sw_catalogue *catalogue) {
    for (size_t i = 0; i < catalogue->channel_count; i++)
        if (catalogue->channels[i].quantity == SW_AIR_TEMPERATURE ||
            catalogue->channels[i].quantity == SW_LAND_TEMPERATURE)
            return i;
    return find_reference(catalogue, NAN);
}

static void add_cut(sw_buffer *cuts, size_t at) {
    sw_buffer_append(cuts, &at, sizeof at);
}

static sw_cuts finish_cuts(sw_buffer *cuts, size_t length, sw_arena *arena) {
    add_cut(cuts, length);
    const size_t count = cuts->length / sizeof(size_t);
    const sw_cuts result = {sw_arena_copy(arena, cuts->data, count, sizeof(size_t)), count};
    sw_buffer_free(cuts);
    return result;
}

static void lay_out_times(sw_source *source, const sw_series *wind, sw_arena *arena) {
    int64_t *times = SW_RESERVE(arena, int64_t, wind->instant_count);
    sw_buffer cuts = {0};
    size_t count = 0, chunk_start = 0, length = 0, field = SIZE_MAX;
    for (const sw_segment *segment = wind->segments; segment < wind->segments + wind->segment_count;
         segment++) {
        const sw_array *array = &wind->fields[segment->field].variable->array;
        for (size_t i = 0; i < segment->count;) {
            const size_t index = sw_segment_index(segment, i);
            if (segment->field != field || index - chunk_start >= length) {
                add_cut(&cuts, count);
                field = segment->field;
                chunk_start = sw_chunk_first_record(array, index);
                length = sw_chunk_records(array, chunk_start);
            }
            const size_t in_chunk =
                             segment->backwards ? index - chunk_start + 1 : chunk_start + length - index,
                         end = SW_MIN(i + in_chunk, segment->count);
            for (int64_t step = segment->step, at = segment->first + step * (int64_t)i; i < end;
                 i++, at += step)
                times[count++] = at;
        }
    }
    source->times = times;
    source->time_count = count;
    source->step = wind->step;
    source->time_cuts = finish_cuts(&cuts, count, arena);
}

/* Where the chunk changes, along `count` places that lie `stride` apart. */
static sw_cuts cut_places(const sw_array *array, const uint32_t *cells, size_t count, size_t stride,
                          sw_arena *arena) {
    const size_t columns = array->shape[array->column];
    sw_buffer cuts = {0};
    add_cut(&cuts, 0);
    for (size_t i = 1; i < count && stride > 0; i++) {
        const size_t cell = cells[i * stride], before = cells[(i - 1) * stride];
        if (cell / columns / array->chunk[array->row] != before / columns / array->chunk[array->row] ||
            cell % columns / array->chunk[array->column] != before % columns / array->chunk[array->column])
            add_cut(&cuts, i);
    }
    return finish_cuts(&cuts, count, arena);
}

static void report_times(const sw_source *source, const sw_catalogue *catalogue, const sw_series *wind,
                         sw_log *log) {
    const sw_source_spec *spec = source->spec;
    const sw_series *repeating = wind;
    for (size_t i = 0; i < catalogue->channel_count && !repeating->repeated; i++)
        repeating = &catalogue->series[i];
    if (repeating->repeated)
        sw_warn(log,
                "%s: %zu records of %s repeat an instant, the first in %s. Each instant counts once: from "
                "the file that begins first, and its first record there; in GRIB, final data before ERA5T "
                "and the shortest forecast first",
                spec->name, repeating->repeated, repeating->fields->variable->array.name,
                spec->files[repeating->repeating_file]);
    const sw_gaps gaps = sw_timeline_gaps(wind);
    char length[SW_DURATION_TEXT], instant[SW_INSTANT_TEXT];
    if (gaps.count)
        sw_note(log, "%s: the wind's times have %zu gap%s; the longest is %s, after %s", spec->name,
                gaps.count, gaps.count > 1 ? "s" : "", sw_duration_text(gaps.longest, length),
                sw_instant_text(source->calendar, gaps.longest_from, instant));
    size_t undated = 0, file = 0;
    for (size_t i = wind->field_count; i-- > 0;)
        if (sw_field_axis(&wind->fields[i])->undated) {
            undated += sw_field_axis(&wind->fields[i])->undated;
            file = wind->fields[i].header->file;
        }
    if (undated)
        sw_warn(log, "%s: %zu records have no time and are not read, the first in %s", spec->name, undated,
                spec->files[file]);
}

/* Files with no wind of the reference's form and height add no instants, which is easy to miss. */
static void report_unused(const sw_source *source, const sw_catalogue *catalogue, sw_log *log) {
    const sw_source_spec *spec = source->spec;
    size_t unused = 0, first = 0;
    for (size_t file = 0; file < spec->file_count; file++) {
        const sw_header *header = &catalogue->headers[file];
        bool used = header->skipped || header->mask;
        for (size_t i = 0; i < header->axis_count; i++) {
            const int64_t slack = SW_MAX(header->axes[i].step, source->step);
            used |= header->axes[i].run_count > 0 &&
                    header->axes[i].latest + slack > source->times[0] - (slack == 0) &&
                    header->axes[i].earliest - slack < source->times[source->time_count - 1] + (slack == 0);
        }
        if (!used && unused++ == 0)
            first = file;
    }
    if (unused)
        sw_warn(log,
                "%s: files that hold nothing recognised in the period of the reference wind (%s): %zu; the "
                "first is %s",
                spec->name, catalogue->channels[source->files->reference].variable, unused,
                spec->files[first]);
    for (size_t i = 0; i < catalogue->channel_count; i++)
        if (catalogue->channels[i].quantity == SW_SEA_TEMPERATURE &&
            catalogue->series[i].fields->variable->stand_in)
            sw_warn(log, "%s: the surface temperature %s stands in for the sea's%s", spec->name,
                    catalogue->channels[i].variable,
                    source->files->land || spec->any_surface
                        ? ""
                        : ", even over land, as the files have no land mask");
}

sw_status sw_source_join(const sw_source_spec *spec, double reference_height, const void *headers,
                         size_t length, sw_arena *arena, sw_log *log, sw_source *source, sw_error *error) {
    struct sw_source_files *files = SW_NEW(arena, struct sw_source_files, 1);
    sw_catalogue *catalogue = &files->catalogue;
    SW_TRY(sw_catalogue_build(spec, headers, length, arena, log, catalogue, error));
    *source = (sw_source){.spec = spec,
                          .calendar = catalogue->calendar,
                          .channels = catalogue->channels,
                          .channel_count = catalogue->channel_count - catalogue->sensor_count,
                          .skipped_files = list_skipped(catalogue, arena),
                          .fingerprint = fingerprint(catalogue, false),
                          .format_1_fingerprint = fingerprint(catalogue, true),
                          .files = files};
    for (size_t i = 0; i < spec->file_count; i++)
        source->synthetic |= catalogue->headers[i].synthetic;
    files->reference =
        spec->is_station ? find_station_reference(catalogue) : find_reference(catalogue, reference_height);
    if (files->reference == catalogue->channel_count)
        return explain_no_wind(source, catalogue, error);
    sw_series *wind = &catalogue->series[files->reference];
    if (wind->problem)
        return SW_FAIL(error, SW_FAILED, "%s", wind->problem);
    note_neutral_wind(source, log);
    SW_TRY(sw_places_join(source, files, arena, log, error));

    sw_timeline_build(wind, NULL, spec->time_stamp, arena);
    if (wind->instant_count > MOST_INSTANTS)
        return SW_FAIL(error, SW_FAILED, "source %s has %zu instants, and the limit is %d", spec->name,
                       wind->instant_count, MOST_INSTANTS);
    for (size_t i = 0; i < catalogue->channel_count; i++)
        if (i != files->reference)
            sw_timeline_build(&catalogue->series[i], wind, spec->time_stamp, arena);
    lay_out_times(source, wind, arena);
    const sw_array *array = &wind->fields->variable->array;
    const uint32_t *cells = sw_field_cells(files, wind->fields);
    source->row_cuts = cut_places(array, cells, source->rows, source->columns, arena);
    source->column_cuts = cut_places(array, cells, source->columns, spec->point_count ? 0 : 1, arena);
    source->chunk_allowance =
        sw_field_places(wind->fields)->kind == SW_GRID ? GRID_ALLOWANCE : SITE_ALLOWANCE;
    sw_averaging_check(source, log);
    report_times(source, catalogue, wind, log);
    report_unused(source, catalogue, log);
    SW_TRY(sw_booms_settle(catalogue, log, error));
    return sw_exclusions_apply(source, catalogue, arena, log, error);
}
