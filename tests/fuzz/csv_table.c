/* Any bytes as a table: decoded, then read as a power curve, a cleaning log and a logger's file. */
#include "import/import.h"
#include "input/text/cleaning_log.h"
#include "input/text/decode.h"
#include "input/text/power_curve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static void insist(bool holds) {
    if (!holds)
        abort();
}

static void try_power_curve(const char *text) {
    sw_arena arena = {0};
    sw_power_curve curve;
    sw_error error;
    if (sw_power_curve_parse("curve", text, &arena, &curve, &error) == SW_OK) {
        insist(curve.count >= 2);
        for (size_t i = 0; i < curve.count; i++)
            insist(curve.powers[i] >= 0 && curve.powers[i] <= 1 &&
                   (i == 0 || curve.speeds[i] > curve.speeds[i - 1]));
    }
    sw_arena_free(&arena);
}

static void try_cleaning_log(const char *text) {
    sw_arena arena = {0};
    sw_exclusions list = {0};
    sw_error error;
    if (sw_cleaning_log_parse("log", text, &arena, &list, &error) == SW_OK)
        for (size_t i = 0; i < list.count; i++)
            insist(list.at[i].from <= list.at[i].to && (!list.at[i].name || list.at[i].name[0]));
    sw_arena_free(&arena);
}

static void try_import(const char *text) {
    const sw_import_options options = {.latitude = NAN, .longitude = NAN};
    sw_import import = {.options = &options};
    sw_error error;
    if (sw_import_add(&import, "table", text, &error) == SW_OK && sw_import_join(&import, &error) == SW_OK) {
        for (size_t i = 1; i < import.time_count; i++)
            insist(import.times[i] > import.times[i - 1]);
        for (size_t i = 0; i < import.section_count; i++)
            for (size_t j = 0; j < import.sections[i].column_count; j++)
                insist(import.sections[i].columns[j].values.length ==
                       import.sections[i].row_count * sizeof(float));
        sw_buffer guesses = {0};
        sw_import_describe(&import, &guesses);
        insist(!strchr(guesses.data, '\x1b'));
        sw_buffer_free(&guesses);
    }
    sw_import_free(&import);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    sw_buffer text = {0};
    sw_error error;
    sw_buffer_append(&text, bytes, length);
    if (sw_text_decode("table", &text, &error) == SW_OK) {
        insist(strlen(text.data) == text.length && !strchr(text.data, '\r'));
        try_power_curve(text.data);
        try_cleaning_log(text.data);
        try_import(text.data);
    }
    sw_buffer_free(&text);
    return 0;
}
