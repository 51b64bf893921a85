#include "result/cautions.h"

#include "base/escape.h"
#include "result/checks/checks.h"

#include <string.h>

static void add(sw_cautions *cautions, const char *word, const char *text, sw_arena *arena) {
    sw_buffer line = {0};
    sw_put_plain(&line, text);
    const sw_caution_line added = {word, sw_buffer_finish(&line, arena)};
    for (size_t i = 0; i < cautions->count; i++)
        if (strcmp(cautions->at[i].word, word) == 0 && strcmp(cautions->at[i].text, added.text) == 0)
            return;
    cautions->at = sw_arena_grow(arena, cautions->at, cautions->count, sizeof added);
    cautions->at[cautions->count++] = added;
}

/* Takes the lines that read "PREFIXword: text". */
static void add_lines(sw_cautions *cautions, const char *lines, const char *prefix, sw_arena *arena) {
    char *rest = NULL;
    for (char *line = strtok_r(sw_arena_text(arena, lines), "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest)) {
        if (strncmp(line, prefix, strlen(prefix)) != 0)
            continue;
        char *word = line + strlen(prefix),
             *end = word + strspn(word, "abcdefghijklmnopqrstuvwxyz_0123456789");
        if (end == word || strncmp(end, ": ", 2) != 0)
            continue;
        *end = '\0';
        add(cautions, word, end + 2, arena);
    }
}

static void add_checked(sw_cautions *cautions, sw_result *result, const sw_description *description,
                        size_t recipe) {
    sw_log found = {.silent = true};
    sw_check_result(result, description, recipe, &found);
    add_lines(cautions, sw_buffer_text(&found.lines), SW_CAUTION_PREFIX, result->arena);
    sw_log_free(&found);
}

static bool is_partial(sw_dataset *file) {
    const char *shard = sw_dataset_text(file, NULL, "shard");
    return *shard && strcmp(shard, "0/1") != 0;
}

/* A shard's values are those of some places and times only, so they wait for `merge`. */
static void add_from_values(sw_cautions *cautions, sw_dataset *file, const sw_description *description) {
    sw_result result;
    sw_error ignored; /* it stays in the file's own record of failure */
    if (is_partial(file) || sw_result_open(&result, file, &ignored) != SW_OK)
        return;
    result.read_once = sw_checks_are_pooled(&result);
    add_checked(cautions, &result, description, SW_EVERY);
}

static bool has_own_attribute(const char *word) {
    return strcmp(word, SW_CAUTION_SYNTHETIC) == 0 || strcmp(word, SW_CAUTION_SHARD) == 0 ||
           strcmp(word, SW_CAUTION_SKIPPED_FILES) == 0;
}

const char *sw_cautions_text(sw_cautions cautions, sw_arena *arena) {
    sw_buffer lines = {0};
    for (size_t i = 0; i < cautions.count; i++)
        if (!has_own_attribute(cautions.at[i].word))
            sw_buffer_print(&lines, "%s: %s\n", cautions.at[i].word, cautions.at[i].text);
    return sw_buffer_finish(&lines, arena);
}

void sw_cautions_store(sw_nc *nc, const sw_log *log) {
    sw_arena arena = {0};
    sw_cautions cautions = {0};
    add_lines(&cautions, sw_buffer_text(&log->lines), SW_CAUTION_PREFIX, &arena);
    sw_nc_text(nc, NC_GLOBAL, "cautions", sw_cautions_text(cautions, &arena));
    sw_arena_free(&arena);
}

void sw_cautions_store_result(sw_nc *nc, const sw_description *description, sw_log *log) {
    if (nc->status != NC_NOERR)
        return;
    sw_dataset file = {.id = nc->file, .path = nc->name, .kind = "result"};
    sw_cautions cautions = {0};
    add_lines(&cautions, sw_dataset_text(&file, NULL, "notes"), SW_CAUTION_PREFIX, &file.arena);
    add_from_values(&cautions, &file, description);
    sw_nc_keep(nc, file.failure.status == SW_OK ? NC_NOERR : NC_EHDFERR);
    sw_nc_text(nc, NC_GLOBAL, "cautions", sw_cautions_text(cautions, &file.arena));
    if (log && log->quiet)
        sw_cautions_show(cautions, log);
    sw_arena_free(&file.arena);
}

static void add_from_attributes(sw_cautions *cautions, sw_dataset *file) {
    sw_arena *arena = &file->arena;
    size_t skipped = 0;
    for (const char *letter = sw_dataset_text(file, NULL, "skipped_files"); *letter; letter++)
        skipped += *letter != '\n' && (letter[1] == '\n' || letter[1] == '\0');
    if (sw_dataset_number(file, "synthetic") == 1)
        add(cautions, SW_CAUTION_SYNTHETIC, "The data is synthetic: these figures describe no real place.",
            arena);
    if (is_partial(file))
        add(cautions, SW_CAUTION_SHARD,
            sw_arena_format(arena, "This is a partial result, shard %s: `shearwater merge` joins the shards.",
                            sw_dataset_text(file, NULL, "shard")),
            arena);
    if (skipped)
        add(cautions, SW_CAUTION_SKIPPED_FILES,
            sw_arena_format(arena, "The run skipped %zu bad file%s, listed in the attribute skipped_files.",
                            skipped, skipped == 1 ? "" : "s"),
            arena);
}

sw_cautions sw_cautions_of(sw_dataset *file) {
    sw_cautions cautions = {0};
    add_from_attributes(&cautions, file);
    if (nc_inq_attid(file->id, NC_GLOBAL, "cautions", NULL) == NC_NOERR)
        add_lines(&cautions, sw_dataset_text(file, NULL, "cautions"), "", &file->arena);
    else if (strcmp(file->kind, "result") == 0)
        add_from_values(&cautions, file, NULL);
    return cautions;
}

sw_cautions sw_cautions_for(sw_result *result, size_t recipe) {
    sw_cautions cautions = sw_cautions_of(result->file);
    if (recipe != SW_EVERY && result->basis == SW_NO_BASIS && !is_partial(result->file))
        add_checked(&cautions, result, NULL, recipe);
    return cautions;
}

void sw_cautions_show(sw_cautions cautions, sw_log *log) {
    for (size_t i = 0; i < cautions.count; i++)
        sw_caution(log, cautions.at[i].word, "%s", cautions.at[i].text);
}
