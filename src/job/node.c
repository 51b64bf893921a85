#include "job/node.h"

#include "base/buffer.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { MOST_MERGED_KEYS = 100, TEXT_BLOCK = 16 << 10 };

typedef struct {
    const char *name; /* first, for by_name() */
    sw_node node;
    size_t weight;
} anchor;

typedef struct {
    sw_node node;
    const char *anchor_name;
    size_t weight_before;
    sw_node key; /* of the value that comes next in a map */
    bool has_key;
} open_node;

typedef struct {
    sw_arena *arena, *tree;
    char *texts; /* the unused part of a block of them */
    size_t text_room;
    const char *origin;
    bool is_file;
    open_node open[SW_MAX_NESTING + 1];  /* the first is a list of the documents */
    sw_buffer items[SW_MAX_NESTING + 1]; /* of each open node */
    size_t depth;
    size_t weight; /* nodes so far, with aliases written out */
    void *anchors; /* for tsearch() */
} tree_builder;

void sw_node_locate(const sw_node *node, sw_error *error) {
    if (node->line)
        sw_error_prefix(error, "%s, line %zu", node->origin, node->line);
    else
        sw_error_prefix(error, "%.200s", node->origin);
}

const sw_node *sw_node_get(const sw_node *map, const char *key) {
    for (size_t i = 0; map && map->kind == SW_NODE_MAP && i < map->count; i++)
        if (strcmp(map->items[i].key, key) == 0)
            return map->items[i].kind == SW_NODE_NULL ? NULL : &map->items[i];
    return NULL;
}

static int by_name(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void keep(void *item) {
    (void)item;
}

size_t sw_repeated_name(const char *const *names, size_t count, size_t stride) {
    void *seen = NULL;
    size_t i = 0;
    for (; i < count; i++) {
        const void *name = (const char *)names + i * stride;
        const void *const *found = tsearch(name, &seen, by_name);
        if (found && *found != name)
            break;
    }
    tdestroy(seen, keep);
    return i;
}

static void remember(tree_builder *builder, const char *name, const sw_node *node, size_t weight) {
    if (!name)
        return;
    anchor *entry = SW_NEW(builder->tree, anchor, 1);
    *entry = (anchor){sw_arena_text(builder->tree, name), *node, weight};
    anchor **found = tsearch(entry, &builder->anchors, by_name);
    if (found)
        *found = entry;
}

static void append(sw_arena *arena, sw_node *parent, const sw_node *item) {
    parent->items = sw_arena_grow(arena, parent->items, parent->count, sizeof *item);
    parent->items[parent->count++] = *item;
}

/* The key of the value that comes next. */
static const char *next_key(const tree_builder *builder) {
    const open_node *parent = &builder->open[builder->depth];
    return parent->has_key ? parent->key.text : parent->node.key;
}

static sw_status add(tree_builder *builder, sw_node node, sw_error *error) {
    open_node *parent = &builder->open[builder->depth];
    if (parent->node.kind == SW_NODE_MAP && !parent->has_key) {
        if (node.kind != SW_NODE_SCALAR)
            return SW_REFUSE(&node, error, "a key must be a word or a number");
        parent->key = node;
        parent->has_key = true;
        return SW_OK;
    }
    if (builder->depth == 0 && node.kind == SW_NODE_NULL)
        return SW_OK;
    if (builder->depth == 0 && parent->node.count)
        return SW_REFUSE(&node, error, "a second YAML document begins here. Keep one job in each file.");
    node.key = next_key(builder);
    if (parent->has_key)
        node.line = parent->key.line;
    parent->has_key = false;
    sw_buffer_append(&builder->items[builder->depth], &node, sizeof node);
    parent->node.count++;
    return SW_OK;
}

static bool has_key(const sw_node *map, const char *key) {
    size_t i = 0;
    while (i < map->count && strcmp(map->items[i].key, key) != 0)
        i++;
    return i < map->count;
}

/* Replaces the key "<<" by the keys of the maps it names, where the map has none of its own. */
static sw_status merge(sw_arena *arena, sw_node *map, sw_error *error) {
    const sw_node *others = sw_node_get(map, "<<");
    if (!others)
        return SW_OK;
    sw_node merged = *map;
    merged.items = NULL;
    merged.count = 0;
    for (size_t i = 0; i < map->count; i++)
        if (&map->items[i] != others)
            append(arena, &merged, &map->items[i]);
    const bool several = others->kind == SW_NODE_LIST;
    for (size_t i = 0; i < (several ? others->count : 1); i++) {
        const sw_node *other = several ? &others->items[i] : others;
        if (other->kind != SW_NODE_MAP || merged.count + other->count > MOST_MERGED_KEYS)
            return SW_REFUSE(others, error, "<< takes mappings, with at most %d keys in all",
                             MOST_MERGED_KEYS);
        for (size_t j = 0; j < other->count; j++)
            if (!has_key(&merged, other->items[j].key))
                append(arena, &merged, &other->items[j]);
    }
    *map = merged;
    return SW_OK;
}

static sw_status begin(tree_builder *builder, sw_node node, const yaml_char_t *anchor_name, sw_error *error) {
    if (builder->depth == SW_MAX_NESTING)
        return SW_REFUSE(&node, error, "lists and mappings are nested deeper than the limit of %d",
                         SW_MAX_NESTING);
    const char *name = anchor_name ? sw_arena_text(builder->tree, (const char *)anchor_name) : NULL;
    builder->open[++builder->depth] =
        (open_node){.node = node, .anchor_name = name, .weight_before = builder->weight++};
    return SW_OK;
}

static sw_status end(tree_builder *builder, sw_error *error) {
    sw_buffer *items = &builder->items[builder->depth];
    open_node *closed = &builder->open[builder->depth--];
    sw_node *node = &closed->node;
    node->items = node->count ? sw_arena_copy(builder->tree, items->data, node->count, sizeof *node) : NULL;
    sw_buffer_free(items);
    if (node->kind == SW_NODE_MAP && node->count) {
        const size_t repeat = sw_repeated_name(&node->items->key, node->count, sizeof *node);
        if (repeat < node->count)
            return SW_REFUSE(&node->items[repeat], error, "the key '%.80s' is given twice. Keep one.",
                             node->items[repeat].key);
        SW_TRY(merge(builder->tree, node, error));
    }
    remember(builder, closed->anchor_name, node, builder->weight - closed->weight_before);
    return add(builder, *node, error);
}

/* Most texts are a few bytes, which an allocation each would multiply by five. */
static const char *keep_text(tree_builder *builder, const char *text) {
    const size_t size = strlen(text) + 1;
    if (size > TEXT_BLOCK / 16)
        return sw_arena_text(builder->arena, text);
    if (size > builder->text_room) {
        builder->texts = SW_NEW(builder->arena, char, TEXT_BLOCK);
        builder->text_room = TEXT_BLOCK;
    }
    const char *kept = memcpy(builder->texts, text, size);
    builder->texts += size;
    builder->text_room -= size;
    return kept;
}

static sw_status take_scalar(tree_builder *builder, sw_node node, const yaml_event_t *event,
                             sw_error *error) {
    static const char *const nulls[] = {"", "~", "null", "Null", "NULL"};
    const char *text = (const char *)event->data.scalar.value;
    if (event->data.scalar.length > SW_MAX_SCALAR)
        return SW_REFUSE(&node, error, "a value is longer than the limit of %d bytes", SW_MAX_SCALAR);
    if (strlen(text) != event->data.scalar.length)
        return SW_REFUSE(&node, error,
                         "a value holds a zero byte. Put text with a backslash in single quotes.");
    node.kind = SW_NODE_SCALAR;
    for (size_t i = 0; i < SW_LENGTH(nulls); i++)
        if (event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE && strcmp(text, nulls[i]) == 0)
            node.kind = SW_NODE_NULL;
    if (node.kind == SW_NODE_SCALAR)
        node.text = keep_text(builder, text);
    /* Long text counts for more, so that aliases of it cannot fill the memory. */
    const size_t weight = 1 + event->data.scalar.length / 256;
    builder->weight += weight;
    remember(builder, (const char *)event->data.scalar.anchor, &node, weight);
    return add(builder, node, error);
}

static sw_status take_alias(tree_builder *builder, const sw_node *place, const char *name, sw_error *error) {
    anchor *const *found = tfind(&name, &builder->anchors, by_name);
    if (!found)
        return SW_REFUSE(place, error,
                         "*%.80s names no earlier anchor. Put a pattern that begins with * in quotes.", name);
    builder->weight += (*found)->weight;
    return add(builder, (*found)->node, error);
}

static sw_status take_event(tree_builder *builder, const yaml_event_t *event, sw_error *error) {
    sw_node node = {.key = next_key(builder),
                    .text = "",
                    .origin = builder->origin,
                    .line = builder->is_file ? event->start_mark.line + 1 : 0};
    if (builder->weight > SW_MAX_NODES)
        return SW_REFUSE(&node, error,
                         "the job has more than the limit of %d values, counting what aliases repeat",
                         SW_MAX_NODES);
    switch (event->type) {
    case YAML_SCALAR_EVENT: return take_scalar(builder, node, event, error);
    case YAML_ALIAS_EVENT: return take_alias(builder, &node, (const char *)event->data.alias.anchor, error);
    case YAML_SEQUENCE_START_EVENT:
        node.kind = SW_NODE_LIST;
        return begin(builder, node, event->data.sequence_start.anchor, error);
    case YAML_MAPPING_START_EVENT:
        node.kind = SW_NODE_MAP;
        return begin(builder, node, event->data.mapping_start.anchor, error);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT: return end(builder, error);
    default: return SW_OK;
    }
}

static const char *syntax_remedy(const char *text, const char *line, const char *problem) {
    const size_t length = strcspn(line, "\n");
    if (memchr(line, '\t', strspn(line, " \t")))
        return "Indent with spaces, not tabs.";
    if (memmem(text, (size_t)(line - text) + length, "\xc2\xa0", 2))
        return "There are non-breaking spaces here or above: type ordinary ones.";
    if (line[0] == '`')
        return "Remove the ``` lines that were copied with the job.";
    if (strstr(problem, "escape") || strstr(problem, "hexdecimal"))
        return "Put text with a backslash in single quotes.";
    if (memchr(line, '*', length) || memchr(line, '?', length))
        return "Put file patterns in quotes.";
    return "Check the indentation, brackets and quotes here and on the line before.";
}

static sw_status refuse_syntax(const tree_builder *builder, const yaml_parser_t *parser, const char *text,
                               sw_error *error) {
    const bool by_offset = parser->error == YAML_READER_ERROR;
    size_t line = 0;
    const char *start = text;
    for (const char *at = text;
         *at && (by_offset ? at < text + parser->problem_offset : line < parser->problem_mark.line); at++)
        if (*at == '\n') {
            line++;
            start = at + 1;
        }
    const char *problem = parser->problem ? parser->problem : "out of memory";
    const char *context = "";
    if (builder->is_file && parser->context && parser->context_mark.line != line)
        context = sw_arena_format(builder->arena, " (%s from line %zu)", parser->context,
                                  parser->context_mark.line + 1);
    const sw_node place = {.origin = builder->origin, .line = builder->is_file ? line + 1 : 0};
    return SW_REFUSE(&place, error, "not valid YAML: %s%s. %s", problem, context,
                     syntax_remedy(text, start, problem));
}

sw_status sw_node_parse(const char *origin, bool is_file, const char *text, sw_arena *arena, sw_arena *tree,
                        sw_node *root, sw_error *error) {
    tree_builder builder = {.arena = arena, .tree = tree, .origin = origin, .is_file = is_file};
    builder.open[0].node = (sw_node){.kind = SW_NODE_LIST, .key = root->key ? root->key : "the job"};
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser))
        return SW_FAIL(error, SW_FAILED, "out of memory reading %s", origin);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
    sw_status status = SW_OK;
    for (bool more = true; more && status == SW_OK;) {
        yaml_event_t event;
        if (!yaml_parser_parse(&parser, &event)) {
            status = refuse_syntax(&builder, &parser, text, error);
            break;
        }
        more = event.type != YAML_STREAM_END_EVENT;
        status = take_event(&builder, &event, error);
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&parser);
    tdestroy(builder.anchors, keep);
    const sw_node *documents = &builder.open[0].node;
    *root = documents->count ? *(const sw_node *)builder.items[0].data
                             : (sw_node){.key = documents->key, .text = "", .origin = origin};
    for (size_t depth = 0; depth <= SW_MAX_NESTING; depth++)
        sw_buffer_free(&builder.items[depth]);
    return status;
}
