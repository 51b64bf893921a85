#include "result/training_record.h"

#include "base/buffer.h"
#include "result/period.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SAME_SITE_DEGREES 0.02
enum { MARKED_BYTES = 1 << 14, MARK_TEXT = 24, MOST_SITES = 100000 };

/* Tells a file from others under any name: a hash of its size and of its start, middle and end. */
static const char *mark_of(const char *path, char text[MARK_TEXT]) {
    char bytes[MARKED_BYTES];
    struct stat facts = {0};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    const bool readable = descriptor >= 0 && fstat(descriptor, &facts) == 0;
    uint64_t hash = sw_hash(SW_HASH_START, &facts.st_size, sizeof facts.st_size);
    for (off_t part = 0; readable && part < 3; part++) {
        const ssize_t length =
            pread(descriptor, bytes, sizeof bytes, SW_MAX(facts.st_size - MARKED_BYTES, 0) * part / 2);
        hash = sw_hash(hash, bytes, (size_t)SW_MAX(length, 0));
    }
    if (descriptor >= 0)
        close(descriptor);
    snprintf(text, MARK_TEXT, "%016" PRIx64, hash);
    return text;
}

void sw_training_record_write(sw_nc *nc, int dimension, const sw_site_data *sites, size_t count) {
    static const sw_study_variable variables[] = {
        {"site_latitude", "latitude of the site", "degrees_north", NC_DOUBLE},
        {"site_longitude", "longitude of the site", "degrees_east", NC_DOUBLE},
        {"training_start", "first record of the fit", "seconds since 1970-01-01 00:00:00", NC_DOUBLE},
        {"training_end", "last record of the fit", "seconds since 1970-01-01 00:00:00", NC_DOUBLE}};
    sw_arena arena = {0};
    double *values = SW_NEW(&arena, double, SW_LENGTH(variables) * count);
    const char **marks = SW_NEW(&arena, const char *, count);
    for (size_t s = 0; s < count; s++) {
        const double own[] = {sites[s].latitude, sites[s].longitude, (double)sites[s].first,
                              (double)sites[s].last};
        for (size_t i = 0; i < SW_LENGTH(variables); i++)
            values[i * count + s] = own[i];
        sw_buffer list = {0};
        char text[MARK_TEXT];
        const bool as_before = s && sites[s].files == sites[s - 1].files;
        for (size_t file = 0; file < sites[s].file_count && !as_before; file++)
            sw_buffer_print(&list, "%s%s", file ? " " : "", mark_of(sites[s].files[file], text));
        marks[s] = as_before ? marks[s - 1] : sw_buffer_finish(&list, &arena);
    }
    for (size_t i = 0; i < SW_LENGTH(variables); i++)
        sw_study_put(nc, &variables[i], &(sw_study_shape){1, {dimension}, "site_name"}, values + i * count,
                     count);
    sw_nc_labels(nc, "training_files", dimension, marks, "hashes that tell the site's files from others");
    sw_arena_free(&arena);
}

/* NaN if the key is absent. */
static double instant_after(const char *text, const char *key) {
    const char *found = strstr(text, key);
    return found ? sw_stored_instant(found + strlen(key)) : NAN;
}

/* Format 1 has only the files' paths, and the job with its period. */
static bool matches_by_name(sw_dataset *calibration, const sw_site_data *site) {
    const char *period = strstr(sw_dataset_text(calibration, NULL, "job"), "\n  period: [");
    if (period && ((double)site->last < instant_after(period, "[\"") ||
                   (double)site->first >= instant_after(period, ", \"")))
        return false;
    sw_arena *arena = &calibration->arena;
    const char *inputs = sw_arena_format(arena, "\n%s", sw_dataset_text(calibration, NULL, "inputs"));
    for (size_t file = 0; file < site->file_count; file++) {
        const char *slash = strrchr(site->files[file], '/'), *name = slash ? slash + 1 : site->files[file];
        if (strstr(inputs, sw_arena_format(arena, "/%s\n", name)) ||
            strstr(inputs, sw_arena_format(arena, "\n%s\n", name)))
            return true;
    }
    return false;
}

static bool shares_a_file(const char *marks, const sw_site_data *site) {
    char text[MARK_TEXT];
    for (size_t file = 0; file < site->file_count; file++)
        if (strstr(marks, mark_of(site->files[file], text)))
            return true;
    return false;
}

const char *sw_training_record_match(sw_dataset *calibration, const sw_site_data *site) {
    const size_t count = SW_MIN(sw_dataset_length(calibration, "site"), MOST_SITES);
    const char *const *names = sw_study_labels(calibration, "site_name", count);
    if (sw_dataset_find(calibration, "training_files") < 0)
        return !count || !matches_by_name(calibration, site) ? NULL : count == 1 ? names[0] : "several sites";
    const char *const *marks = sw_dataset_labels(calibration, "training_files", count);
    const sw_values latitudes = sw_dataset_values(calibration, "site_latitude"),
                    longitudes = sw_dataset_values(calibration, "site_longitude"),
                    starts = sw_dataset_values(calibration, "training_start"),
                    ends = sw_dataset_values(calibration, "training_end");
    const bool real = !site->synthetic && sw_dataset_number(calibration, "synthetic") != 1;
    for (size_t s = 0; s < count; s++) {
        const double apart = hypot(sw_value_at(latitudes, s) - site->latitude,
                                   remainder(sw_value_at(longitudes, s) - site->longitude, 360));
        if (apart > SAME_SITE_DEGREES || (double)site->last < sw_value_at(starts, s) ||
            (double)site->first > sw_value_at(ends, s))
            continue;
        if ((real && !isnan(apart)) || shares_a_file(marks[s], site))
            return names[s];
    }
    return NULL;
}
