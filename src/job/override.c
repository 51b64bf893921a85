/* Settings from the command line, applied to the tree before anything in it is checked. */
#include "job/node.h"

#include "base/buffer.h"
#include "base/words.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    sw_arena *arena;
    sw_node blank;    /* a null that comes from this setting */
    const char *path; /* what is left of the dotted key */
} descent;

static const char *peek_step(const descent *walk) {
    return sw_arena_format(walk->arena, "%.*s", (int)strcspn(walk->path, "."), walk->path);
}

static void advance(descent *walk, size_t length) {
    walk->path += length + (walk->path[length] == '.');
}

/* Gives the node its own items, and returns the one at `index`, which is new if that is the count. */
static sw_node *own_item(const descent *walk, sw_node *node, size_t index, const char *key) {
    sw_node *items = SW_NEW(walk->arena, sw_node, node->count + 1);
    if (node->count)
        memcpy(items, node->items, node->count * sizeof *items);
    node->items = items;
    if (index == node->count) {
        items[node->count] = walk->blank;
        items[node->count++].key = key;
    }
    return &items[index];
}

static sw_node *enter_map(descent *walk, sw_node *map) {
    const char *key = peek_step(walk);
    advance(walk, strlen(key));
    size_t index = 0;
    while (index < map->count && strcmp(map->items[index].key, key) != 0)
        index++;
    return own_item(walk, map, index, key);
}

static const char *name_of(const sw_node *item) {
    const sw_node *name = sw_node_get(item, "name");
    if (name)
        return name->text;
    return item->count == 0 && strcmp(item->key, "recipes") == 0 ? "default" : "";
}

/* The item whose name begins the path, or the count. A name may hold dots, so the longest wins. */
static size_t find_named(const char *path, const sw_node *items, size_t count) {
    size_t found = count, longest = 0;
    for (size_t i = 0; i < count; i++) {
        const char *name = name_of(&items[i]);
        const size_t length = strlen(name);
        if (length > longest && strncmp(path, name, length) == 0 && (path[length] == '.' || !path[length])) {
            found = i;
            longest = length;
        }
    }
    return found;
}

static bool is_index(const char *step) {
    return step[0] && step[strspn(step, "0123456789")] == '\0';
}

static sw_status enter_list(descent *walk, sw_node **node, sw_error *error) {
    sw_node *list = *node;
    const char *step = peek_step(walk);
    size_t index = find_named(walk->path, list->items, list->count);
    const size_t number = is_index(step) ? strtoul(step, NULL, 10) : SIZE_MAX;
    if (number < list->count || (index == list->count && number == list->count)) {
        index = number;
    } else if (index < list->count) {
        step = name_of(&list->items[index]);
    } else {
        sw_buffer names = {0};
        for (size_t i = 0; i < SW_MIN(list->count, 10); i++)
            if (name_of(&list->items[i])[0])
                sw_buffer_print(&names, "%s%.80s",
                                names.length ? ", " : ", or by name: ", name_of(&list->items[i]));
        return SW_REFUSE(&walk->blank, error,
                         "%s has no item '%.80s'. Choose one by its number, counting from 0 (%zu adds one)%s",
                         list->key, step, list->count, sw_buffer_finish(&names, walk->arena));
    }
    advance(walk, strlen(step));
    *node = own_item(walk, list, index, list->key);
    return SW_OK;
}

/* Writes out what a job may leave implied, so that the next step has something to enter: a lone item becomes
 * a list, and a bare name or path a mapping. */
static void unfold(const descent *walk, sw_node *node, bool in_list) {
    const char *step = peek_step(walk);
    const bool indexed = is_index(step) && strcmp(node->key, "fetch") != 0;
    const sw_node old = *node;
    if (old.kind != SW_NODE_LIST && !in_list && (indexed || find_named(walk->path, node, 1) == 0)) {
        *node = (sw_node){SW_NODE_LIST, old.key, "", NULL, 0, old.origin, old.line};
        *own_item(walk, node, 0, old.key) = old;
    } else if (old.kind == SW_NODE_NULL || old.kind == SW_NODE_SCALAR) {
        *node = (sw_node){SW_NODE_MAP, old.key, "", NULL, 0, old.origin, old.line};
        if (old.kind == SW_NODE_SCALAR && strcmp(old.key, "bootstrap") != 0) {
            sw_node *kept = own_item(walk, node, 0, NULL);
            *kept = old;
            kept->key = strcmp(old.key, "sources") == 0 ? "files" : "name";
        }
    }
}

sw_status sw_node_override(sw_node *root, const char *setting, sw_arena *arena, sw_error *error) {
    const size_t length = strcspn(setting, "=");
    const char *origin = sw_arena_format(arena, "--set %s", setting);
    char *path = sw_arena_format(arena, "%.*s", (int)length, setting);
    descent walk = {arena, {.text = "", .origin = origin}, path};
    if (length == 0 || !setting[length] || !setting[length + 1])
        return SW_REFUSE(&walk.blank, error,
                         "write KEY=VALUE, such as recipes.0.psi=dyer; KEY=null removes a key");
    if (path[0] == '.' || path[length - 1] == '.' || strstr(path, ".."))
        return SW_REFUSE(&walk.blank, error, "the key has an empty part");
    sw_node *node = root;
    bool in_list = false;
    for (size_t depth = 0; *walk.path; depth++) {
        if (depth == SW_MAX_NESTING)
            return SW_REFUSE(&walk.blank, error, "the key has more than the limit of %d parts",
                             SW_MAX_NESTING);
        unfold(&walk, node, in_list);
        in_list = node->kind == SW_NODE_LIST;
        if (in_list)
            SW_TRY(enter_list(&walk, &node, error));
        else
            node = enter_map(&walk, node);
    }
    return sw_node_parse(origin, false, setting + length + 1, arena, arena, node, error);
}
