#include "job/values.h"

#include "base/buffer.h"
#include "base/words.h"
#include "input/text/stamp.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *name;
    double factor;
} unit;

static sw_status refuse_value(const sw_node *node, const char *wanted, sw_error *error) {
    static const char *const kinds[] = {
        [SW_NODE_NULL] = "empty", [SW_NODE_LIST] = "a list", [SW_NODE_MAP] = "a mapping"};
    if (node->kind == SW_NODE_SCALAR)
        return SW_REFUSE(node, error, "%.80s is '%.80s', but must be %s", node->key, node->text, wanted);
    return SW_REFUSE(node, error, "%.80s is %s, but must be %s", node->key, kinds[node->kind], wanted);
}

sw_items sw_items_of(const sw_node *node) {
    if (node && node->kind == SW_NODE_LIST)
        return (sw_items){node->items, node->count};
    return (sw_items){node, node != NULL};
}

sw_status sw_read_items(const sw_node *node, size_t most, sw_items *items, sw_error *error) {
    *items = sw_items_of(node);
    if (node && items->count == 0)
        return SW_REFUSE(node, error, "%s is an empty list", node->key);
    if (node && items->count > most)
        return SW_REFUSE(node, error, "%s has %zu items, and the limit is %zu", node->key, items->count,
                         most);
    return SW_OK;
}

sw_status sw_check_keys(const sw_node *node, const char *what, const char *const *keys, sw_error *error) {
    size_t count = 0;
    while (keys[count])
        count++;
    if (!node)
        return SW_OK;
    if (node->kind != SW_NODE_MAP)
        return SW_REFUSE(node, error,
                         "%s must be a mapping of keys such as `%s: ...`, with a space after each colon",
                         what, keys[0]);
    for (size_t i = 0; i < node->count; i++) {
        const sw_node *item = &node->items[i];
        size_t known = 0;
        while (known < count && strcmp(item->key, keys[known]) != 0)
            known++;
        if (known < count)
            continue;
        const char *hint = strchr(item->key, ':') ? " Put a space after the colon."
                           : strstr(item->key, "\xc2\xa0")
                               ? " It holds a non-breaking space: type an ordinary one."
                               : "";
        return SW_REFUSE(item, error, "%s has no key '%.80s'. The nearest is '%s'.%s", what, item->key,
                         sw_nearest_word(item->key, keys, count, sizeof *keys), hint);
    }
    return SW_OK;
}

sw_status sw_require_key(const sw_node *node, const char *what, const char *key, sw_error *error) {
    return sw_node_get(node, key) ? SW_OK : SW_REFUSE(node, error, "%s needs the key '%s'", what, key);
}

sw_status sw_read_text(const sw_node *node, const char **text, sw_error *error) {
    if (!node)
        return SW_OK;
    if (!node->text[0])
        return refuse_value(node, "some text", error);
    *text = node->text;
    return SW_OK;
}

sw_status sw_read_name(const sw_node *node, const char **name, sw_error *error) {
    for (size_t i = 0; node && node->text[i]; i++)
        if ((unsigned char)node->text[i] < ' ' || node->text[i] == 0x7f || i == SW_MAX_NAME)
            return SW_REFUSE(node, error,
                             "a name must be one line of at most %d bytes, with no control characters",
                             SW_MAX_NAME);
    return sw_read_text(node, name, error);
}

sw_status sw_read_word(const sw_node *node, const char *const *words, size_t count, size_t stride,
                       size_t *index, sw_error *error) {
    if (!node)
        return SW_OK;
    sw_buffer choices = {0};
    for (size_t i = 0; i < count; i++) {
        const char *word = *(const char *const *)((const char *)words + i * stride);
        if (strcasecmp(node->text, word) == 0) {
            *index = i;
            sw_buffer_free(&choices);
            return SW_OK;
        }
        sw_buffer_print(&choices, "%s%s", i == 0 ? "" : i + 1 < count ? ", " : " or ", word);
    }
    const sw_status status = refuse_value(node, sw_buffer_text(&choices), error);
    sw_buffer_free(&choices);
    return status;
}

sw_status sw_read_switch(const sw_node *node, bool *value, sw_error *error) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
    size_t index = *value;
    if (sw_read_word(node, words, SW_LENGTH(words), sizeof *words, &index, error) != SW_OK)
        return refuse_value(node, "true or false", error);
    *value = index % 2;
    return SW_OK;
}

static bool parse_number(const char *text, double *value) {
    const char *word = text + (text[0] == '-' || text[0] == '+');
    if (strcasecmp(word + (word[0] == '.'), "inf") != 0)
        return sw_parse_number(text, value);
    *value = text[0] == '-' ? -INFINITY : INFINITY;
    return true;
}

sw_status sw_read_number(const sw_node *node, double low, double high, double *value, sw_error *error) {
    if (!node || (parse_number(node->text, value) && *value >= low && *value <= high))
        return SW_OK;
    char wanted[160];
    const char *hint =
        strchr(node->text, ',') ? ". Write decimals with a point, and a list in [brackets]." : "";
    if (isinf(low))
        snprintf(wanted, sizeof wanted, "a number%s", hint);
    else if (isinf(high))
        snprintf(wanted, sizeof wanted, "a number, %.15g or more%s", low, hint);
    else
        snprintf(wanted, sizeof wanted, "a number from %.15g to %.15g%s", low, high, hint);
    return refuse_value(node, wanted, error);
}

sw_status sw_read_count(const sw_node *node, size_t low, size_t high, size_t *value, sw_error *error) {
    double number = (double)*value;
    if (sw_read_number(node, (double)low, (double)high, &number, error) != SW_OK || number != floor(number)) {
        char wanted[96];
        snprintf(wanted, sizeof wanted, "a whole number from %zu to %zu", low, high);
        return refuse_value(node, wanted, error);
    }
    *value = (size_t)number;
    return SW_OK;
}

sw_status sw_read_pair(const sw_node *node, const char *form, double low, double high, double pair[2],
                       sw_error *error) {
    if (!node)
        return SW_OK;
    if (node->kind != SW_NODE_LIST || node->count != 2)
        return SW_REFUSE(node, error, "%s takes two numbers: %s", node->key, form);
    SW_TRY(sw_read_number(&node->items[0], low, high, &pair[0], error));
    return sw_read_number(&node->items[1], low, high, &pair[1], error);
}

static bool parse_measure(const char *text, const unit *units, size_t count, double *value) {
    char number[64] = "";
    const size_t length = strspn(text, "0123456789+-.eE");
    if (length >= sizeof number || !sw_parse_number(memcpy(number, text, length), value))
        return false;
    const char *name = text + length + strspn(text + length, " ");
    for (size_t i = 0; i < count; i++) {
        if (strcasecmp(name, units[i].name) == 0) {
            *value *= units[i].factor;
            return true;
        }
    }
    return false;
}

sw_status sw_read_duration(const sw_node *node, double *seconds, sw_error *error) {
    static const unit units[] = {{"", 1},
                                 {"ms", 1e-3},
                                 {"s", 1},
                                 {"sec", 1},
                                 {"second", 1},
                                 {"seconds", 1},
                                 {"m", 60},
                                 {"min", 60},
                                 {"minute", 60},
                                 {"minutes", 60},
                                 {"h", 3600},
                                 {"hr", 3600},
                                 {"hour", 3600},
                                 {"hours", 3600},
                                 {"d", SW_DAY},
                                 {"day", SW_DAY},
                                 {"days", SW_DAY},
                                 {"week", 7 * SW_DAY},
                                 {"weeks", 7 * SW_DAY}};
    if (node && (!parse_measure(node->text, units, SW_LENGTH(units), seconds) || *seconds < 0 ||
                 *seconds > 366 * SW_DAY))
        return refuse_value(node, "seconds, or a time such as 10min, 2h or 3 days, up to 366 days", error);
    return SW_OK;
}

sw_status sw_read_bytes(const sw_node *node, size_t *bytes, sw_error *error) {
    /* K, M, G and T alone are binary, as in Slurm's --mem. */
    static const unit units[] = {{"", 1},         {"B", 1},        {"kB", 1e3},     {"MB", 1e6},
                                 {"GB", 1e9},     {"TB", 1e12},    {"KiB", 0x1p10}, {"MiB", 0x1p20},
                                 {"GiB", 0x1p30}, {"TiB", 0x1p40}, {"K", 0x1p10},   {"M", 0x1p20},
                                 {"G", 0x1p30},   {"T", 0x1p40}};
    double value = 0;
    if (!node)
        return SW_OK;
    if (!parse_measure(node->text, units, SW_LENGTH(units), &value) || value < 1e6 || value > 0x1p46)
        return refuse_value(node, "auto, or a size with its unit, such as 500MB or 2GiB, from 1MB to 64TiB",
                            error);
    *bytes = (size_t)value;
    return SW_OK;
}

sw_status sw_read_date(const sw_node *node, sw_date *date, sw_error *error) {
    if (!node)
        return SW_OK;
    char text[64];
    const size_t length = strlen(node->text);
    snprintf(text, sizeof text, "%s%s", node->text,
             length == 4                           ? "-01-01"
             : length == 7 && node->text[4] == '-' ? "-01"
                                                   : "");
    sw_written_time time;
    const bool parsed =
        length < sizeof text && sw_parse_written_time(text, SW_YEAR_FIRST, &time) && !time.needs_order;
    if (parsed)
        *date = sw_date_of(SW_GREGORIAN, time.clock - time.offset);
    if (!parsed || !sw_date_is_valid(SW_GREGORIAN, *date))
        return refuse_value(node, "a real date with the year first, such as 2004-06-01 or 2004-06-01T12:00",
                            error);
    return SW_OK;
}

sw_status sw_read_reference(const sw_node *node, const char *what, const char *const *names, size_t count,
                            size_t stride, size_t *index, sw_error *error) {
    const char *name = "";
    SW_TRY(sw_read_text(node, &name, error));
    for (*index = 0; *index < count; ++*index)
        if (strcmp(*(const char *const *)((const char *)names + *index * stride), name) == 0)
            return SW_OK;
    return SW_REFUSE(node, error, "%s is '%.200s', but no %s has that name. The nearest is '%s'.", node->key,
                     name, what, sw_nearest_word(name, names, count, stride));
}
