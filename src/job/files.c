/* The paths and patterns of a job. */
#include "input/format/file.h"
#include "input/text/decode.h"
#include "job/sections.h"

#include <ctype.h>
#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    const char *path;
    bool exists;
    dev_t device;
    ino_t inode;
} found_file;

typedef struct {
    found_file *at;
    size_t count;
} found_files;

char *sw_file_stem(sw_arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    char *stem = sw_arena_format(arena, "%.*s", SW_MAX_NAME, slash && slash[1] ? slash + 1 : path);
    char *dot = strrchr(stem, '.');
    if (dot && dot != stem)
        *dot = '\0';
    for (char *at = stem; *at; at += sw_utf8_length(at))
        if (!sw_utf8_length(at) || (unsigned char)*at < ' ' || *at == 0x7f)
            *at = '_';
    return stem;
}

size_t sw_common_length(const char *a, const char *b) {
    size_t length = 0;
    while (a[length] && a[length] == b[length])
        length++;
    return length;
}

const char *sw_name_of_files(sw_arena *arena, const char *const *files, size_t count) {
    char *stem = sw_file_stem(arena, files[0]);
    size_t length = strlen(stem), folder = strlen(files[0]);
    if (count == 1)
        return stem;
    for (size_t i = 1; i < count; i++) {
        length = SW_MIN(length, sw_common_length(stem, sw_file_stem(arena, files[i])));
        folder = SW_MIN(folder, sw_common_length(files[0], files[i]));
    }
    const size_t shared = length;
    while (length > 0 && !isalpha((unsigned char)stem[length - 1]))
        length--;
    const size_t digits = strspn(stem + length, "0123456789");
    length += length + digits < shared ? digits : 0; /* as in fino1_2007 */
    if (length >= 3)
        return sw_arena_format(arena, "%.*s", (int)length, stem);
    while (folder > 0 && files[0][folder - 1] != '/')
        folder--;
    stem = sw_file_stem(arena, sw_arena_format(arena, "%.*s", (int)(folder ? folder - 1 : 0), files[0]));
    return isalnum((unsigned char)*stem) ? stem : "source";
}

static bool exists(const char *path) {
    struct stat facts;
    return lstat(path, &facts) == 0;
}

static bool is_pattern(const char *text) {
    return strpbrk(text, "*?[") != NULL;
}

/* netCDF-C would fetch these, also after a "[mode=...]" prefix. */
static bool is_url(const char *text) {
    return strstr(text, "://") || strncmp(text, "file:/", 6) == 0;
}

static int expand(sw_arena *arena, const char *folder, const char *pattern, glob_t *matches) {
    sw_buffer whole = {0};
    for (; *folder; folder++)
        sw_buffer_print(&whole, "%s%c", strchr("*?[]\\", *folder) ? "\\" : "", *folder);
    sw_buffer_print(&whole, "%s", pattern);
    *matches = (glob_t){0};
    return glob(sw_buffer_finish(&whole, arena), GLOB_NOSORT, NULL, matches);
}

static bool finds_any(sw_arena *arena, const char *folder, const char *text) {
    if (exists(sw_arena_format(arena, "%s%s", folder, text)))
        return true;
    glob_t matches;
    const bool found = expand(arena, folder, text, &matches) == 0;
    globfree(&matches);
    return found;
}

static bool is_working_directory(const char *folder) {
    struct stat there, here;
    return !folder[0] || (stat(folder, &there) == 0 && stat(".", &here) == 0 && there.st_dev == here.st_dev &&
                          there.st_ino == here.st_ino);
}

/* Splits a path into the folder it starts from and the rest. A path in a setting may also start from the
 * working directory, as a shell completes it. */
static sw_status anchor_path(sw_job_reader *reader, const sw_node *node, const char **folder,
                             const char **rest, sw_error *error) {
    sw_arena *arena = &reader->job->arena;
    SW_TRY(sw_read_text(node, rest, error));
    const char *text = *rest, *home = getenv("HOME");
    if (is_url(text))
        return SW_REFUSE(node, error, "%.300s is a URL, and a job reads local files only. Download it first.",
                         text);
    *folder = text[0] == '/' ? "" : reader->folder;
    if (strncmp(text, "~/", 2) == 0 && home) {
        *folder = sw_arena_format(arena, "%s/", home);
        *rest += 2;
    } else if (node->line == 0 && !reader->offline && !is_working_directory(*folder) &&
               finds_any(arena, "", text)) {
        if (finds_any(arena, *folder, text))
            return SW_REFUSE(node, error,
                             "%.300s is found both here and in the job's folder, %s. Give its full path.",
                             text, *folder);
        *folder = "";
    }
    return SW_OK;
}

sw_status sw_read_path(sw_job_reader *reader, const sw_node *node, const char **path, sw_error *error) {
    const char *folder = "", *rest = "";
    if (!node)
        return SW_OK;
    SW_TRY(anchor_path(reader, node, &folder, &rest, error));
    *path = sw_arena_format(&reader->job->arena, "%s%s", folder, rest);
    return SW_OK;
}

/* Returns false for a folder, which it leaves out. */
static bool add_file(sw_job_reader *reader, const char *path, found_files *files) {
    struct stat facts = {0};
    const bool found = !reader->offline && stat(path, &facts) == 0;
    if (found && S_ISDIR(facts.st_mode))
        return false;
    files->at = sw_arena_grow(&reader->job->arena, files->at, files->count, sizeof *files->at);
    files->at[files->count++] =
        (found_file){sw_arena_text(&reader->job->arena, path), found, facts.st_dev, facts.st_ino};
    reader->file_count++;
    return true;
}

static sw_status report_absent(const sw_job_reader *reader, const sw_node *node, const char *path,
                               const char *why, sw_error *error) {
    const char *text = node->text;
    const char *hint = strchr(text, '\\')  ? ". Write paths with /, not \\."
                       : strchr(text, '$') ? ". A job does not expand $VARIABLES; give the path with --set."
                       : strstr(text, "\xe2\x80\x9c") || strstr(text, "\xe2\x80\x98")
                           ? ". Use straight quotes, not typographic ones."
                       : node->line && text[0] != '/' ? ". Paths are relative to the job file."
                                                      : "";
    sw_error_set(error, SW_FAILED, "%.1000s: %s%s", path, why, hint);
    if (reader->job->path)
        sw_node_locate(node, error);
    return SW_FAILED;
}

static sw_status add_entry(sw_job_reader *reader, const sw_node *node, found_files *files, sw_error *error) {
    sw_arena *arena = &reader->job->arena;
    const char *folder = "", *rest = "";
    SW_TRY(anchor_path(reader, node, &folder, &rest, error));
    const char *path = sw_arena_format(arena, "%s%s", folder, rest);
    const bool present = reader->offline || exists(path);
    if (!present && !is_pattern(rest) && !reader->job->skip_bad_files)
        return report_absent(reader, node, path, strerror(errno), error);
    if (present || !is_pattern(rest)) {
        if (add_file(reader, path, files))
            return SW_OK;
        if (sw_folder_remark(path))
            return SW_REFUSE(node, error, "%.500s is %s.", path, sw_folder_remark(path));
        return SW_REFUSE(node, error, "%.500s is a folder. Name the files in it, such as \"%.500s%s*.nc\".",
                         path, node->text, path[strlen(path) - 1] == '/' ? "" : "/");
    }
    if (strstr(rest, "**"))
        return SW_REFUSE(node, error, "%.300s: ** does not search subfolders. Write */ for each level.",
                         rest);
    glob_t matches;
    const size_t before = files->count;
    if (expand(arena, folder, rest, &matches) == 0)
        for (size_t i = 0; i < matches.gl_pathc && reader->file_count <= SW_MAX_FILES; i++)
            add_file(reader, matches.gl_pathv[i], files);
    globfree(&matches);
    return files->count > before ? SW_OK
                                 : report_absent(reader, node, path, "no file matches this pattern", error);
}

static int by_path(const void *a, const void *b) {
    return strcmp(((const found_file *)a)->path, ((const found_file *)b)->path);
}

static int compare_identity(const found_file *a, const found_file *b) {
    if (a->exists != b->exists)
        return a->exists - b->exists;
    if (a->device != b->device)
        return a->device < b->device ? -1 : 1;
    if (a->inode != b->inode)
        return a->inode < b->inode ? -1 : 1;
    return a->inode ? 0 : by_path(a, b); /* some network file systems give no inode numbers */
}

static int by_identity(const void *a, const void *b) {
    const int order = compare_identity(a, b);
    return order ? order : by_path(a, b);
}

sw_status sw_read_files(sw_job_reader *reader, const sw_node *node, sw_source_spec *source, sw_error *error) {
    sw_items entries;
    found_files files = {0};
    SW_TRY(sw_read_items(node, SW_MAX_FILES, &entries, error));
    for (size_t i = 0; i < entries.count; i++) {
        SW_TRY(add_entry(reader, &entries.at[i], &files, error));
        if (reader->file_count > SW_MAX_FILES)
            return SW_REFUSE(node, error, "the job names more than the limit of %d files", SW_MAX_FILES);
    }
    if (!files.at)
        return SW_OK;
    qsort(files.at, files.count, sizeof *files.at, by_identity);
    size_t count = 1;
    for (size_t i = 1; i < files.count; i++)
        if (compare_identity(&files.at[i], &files.at[count - 1]) != 0)
            files.at[count++] = files.at[i];
    qsort(files.at, count, sizeof *files.at, by_path);
    const char **paths = SW_NEW(&reader->job->arena, const char *, count);
    for (size_t i = 0; i < count; i++)
        paths[i] = files.at[i].path;
    source->files = paths;
    source->file_count = count;
    return SW_OK;
}
