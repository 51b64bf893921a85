#include "output/netcdf_reader.h"

#include "base/text.h"
#include "output/netcdf_writer.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { LONGEST_TEXT = 1 << 26, MOST_DIMENSIONS = 8 };

void sw_stored_refuse(sw_stored *file, const char *format, ...) {
    if (file->failed)
        return;
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    sw_error_set(file->error, SW_FAILED, "%s is damaged: %s. Copy it again, or make it anew.", file->path,
                 cause);
    file->failed = true;
}

static char *printable(char *text, char allowed) {
    for (char *letter = text; *letter; letter++)
        if ((unsigned char)*letter < ' ' && *letter != allowed)
            *letter = '?';
    return text;
}

const char *sw_stored_text(sw_stored *file, const char *name) {
    nc_type type = NC_NAT;
    size_t length = 0;
    if (file->failed || nc_inq_att(file->id, NC_GLOBAL, name, &type, &length) != NC_NOERR)
        return NULL;
    char *text = NULL;
    if (type == NC_CHAR && length <= LONGEST_TEXT) {
        text = SW_NEW(&file->arena, char, length + 1);
        if (nc_get_att_text(file->id, NC_GLOBAL, name, text) == NC_NOERR)
            return printable(text, '\n');
    } else if (type == NC_STRING && length == 1 &&
               nc_get_att_string(file->id, NC_GLOBAL, name, &text) == NC_NOERR) {
        char *copy = sw_arena_text(&file->arena, text ? text : "");
        nc_free_string(1, &text);
        return printable(copy, '\n');
    }
    sw_stored_refuse(file, "its attribute %s is not text", name);
    return NULL;
}

/* 0 unless the global attribute is one number. */
static int whole_number(const sw_stored *file, const char *name) {
    size_t length = 0;
    int value = 0;
    const bool read = nc_inq_attlen(file->id, NC_GLOBAL, name, &length) == NC_NOERR && length == 1 &&
                      nc_get_att_int(file->id, NC_GLOBAL, name, &value) == NC_NOERR;
    return read ? value : 0;
}

bool sw_stored_is_synthetic(const sw_stored *file) {
    return whole_number(file, "synthetic") == 1;
}

static sw_status open_local(sw_stored *file) {
    /* netCDF takes some names for URLs, but never an absolute path. */
    char absolute[PATH_MAX];
    struct stat facts;
    if (!realpath(file->path, absolute) || stat(absolute, &facts) != 0)
        return SW_FAIL(file->error, SW_FAILED, "cannot read %s: %s", file->path, strerror(errno));
    if (!S_ISREG(facts.st_mode))
        return SW_FAIL(file->error, SW_FAILED, "cannot read %s: it is not a regular file", file->path);
    const int status = nc_open(absolute, NC_NOWRITE, &file->id);
    if (status == NC_NOERR)
        return SW_OK;
    file->id = -1;
    return SW_FAIL(file->error, SW_FAILED, "cannot read %s, which may be damaged or not netCDF: %s",
                   file->path, nc_strerror(status));
}

static sw_status check_origin(sw_stored *file, const char *kind, const char *command) {
    const char *found = sw_stored_text(file, "shearwater_kind");
    if (!found)
        return SW_FAIL(file->error, SW_FAILED, "%s is not a Shearwater %s; `shearwater %s` writes one",
                       file->path, kind, command);
    if (strcmp(found, kind) != 0)
        return SW_FAIL(file->error, SW_FAILED, "%s is a %.40s, not a %s; `shearwater %s` writes one",
                       file->path, found, kind, command);
    const int version = whole_number(file, "shearwater_format");
    if (version < 1) {
        sw_stored_refuse(file, "it has no valid shearwater_format");
        return SW_FAILED;
    }
    if (version > SW_FORMAT_VERSION)
        return SW_FAIL(file->error, SW_FAILED,
                       "%s has format %d, which is newer than this release reads (%d). Upgrade Shearwater.",
                       file->path, version, SW_FORMAT_VERSION);
    /* A classic file that was cut short would read as zeros. */
    int layout = 0;
    if (nc_inq_format(file->id, &layout) != NC_NOERR ||
        (layout != NC_FORMAT_NETCDF4 && layout != NC_FORMAT_NETCDF4_CLASSIC))
        return SW_FAIL(file->error, SW_FAILED, "%s is not netCDF-4. Convert it with `nccopy -k nc4`.",
                       file->path);
    return SW_OK;
}

sw_stored sw_stored_open(const char *path, const char *kind, const char *command, sw_error *error) {
    sw_stored file = {.id = -1, .path = path, .error = error};
    if (open_local(&file) != SW_OK || check_origin(&file, kind, command) != SW_OK)
        file.failed = true;
    return file;
}

sw_status sw_stored_close(sw_stored *file) {
    if (file->id >= 0)
        nc_close(file->id);
    file->id = -1;
    sw_arena_free(&file->arena);
    return file->failed ? SW_FAILED : SW_OK;
}

size_t sw_stored_length(sw_stored *file, const char *dimension, size_t least, size_t most) {
    int id = -1;
    size_t length = 0;
    if (file->failed || nc_inq_dimid(file->id, dimension, &id) != NC_NOERR ||
        nc_inq_dimlen(file->id, id, &length) != NC_NOERR)
        sw_stored_refuse(file, "it has no dimension %s", dimension);
    else if (length < least || length > most)
        sw_stored_refuse(file, "its dimension %s has length %zu, not %zu to %zu", dimension, length, least,
                         most);
    return file->failed ? least : length;
}

/* The variable's id, or -1 after a fault. */
static int find(sw_stored *file, const char *name, const char *dimensions, size_t count) {
    int variable = -1, rank = 0, ids[MOST_DIMENSIONS];
    if (file->failed || nc_inq_varid(file->id, name, &variable) != NC_NOERR) {
        sw_stored_refuse(file, "it has no variable %s", name);
        return -1;
    }
    bool known = nc_inq_varndims(file->id, variable, &rank) == NC_NOERR && rank <= MOST_DIMENSIONS &&
                 nc_inq_vardimid(file->id, variable, ids) == NC_NOERR;
    char names[MOST_DIMENSIONS * (NC_MAX_NAME + 1)] = "";
    double values = 1;
    for (int i = 0; known && i < rank; i++) {
        char dimension[NC_MAX_NAME + 1] = "";
        size_t length = 0;
        known = nc_inq_dim(file->id, ids[i], dimension, &length) == NC_NOERR;
        sw_text_append(names, sizeof names, "%s%s", i ? " " : "", dimension);
        values *= (double)length;
    }
    if (known && strcmp(names, dimensions) == 0 && values == (double)count)
        return variable;
    sw_stored_refuse(file, "its variable %s does not have the dimensions (%s)", name, dimensions);
    return -1;
}

static bool was_read(sw_stored *file, const char *name, int status) {
    if (status != NC_NOERR)
        sw_stored_refuse(file, "its variable %s cannot be read (%s)", name, nc_strerror(status));
    return status == NC_NOERR;
}

const double *sw_stored_doubles(sw_stored *file, const char *name, const char *dimensions, size_t count) {
    double *values = SW_NEW(&file->arena, double, count);
    const int variable = find(file, name, dimensions, count);
    if (variable >= 0 && was_read(file, name, nc_get_var_double(file->id, variable, values)))
        for (size_t i = 0; i < count; i++)
            if (values[i] == NC_FILL_DOUBLE || values[i] == NC_FILL_INT)
                values[i] = NAN;
    return values;
}

const char *const *sw_stored_labels(sw_stored *file, const char *name, const char *dimension, size_t count) {
    const char **labels = SW_NEW(&file->arena, const char *, count);
    char **stored = SW_NEW(&file->arena, char *, count);
    const int variable = find(file, name, dimension, count);
    const bool read = variable >= 0 && was_read(file, name, nc_get_var_string(file->id, variable, stored));
    for (size_t i = 0; i < count; i++)
        labels[i] = read && stored[i] ? printable(sw_arena_text(&file->arena, stored[i]), 0) : "";
    if (read)
        nc_free_string(count, stored);
    return labels;
}
