#include "cli/survey.h"

#include "input/read/reader.h"
#include "job/binding.h"

#include <math.h>

#define STAND_IN_HEIGHT 10.0

/* Scans again as if the job had given a height for the wind. False if no wind lacks one. */
static bool assume_height(sw_surveyed *found, sw_source_spec *spec, sw_arena *arena) {
    sw_variable_spec *entries = SW_NEW(arena, sw_variable_spec, found->catalogue.channel_count);
    for (size_t i = 0; i < found->catalogue.channel_count; i++) {
        const sw_channel *channel = &found->catalogue.channels[i];
        if (sw_is_wind(channel->quantity) && isnan(channel->height))
            entries[spec->variable_count++] = (sw_variable_spec){.quantity = channel->quantity,
                                                                 .name = channel->variable,
                                                                 .height = STAND_IN_HEIGHT,
                                                                 .lower_height = NAN};
    }
    spec->variables = entries;
    if (spec->variable_count == 0)
        return false;
    sw_buffer_free(&found->headers);
    sw_error error;
    for (size_t i = 0; i < spec->file_count; i++)
        sw_source_scan(spec, i, true, &found->headers, &error);
    return true;
}

static sw_status join(sw_surveyed *found, const sw_source_spec *spec, sw_arena *arena, sw_error *error) {
    return sw_source_join(spec, NAN, found->headers.data, found->headers.length, arena, &found->log,
                          &found->source, error);
}

/* A wrong unit shows only in the values, so the first of each channel are read. */
static void check_channels(sw_surveyed *found, sw_arena *arena) {
    const sw_source *source = &found->source;
    sw_reader *reader = sw_reader_new(source, false);
    for (size_t i = 0; i < source->channel_count; i++) {
        const sw_channel *channel = &source->channels[i];
        size_t own = sw_catalogue_find(&found->catalogue, channel->quantity, channel->height);
        if (own == found->catalogue.channel_count)
            own = sw_catalogue_find(&found->catalogue, channel->quantity, NAN);
        const sw_window window = {
            source->rows / 2, 1, source->columns / 2, 1, 0, SW_MIN(source->time_count, SW_BLOCK)};
        sw_error error;
        if (own < found->catalogue.channel_count && sw_reader_load(reader, &window, &i, 1, &error) != SW_OK)
            found->checks[own] =
                (sw_channel_check){sw_arena_text(arena, error.message), sw_reader_suggested_unit(reader)};
    }
    sw_reader_free(reader);
}

static sw_status examine(sw_surveyed *found, sw_arena *arena, sw_error *error) {
    sw_catalogue *catalogue = &found->catalogue;
    SW_TRY(sw_catalogue_build(&found->spec, found->headers.data, found->headers.length, arena, &found->log,
                              catalogue, error));
    found->checks = SW_NEW(arena, sw_channel_check, catalogue->channel_count);
    for (size_t i = 0; i < catalogue->channel_count; i++) {
        sw_timeline_build(&catalogue->series[i], NULL, SW_STAMP_MIDDLE, arena);
        found->checks[i].problem = catalogue->series[i].problem;
    }
    const sw_status status = join(found, &found->spec, arena, error);
    if (status != SW_OK) {
        sw_source_spec *assumed = sw_arena_copy(arena, &found->spec, 1, sizeof found->spec);
        found->wind_needs_height = status == SW_USAGE && assume_height(found, assumed, arena);
        SW_TRY(found->wind_needs_height ? join(found, assumed, arena, error) : status);
    }
    found->inventory = sw_source_inventory(&found->source, NAN);
    check_channels(found, arena);
    return SW_OK;
}

void sw_survey_make(const char *const *files, size_t file_count, sw_arena *arena, sw_survey *survey) {
    sw_survey_group(files, file_count, arena, survey);
    for (sw_surveyed *found = survey->sources; found < survey->sources + survey->source_count; found++) {
        sw_error error;
        found->log.silent = true;
        if (examine(found, arena, &error) != SW_OK)
            found->refusal = sw_arena_text(arena, error.message);
    }
}

void sw_survey_free(sw_survey *survey) {
    for (size_t i = 0; i < survey->source_count; i++) {
        sw_buffer_free(&survey->sources[i].headers);
        sw_log_free(&survey->sources[i].log);
    }
}

sw_readiness sw_survey_readiness(const sw_surveyed *source, sw_recipe *recipe) {
    sw_needs needs;
    sw_error error;
    if (sw_recipe_resolve(recipe, &source->inventory, &needs, &error) != SW_OK)
        return SW_LACKS_INPUTS;
    for (size_t i = 0; i < source->source.channel_count; i++) {
        const sw_channel *channel = &source->source.channels[i];
        if (needs.required.lower & SW_BIT(channel->quantity) && sw_quantities[channel->quantity].has_height &&
            isnan(channel->height))
            return SW_LACKS_HEIGHTS;
    }
    return source->wind_needs_height ? SW_LACKS_HEIGHTS : SW_HAS_INPUTS;
}
