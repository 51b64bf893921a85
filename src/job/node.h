/* A YAML document as a tree that remembers where each value was written. */
#ifndef SW_JOB_NODE_H
#define SW_JOB_NODE_H

#include "base/memory.h"

#include <stdbool.h>

enum { SW_MAX_JOB_BYTES = 64 << 20, SW_MAX_NESTING = 16, SW_MAX_NODES = 2000000, SW_MAX_SCALAR = 65536 };

typedef enum { SW_NODE_NULL, SW_NODE_SCALAR, SW_NODE_LIST, SW_NODE_MAP } sw_node_kind;

typedef struct sw_node {
    sw_node_kind kind;
    const char *key;       /* in a map its own, in a list the list's */
    const char *text;      /* "" unless a scalar */
    struct sw_node *items; /* aliases share these, so copy before changing them */
    size_t count;
    const char *origin; /* the file, or the setting */
    size_t line;        /* 0 for the command line */
} sw_node;

/* Parses one document of UTF-8 into `root`, which keeps any key it has. Aliases and merge keys (<<) are
 * resolved, and a repeated key is refused. The texts belong to `arena`, so that they can outlive the nodes,
 * which belong to `tree`. */
sw_status sw_node_parse(const char *origin, bool is_file, const char *text, sw_arena *arena, sw_arena *tree,
                        sw_node *root, sw_error *error);

/* Applies "KEY=VALUE" to the tree. */
sw_status sw_node_override(sw_node *root, const char *setting, sw_arena *arena, sw_error *error);

/* NULL where `map` is NULL, has no such key, or has it with no value. */
const sw_node *sw_node_get(const sw_node *map, const char *key);

/* Puts the node's place before the error's message. */
void sw_node_locate(const sw_node *node, sw_error *error);
#define SW_REFUSE(node, error, ...)                                                                          \
    (sw_error_set((error), SW_USAGE, __VA_ARGS__), sw_node_locate((node), (error)), SW_USAGE)

/* The index of a name that is the same as an earlier one, or `count`. The names lie `stride` bytes apart. */
size_t sw_repeated_name(const char *const *names, size_t count, size_t stride);

#endif
