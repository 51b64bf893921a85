#include "study/calibrate/training.h"

#include "job/levels.h"
#include "study/site_series.h"

#include <math.h>
#include <string.h>

enum { MOST_REFERENCE_RATIO = 3, ADVISED_DAYS = 60 };

static sw_training_site site_of(const sw_site_series *series) {
    return (sw_training_site){.count = series->count,
                              .times = series->times,
                              .step = series->source->step,
                              .reference_height = series->reference_height,
                              .solved = series->solved,
                              .used = series->used,
                              .reference_wind = series->reference_wind,
                              .inverse_length = series->inverse_length,
                              .predicted = series->predicted,
                              .observed = series->observed,
                              .density = series->density};
}

/* 0 at a height that is not above `floor`. */
static size_t pairs_at(const sw_site_set *loaded, size_t site, size_t height, double floor) {
    const sw_training_site records = site_of(&loaded->sites[site]);
    size_t pairs = 0;
    for (size_t i = 0; i < records.count && loaded->heights[height] > floor + SW_SAME_HEIGHT; i++)
        pairs += sw_training_has_pair(&records, height, i);
    return pairs;
}

static sw_status keep_measured_sites(sw_site_set *loaded, sw_log *log, sw_error *error) {
    size_t kept = 0;
    double days = 0;
    for (size_t s = 0; s < loaded->site_count; s++) {
        size_t most = 0;
        for (size_t h = 0; h < loaded->height_count; h++) {
            const size_t pairs = pairs_at(loaded, s, h, loaded->sites[s].reference_height);
            most = SW_MAX(most, pairs);
        }
        if (most >= SW_LEAST_PAIRS) {
            days += (double)most * (double)loaded->sites[s].source->step / SW_DAY;
            loaded->sites[kept++] = loaded->sites[s];
        } else if (loaded->site_count > 1) {
            sw_warn(log, "site '%s' is left out: it has %zu usable records with an upper wind, and needs %d",
                    loaded->sites[s].name, most, SW_LEAST_PAIRS);
        }
    }
    loaded->site_count = kept;
    if (kept == 0)
        return SW_FAIL(error, SW_FAILED,
                       "no site has %d usable records with a wind measured at a target height above its "
                       "reference height. Check `heights` and `select`; `shearwater inspect` lists the "
                       "measured levels.",
                       SW_LEAST_PAIRS);
    if (days < ADVISED_DAYS)
        sw_warn(log,
                "the fit rests on %.1f days of records. With under %d, it has seen little of the weather.",
                days, ADVISED_DAYS);
    return SW_OK;
}

static sw_status settle_reference(const sw_site_set *loaded, sw_log *log, double *height, sw_error *error) {
    const sw_site_series *lowest = loaded->sites, *highest = loaded->sites;
    for (size_t s = 1; s < loaded->site_count; s++) {
        const sw_site_series *site = &loaded->sites[s];
        lowest = site->reference_height < lowest->reference_height ? site : lowest;
        highest = site->reference_height > highest->reference_height ? site : highest;
    }
    *height = highest->reference_height;
    if (*height > MOST_REFERENCE_RATIO * lowest->reference_height)
        return SW_FAIL(
            error, SW_USAGE,
            "the reference height is %g m at '%s' and %g m at '%s', too unlike for one correction. "
            "Set `reference_height` to a level that both have, or fit them apart.",
            lowest->reference_height, lowest->name, *height, highest->name);
    if (*height > lowest->reference_height + SW_SAME_HEIGHT)
        sw_warn(log, "the reference height is %g m at '%s' and %g m at '%s'; the model's is the higher",
                lowest->reference_height, lowest->name, *height, highest->name);
    return SW_OK;
}

/* The correction is a function of one method's 10/L, so a default stability is fixed as it came out here. A
 * default humidity stays open, so that the model also serves sources without a hygrometer. */
static sw_status settle_base(const sw_site_set *loaded, const sw_recipe *asked, sw_recipe *base,
                             sw_error *error) {
    if (asked->anchor == SW_ANCHOR_NEAREST)
        return SW_FAIL(error, SW_USAGE,
                       "`anchor: nearest` repeats the measured wind, so there is no error to fit. Use "
                       "`reference` or `below`.");
    *base = *asked;
    base->stability = loaded->sites->recipe.stability;
    const sw_word *methods = sw_settings[sw_setting_named("stability")].words;
    for (size_t s = 1; s < loaded->site_count; s++)
        if (loaded->sites[s].recipe.stability != base->stability)
            return SW_FAIL(error, SW_USAGE,
                           "the default stability is `%s` at '%s' but `%s` at '%s', and a model corrects one "
                           "method. Give the recipe a `stability` that every site has the inputs for.",
                           methods[base->stability].name, loaded->sites->name,
                           methods[loaded->sites[s].recipe.stability].name, loaded->sites[s].name);
    return SW_OK;
}

static void move_height(const sw_site_set *loaded, size_t from, size_t to) {
    for (size_t s = 0; s < loaded->site_count; s++) {
        const sw_site_series *site = &loaded->sites[s];
        float *const arrays[] = {site->predicted, site->observed, site->density};
        for (size_t i = 0; i < SW_LENGTH(arrays); i++)
            memmove(arrays[i] + to * site->count, arrays[i] + from * site->count,
                    site->count * sizeof(float));
    }
}

static sw_status keep_measured_heights(const sw_site_set *loaded, sw_arena *arena, sw_log *log,
                                       sw_training *training, sw_error *error) {
    double *heights = SW_NEW(arena, double, loaded->height_count);
    for (size_t h = 0; h < loaded->height_count; h++) {
        size_t pairs = 0;
        for (size_t s = 0; s < loaded->site_count; s++)
            pairs += pairs_at(loaded, s, h, training->reference_height);
        if (pairs >= SW_LEAST_PAIRS) {
            move_height(loaded, h, training->height_count);
            heights[training->height_count++] = loaded->heights[h];
        } else {
            sw_note(log,
                    "%g m is left out: it is not above the reference height, or has under %d measured winds",
                    loaded->heights[h], SW_LEAST_PAIRS);
        }
    }
    training->heights = heights;
    if (training->height_count == 0)
        return SW_FAIL(error, SW_FAILED,
                       "no target height above the reference height of %g m has %d measured winds",
                       training->reference_height, SW_LEAST_PAIRS);
    return SW_OK;
}

static sw_site_data data_of(const sw_site_series *site) {
    const sw_source *source = site->source;
    return (sw_site_data){source->spec->files, source->spec->file_count, site->latitude,
                          site->longitude,     site->times[0],           site->times[site->count - 1],
                          source->synthetic};
}

sw_status sw_training_load(sw_job *job, double window, sw_arena *arena, sw_log *log, sw_training_set *set,
                           sw_error *error) {
    *set = (sw_training_set){0};
    sw_training *training = &set->training;
    sw_site_set loaded;
    SW_TRY(sw_sites_load(job, arena, log, &loaded, error));
    SW_TRY(keep_measured_sites(&loaded, log, error));
    SW_TRY(settle_reference(&loaded, log, &training->reference_height, error));
    SW_TRY(settle_base(&loaded, &job->recipes[job->classify_by].recipe, &training->base, error));
    SW_TRY(keep_measured_heights(&loaded, arena, log, training, error));
    sw_training_site *sites = SW_NEW(arena, sw_training_site, loaded.site_count);
    const char **names = SW_NEW(arena, const char *, loaded.site_count);
    sw_site_data *data = SW_NEW(arena, sw_site_data, loaded.site_count);
    for (size_t s = 0; s < loaded.site_count; s++) {
        sites[s] = site_of(&loaded.sites[s]);
        names[s] = loaded.sites[s].name;
        data[s] = data_of(&loaded.sites[s]);
        set->synthetic |= loaded.sites[s].source->synthetic;
        if (2 * (double)sites[s].step < window)
            training->window = window;
    }
    training->sites = sites;
    training->site_count = loaded.site_count;
    set->site_names = names;
    set->site_data = data;
    return SW_OK;
}
