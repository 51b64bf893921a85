#include "support/sources.h"

#include <glob.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void test_cdl(const char *path, const char *kind, const char *format, ...) {
    char text[16384];
    va_list arguments;
    va_start(arguments, format);
    CHECK(vsnprintf(text, sizeof text, format, arguments) < (int)sizeof text);
    va_end(arguments);
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    test_write("made.cdl", "netcdf made { %s }", text);
    RUN("ncgen -k %s -o '%s' made.cdl", kind, path);
}

void test_mast(const char *path, const char *dimensions, const char *variables, const char *data) {
    test_cdl(path, "nc4",
             "dimensions: time = 3; %s variables: int time(time); time:units = 'hours since 2020-01-01'; %s "
             "data: time = 0, 1, 2; %s",
             dimensions, variables, data);
}

sw_source_spec *test_spec(const char *patterns) {
    sw_source_spec *spec = SW_NEW(test_arena(), sw_source_spec, 1);
    *spec = (sw_source_spec){
        .name = "test", .latitude = NAN, .longitude = NAN, .depth = NAN, .time_tolerance = NAN};
    const char **files = NULL;
    char *rest = NULL;
    for (char *word = strtok_r(sw_arena_text(test_arena(), patterns), " ", &rest); word;
         word = strtok_r(NULL, " ", &rest)) {
        glob_t found = {0};
        glob(word, GLOB_NOCHECK, NULL, &found);
        for (size_t i = 0; i < found.gl_pathc; i++) {
            files = sw_arena_grow(test_arena(), files, spec->file_count, sizeof *files);
            files[spec->file_count++] = sw_arena_text(test_arena(), found.gl_pathv[i]);
        }
        globfree(&found);
    }
    spec->files = files;
    return spec;
}

sw_variable_spec *test_entry(sw_source_spec *spec, sw_quantity quantity, const char *name, double height) {
    sw_variable_spec *entries =
        sw_arena_grow(test_arena(), (void *)spec->variables, spec->variable_count, sizeof *entries);
    spec->variables = entries;
    entries[spec->variable_count] =
        (sw_variable_spec){.quantity = quantity, .name = name, .height = height, .lower_height = NAN};
    return &entries[spec->variable_count++];
}

const test_source *test_join(const sw_source_spec *spec, double reference_height, bool skip_bad) {
    test_source *opened = SW_NEW(test_arena(), test_source, 1);
    sw_buffer headers = {0};
    sw_log log = {.silent = true};
    sw_error error = {0};
    for (size_t file = spec->file_count; file-- > 0 && opened->status == SW_OK;)
        opened->status = sw_source_scan(spec, file, skip_bad, &headers, &error);
    if (opened->status == SW_OK)
        opened->status = sw_source_join(spec, reference_height, headers.data, headers.length, test_arena(),
                                        &log, &opened->source, &error);
    opened->message = sw_arena_text(test_arena(), opened->status == SW_OK ? "" : error.message);
    opened->log = sw_buffer_finish(&log.lines, test_arena());
    sw_buffer_free(&headers);
    return opened;
}

const test_source *test_open(const char *patterns) {
    return test_join(test_spec(patterns), NAN, false);
}

size_t test_channel(const test_source *opened, sw_quantity quantity, double height) {
    const sw_channel *channels = opened->source.channels;
    size_t i = 0;
    while (i < opened->source.channel_count &&
           !(channels[i].quantity == quantity &&
             (channels[i].height == height || (isnan(height) && isnan(channels[i].height)))))
        i++;
    return i;
}

const float *test_take(const sw_reader *reader, const sw_window *window, size_t channel, size_t places,
                       size_t times) {
    const size_t all = window->rows * window->columns;
    float *values = SW_NEW(test_arena(), float, all * window->times);
    for (size_t place = 0; place < all; place += places) {
        const size_t rows = SW_MIN(places, all - place);
        float *block =
            aligned_alloc(64, rows * SW_BLOCK * sizeof(float)); /* no larger, so that an overrun shows */
        for (size_t time = 0; time < window->times; time += times) {
            const size_t count = SW_MIN(times, window->times - time);
            sw_reader_take(reader, channel, place, rows, time, count, block);
            for (size_t i = 0; i < rows; i++)
                memcpy(values + (place + i) * window->times + time, block + i * SW_BLOCK,
                       count * sizeof(float));
        }
        free(block);
    }
    return values;
}

const float *test_load(const test_source *opened, sw_quantity quantity, double height, const char **message) {
    const sw_source *source = &opened->source;
    const size_t channel = test_channel(opened, quantity, height);
    *message =
        opened->status == SW_OK && channel == source->channel_count ? "no such channel" : opened->message;
    if (**message)
        return NULL;
    const sw_window window = {0, source->rows, 0, source->columns, 0, source->time_count};
    sw_reader *reader = sw_reader_new(source, false);
    sw_error error;
    const float *values = NULL;
    if (sw_reader_load(reader, &window, &channel, 1, &error) == SW_OK)
        values = test_take(reader, &window, channel, SW_TAKE_PLACES, SW_BLOCK);
    else
        *message = sw_arena_text(test_arena(), error.message);
    sw_reader_free(reader);
    return values;
}

const char *test_refusal(const test_source *opened, sw_quantity quantity, double height) {
    const char *message;
    test_load(opened, quantity, height, &message);
    return message;
}

bool test_series(const test_source *opened, sw_quantity quantity, double height, const char *expected,
                 const char *file, int line) {
    static const char *const gaps[] = {"missing",    "range", "flagged", "unmatched",
                                       "unreadable", "?",     "?",       "?"};
    const char *message;
    const float *values = test_load(opened, quantity, height, &message);
    if (!values)
        return test_check(false, file, line, "%s: %s", sw_quantities[quantity].name, message);
    const size_t count = opened->source.rows * opened->source.columns * opened->source.time_count;
    char *rest = NULL, *word = strtok_r(sw_arena_text(test_arena(), expected), " ", &rest);
    sw_buffer got = {0};
    bool same = true;
    for (size_t i = 0; i < count; i++, word = strtok_r(NULL, " ", &rest)) {
        char *end = NULL;
        const double number = word ? strtod(word, &end) : NAN;
        if (isnan(values[i])) {
            sw_buffer_print(&got, "%s ", gaps[sw_gap_of(values[i])]);
            same &= word && strcmp(word, gaps[sw_gap_of(values[i])]) == 0;
        } else {
            sw_buffer_print(&got, "%.8g ", (double)values[i]);
            same &= word && !*end && fabs(values[i] - number) <= 1e-6 * fabs(number) + 1e-9;
        }
    }
    return test_check(same && !word, file, line, "%s is %s, not %s", sw_quantities[quantity].name,
                      sw_buffer_finish(&got, test_arena()), expected);
}

const char *test_times(const test_source *opened) {
    if (opened->status != SW_OK)
        return opened->message;
    sw_buffer all = {0};
    char text[SW_INSTANT_TEXT];
    for (size_t i = 0; i < opened->source.time_count; i++)
        sw_buffer_print(&all, "%s%s", i ? " " : "",
                        sw_instant_text(opened->source.calendar, opened->source.times[i], text));
    return sw_buffer_finish(&all, test_arena());
}
