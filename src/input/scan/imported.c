#include "input/scan/imported.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const char unused_prefix[] = "column_";

/* A line for each level, with tabs between its names. The first release wrote only the headings. */
static char *columns_of(sw_file *file, const sw_file_array *item) {
    const char *names = sw_attribute_text(file, item, "imported_names");
    if (*names)
        return sw_arena_text(&file->arena, names);
    if (strncmp(item->name, unused_prefix, strlen(unused_prefix)) == 0)
        return sw_arena_text(&file->arena, sw_attribute_text(file, item, "long_name"));
    char *headings = sw_arena_text(&file->arena, sw_attribute_text(file, item, "imported_from"));
    for (char *gap = strstr(headings, "; "); gap; gap = strstr(gap, "; ")) {
        memmove(gap, gap + 1, strlen(gap));
        *gap = '\n';
    }
    return headings;
}

void sw_imported_names_read(sw_file *file, const sw_file_array *item, sw_variable *variable) {
    char *rest = columns_of(file, item);
    size_t lines = 1;
    for (const char *at = rest; *at; at++)
        lines += *at == '\n';
    /* Another program may have cut levels out since. */
    for (size_t line = 0; rest && *rest && lines == variable->array.shape[variable->array.level]; line++) {
        const char *columns = strsep(&rest, "\n");
        for (size_t i = 0; i < variable->level_count; i++)
            if (variable->levels[i].index == line)
                variable->levels[i].columns = columns;
    }
}

/* `import` writes _ for what cannot be in a variable's name. Returns how many bytes match. */
static size_t match_unused(const char *variable, const char *name, size_t length) {
    size_t same = 0;
    while (same < length && variable[same] == (isalnum((unsigned char)name[same]) ? name[same] : '_'))
        same++;
    return same;
}

bool sw_is_unused_column(const char *variable, const char *name, bool whole) {
    const size_t prefix = strlen(unused_prefix), length = strlen(name);
    return strncmp(variable, unused_prefix, prefix) == 0 &&
           match_unused(variable + prefix, name, length) == length && (!whole || !variable[prefix + length]);
}

bool sw_columns_include(const char *columns, const char *name) {
    const size_t prefix = strlen(unused_prefix), wanted = strlen(name);
    while (columns && *columns) {
        const size_t length = strcspn(columns, "\t\n");
        if ((length == wanted && strncasecmp(columns, name, length) == 0) ||
            (prefix + length == wanted && strncmp(name, unused_prefix, prefix) == 0 &&
             match_unused(name + prefix, columns, length) == length))
            return true;
        columns += length + (columns[length] != '\0');
    }
    return false;
}

bool sw_imported_as(sw_file *file, const sw_file_array *item, const char *name) {
    return sw_columns_include(columns_of(file, item), name) && !sw_file_find(file, name);
}
