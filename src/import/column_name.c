/* How an option names one column. */
#include "base/words.h"
#include "import/import.h"

#include <string.h>
#include <strings.h>

static bool is_called(const sw_import_column *column, const char *name, size_t length) {
    return (strlen(column->heading) == length && strncasecmp(column->heading, name, length) == 0) ||
           (strlen(column->guess.name) == length && strncasecmp(column->guess.name, name, length) == 0);
}

/* How many of the section's columns before `end` go by this name. */
static size_t count_called(const sw_section *section, const sw_import_column *end, const char *name,
                           size_t length) {
    size_t count = 0;
    for (const sw_import_column *column = section->columns; column < end; column++)
        count += is_called(column, name, length);
    return count;
}

bool sw_column_is_named(const sw_section *section, const sw_import_column *column, const char *name) {
    const char *mark = strrchr(name, '#');
    double number = 0;
    return is_called(column, name, strlen(name)) ||
           (mark && sw_parse_number(mark + 1, &number) && is_called(column, name, (size_t)(mark - name)) &&
            (double)count_called(section, column + 1, name, (size_t)(mark - name)) == number);
}

const char *sw_column_option(sw_arena *arena, const sw_section *section, const sw_import_column *column,
                             const char *value) {
    const char *name = column->guess.name;
    const sw_import_column *end = section->columns + section->column_count;
    sw_buffer quoted = {0};
    sw_buffer_print(&quoted, "'");
    for (const char *at = name; *at; at++)
        sw_buffer_print(&quoted, *at == '\'' ? "'\\%c'" : "%c", *at);
    if (count_called(section, end, name, strlen(name)) > 1)
        sw_buffer_print(&quoted, "#%zu", count_called(section, column + 1, name, strlen(name)));
    sw_buffer_print(&quoted, "=%s'", value);
    return sw_buffer_finish(&quoted, arena);
}
