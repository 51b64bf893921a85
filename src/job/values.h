/* Checked values from the nodes of a job. Each reader leaves its result as it is when `node` is NULL, and
 * fails with SW_USAGE and the node's line. */
#ifndef SW_JOB_VALUES_H
#define SW_JOB_VALUES_H

#include "base/calendar.h"
#include "job/node.h"

enum { SW_MAX_NAME = 200 };

typedef struct {
    const sw_node *at;
    size_t count;
} sw_items;

/* A list's items; anything else is a list of one, and NULL a list of none. */
sw_items sw_items_of(const sw_node *node);
/* The same, for a list that must hold from 1 to `most` items. */
sw_status sw_read_items(const sw_node *node, size_t most, sw_items *items, sw_error *error);

/* `keys` ends with NULL. `what` names the mapping in messages: "a source". */
sw_status sw_check_keys(const sw_node *node, const char *what, const char *const *keys, sw_error *error);
sw_status sw_require_key(const sw_node *node, const char *what, const char *key, sw_error *error);

sw_status sw_read_text(const sw_node *node, const char **text, sw_error *error);
/* Text that will label results: short, and with no control characters. */
sw_status sw_read_name(const sw_node *node, const char **name, sw_error *error);
/* One of `count` words that lie `stride` bytes apart, in any case. */
sw_status sw_read_word(const sw_node *node, const char *const *words, size_t count, size_t stride,
                       size_t *index, sw_error *error);
/* Finds the name that `node` holds among names that lie `stride` bytes apart. */
sw_status sw_read_reference(const sw_node *node, const char *what, const char *const *names, size_t count,
                            size_t stride, size_t *index, sw_error *error);
sw_status sw_read_switch(const sw_node *node, bool *value, sw_error *error);
/* In [low, high]. An infinite bound also admits .inf. */
sw_status sw_read_number(const sw_node *node, double low, double high, double *value, sw_error *error);
sw_status sw_read_count(const sw_node *node, size_t low, size_t high, size_t *value, sw_error *error);
/* A list of exactly two numbers. `form` shows them in messages: "[from, to]". */
sw_status sw_read_pair(const sw_node *node, const char *form, double low, double high, double pair[2],
                       sw_error *error);
/* Seconds, or a number with a unit: 10min, 2h, 7 days. */
sw_status sw_read_duration(const sw_node *node, double *seconds, sw_error *error);
/* A number with a unit: 2GiB, 500MB. */
sw_status sw_read_bytes(const sw_node *node, size_t *bytes, sw_error *error);
/* In UTC. A year or a month alone stands for its start. */
sw_status sw_read_date(const sw_node *node, sw_date *date, sw_error *error);

#endif
