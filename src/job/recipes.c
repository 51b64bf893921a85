/* The `recipes` of a job: sweeps expanded, and each recipe named. */
#include "job/sections.h"

#include <ctype.h>
#include <string.h>

enum { MOST_SETTINGS = 8 * sizeof(sw_setting_set), AXIS_COUNT = 5 };

typedef struct {
    size_t setting;
    const sw_node *node;
    const char **values; /* as sw_recipe_get() writes them */
    size_t count;
} chosen_key;

/* One item of `recipes`. */
typedef struct {
    const sw_node *node;
    const char *name; /* or NULL */
    chosen_key keys[MOST_SETTINGS];
    size_t key_count;
    sw_setting_set chosen;
} recipe_entry;

typedef struct {
    sw_job *job;
    const sw_node *named_at[SW_MAX_RECIPES]; /* the entry of each recipe that the user named */
    sw_buffer warnings;
} recipe_list;

/* The text that sw_recipe_set() takes. */
static sw_status value_text(sw_arena *arena, const sw_setting *setting, const sw_node *node,
                            const char **text, sw_error *error) {
    if (setting->kind == SW_SETTING_SWITCH) {
        bool on = false;
        SW_TRY(sw_read_switch(node, &on, error));
        *text = on ? "true" : "false";
    } else if (setting->kind == SW_SETTING_PAIR && node->kind == SW_NODE_LIST) {
        if (node->count != 1 && node->count != 2)
            return SW_REFUSE(node, error, "%s takes [low, high], or a list of such pairs to sweep",
                             setting->name);
        *text = sw_arena_format(arena, "%s%s%s", node->items[0].text, node->count == 2 ? "," : "",
                                node->count == 2 ? node->items[1].text : "");
    } else {
        SW_TRY(sw_read_text(node, text, error));
        char *lower = sw_arena_text(arena, *text);
        for (char *at = lower; *at; at++)
            *at = (char)tolower((unsigned char)*at);
        *text = lower;
    }
    return SW_OK;
}

static sw_status read_key(sw_arena *arena, const sw_node *node, chosen_key *key, sw_error *error) {
    *key = (chosen_key){.setting = sw_setting_named(node->key), .node = node};
    const sw_setting *setting = &sw_settings[key->setting];
    sw_items items;
    SW_TRY(sw_read_items(node, SW_MAX_RECIPES, &items, error));
    if (setting->kind == SW_SETTING_PAIR && items.at[0].kind != SW_NODE_LIST)
        items = (sw_items){node, 1};
    key->values = SW_NEW(arena, const char *, items.count);
    key->count = items.count;
    for (size_t i = 0; i < items.count; i++) {
        const char *text = "";
        char plain[SW_SETTING_TEXT];
        sw_recipe trial = sw_recipe_default();
        SW_TRY(value_text(arena, setting, &items.at[i], &text, error));
        if (sw_recipe_set(&trial, setting->name, text, error) != SW_OK) {
            sw_node_locate(&items.at[i], error);
            return SW_USAGE;
        }
        key->values[i] = sw_arena_text(arena, sw_recipe_get(&trial, key->setting, plain));
    }
    const size_t repeat = sw_repeated_name(key->values, key->count, sizeof *key->values);
    if (repeat < key->count)
        return SW_REFUSE(&items.at[repeat], error, "%s lists %s twice", setting->name, key->values[repeat]);
    return SW_OK;
}

/* Adds "charnock", "z0_0.001" or "no_waves" to a name. Parts are joined by '-', as words hold '_'. */
static void add_to_name(sw_buffer *name, size_t setting, const char *value) {
    const char *key = sw_settings[setting].name, *gap = name->length ? "-" : "";
    const char *last = strrchr(sw_buffer_text(name), '-');
    const size_t start = name->length;
    if (sw_settings[setting].kind == SW_SETTING_SWITCH)
        sw_buffer_print(name, "%s%s%s", gap, value[0] == 't' ? "" : "no_", key);
    else if (setting < AXIS_COUNT && strcmp(value, "given") != 0 && strcmp(value, "default") != 0)
        sw_buffer_print(name, "%s%s", gap, value);
    else if (strcmp(last ? last + 1 : sw_buffer_text(name), key) == 0)
        sw_buffer_print(name, "_%s", value);
    else
        sw_buffer_print(name, "%s%s_%s", gap, key, value);
    for (size_t i = start; i < name->length; i++)
        if (name->data[i] == ',')
            name->data[i] = '_';
}

static sw_status make_room(const sw_job *job, const sw_node *node, double count, sw_error *error) {
    if ((double)job->recipe_count + count > SW_MAX_RECIPES)
        return SW_REFUSE(
            node, error,
            "this makes %.15g recipes, and the limit is %d. Sweep fewer values, or split the job.",
            (double)job->recipe_count + count, SW_MAX_RECIPES);
    return SW_OK;
}

static void add_recipe(recipe_list *list, const recipe_entry *entry, sw_job_recipe recipe) {
    sw_job *job = list->job;
    list->named_at[job->recipe_count] = entry->name ? entry->node : NULL;
    job->recipes = sw_arena_grow(&job->arena, job->recipes, job->recipe_count, sizeof recipe);
    job->recipes[job->recipe_count++] = recipe;
}

static sw_status add_combination(recipe_list *list, const recipe_entry *entry, size_t index, size_t total,
                                 sw_error *error) {
    sw_recipe recipe = sw_recipe_default();
    sw_buffer name = {0};
    sw_status status = SW_OK;
    sw_buffer_print(&name, "%s", entry->name ? entry->name : "");
    for (size_t i = 0; i < entry->key_count && status == SW_OK; i++) {
        const chosen_key *key = &entry->keys[i];
        total /= key->count;
        const char *value = key->values[index / total % key->count];
        status = sw_recipe_set(&recipe, sw_settings[key->setting].name, value, error);
        if (!entry->name || key->count > 1)
            add_to_name(&name, key->setting, value);
    }
    const char *text = sw_buffer_finish(&name, &list->job->arena);
    if (status != SW_OK || sw_recipe_check(&recipe, entry->chosen, error) != SW_OK) {
        sw_node_locate(entry->node, error);
        return SW_USAGE;
    }
    add_recipe(list, entry, (sw_job_recipe){.name = text[0] ? text : "default", .recipe = recipe});
    return SW_OK;
}

/* A setting that none of an entry's recipes reads is nearly always a forgotten method. */
static sw_status check_ignored(recipe_list *list, const recipe_entry *entry, size_t first, sw_error *error) {
    const sw_job *job = list->job;
    for (size_t i = 0; i < entry->key_count; i++) {
        const chosen_key *key = &entry->keys[i];
        const sw_setting *setting = &sw_settings[key->setting];
        bool used = key->setting < AXIS_COUNT;
        for (size_t recipe = first; recipe < job->recipe_count && !used; recipe++)
            used = sw_recipe_uses(&job->recipes[recipe].recipe, key->setting);
        if (used)
            continue;
        sw_error problem;
        (void)SW_REFUSE(
            key->node, &problem,
            "%s (%s) has no effect with this recipe's methods. Choose one that reads it, or remove it.",
            setting->name, setting->help);
        if (key->count > 1) {
            *error = problem;
            return SW_USAGE;
        }
        sw_buffer_print(&list->warnings, "%s\n", problem.message);
    }
    return SW_OK;
}

static sw_status add_sweep(recipe_list *list, recipe_entry *entry, sw_error *error) {
    double total = 1;
    for (size_t i = 0; i < entry->node->count; i++) {
        const sw_node *item = &entry->node->items[i];
        if (item->kind == SW_NODE_NULL || strcmp(item->key, "name") == 0)
            continue;
        chosen_key *key = &entry->keys[entry->key_count++];
        SW_TRY(read_key(&list->job->arena, item, key, error));
        entry->chosen |= (sw_setting_set)1 << key->setting;
        total *= (double)key->count;
    }
    SW_TRY(make_room(list->job, entry->node, total, error));
    const size_t first = list->job->recipe_count;
    for (size_t index = 0; index < (size_t)total; index++)
        SW_TRY(add_combination(list, entry, index, (size_t)total, error));
    return check_ignored(list, entry, first, error);
}

static sw_status add_calibrated(sw_job_reader *reader, recipe_list *list, const recipe_entry *entry,
                                sw_error *error) {
    sw_arena *arena = &list->job->arena;
    for (size_t i = 0; i < entry->node->count; i++) {
        const sw_node *item = &entry->node->items[i];
        if (item->kind != SW_NODE_NULL && sw_setting_named(item->key) < sw_setting_count)
            return SW_REFUSE(
                item, error,
                "a calibration brings its own base recipe, so only `name` may stand beside it. Remove %s.",
                item->key);
    }
    sw_items models;
    SW_TRY(sw_read_items(sw_node_get(entry->node, "calibration"), SW_MAX_RECIPES, &models, error));
    SW_TRY(make_room(list->job, entry->node, (double)models.count, error));
    for (size_t i = 0; i < models.count; i++) {
        sw_job_recipe recipe = {.name = entry->name, .recipe = sw_recipe_default()};
        SW_TRY(sw_read_path(reader, &models.at[i], &recipe.calibration_path, error));
        char *stem = sw_file_stem(arena, recipe.calibration_path);
        for (char *at = stem; *at; at++)
            if (!isalnum((unsigned char)*at) && *at != '-' && *at != '.')
                *at = '_';
        if (!entry->name || models.count > 1)
            recipe.name = sw_arena_format(arena, "%s-%s", entry->name ? entry->name : "calibrated", stem);
        add_recipe(list, entry, recipe);
    }
    return SW_OK;
}

static sw_status add_entry(sw_job_reader *reader, recipe_list *list, const sw_node *node, sw_error *error) {
    const char *keys[MOST_SETTINGS + 3] = {NULL};
    for (size_t i = 0; i < sw_setting_count; i++)
        keys[i] = sw_settings[i].name;
    keys[sw_setting_count] = "name";
    keys[sw_setting_count + 1] = "calibration";
    if (strcmp(node->text, "default") != 0)
        SW_TRY(sw_check_keys(node, "a recipe", keys, error));
    recipe_entry entry = {.node = node};
    SW_TRY(sw_read_name(sw_node_get(node, "name"), &entry.name, error));
    return sw_node_get(node, "calibration") ? add_calibrated(reader, list, &entry, error)
                                            : add_sweep(list, &entry, error);
}

/* Names that the user gave must differ. A made-up name gives way to those, and to earlier ones, by a number.
 */
static sw_status settle_names(recipe_list *list, sw_error *error) {
    sw_job *job = list->job;
    for (size_t i = 0; i < job->recipe_count; i++) {
        const char *wanted = job->recipes[i].name;
        size_t rivals = 0;
        for (size_t j = 0; j < job->recipe_count; j++)
            rivals += (list->named_at[i] ? j < i && list->named_at[j] : j < i || list->named_at[j]) &&
                      strcmp(job->recipes[j].name, wanted) == 0;
        if (rivals && list->named_at[i])
            return SW_REFUSE(list->named_at[i], error, "two recipes are named '%s'. Give each its own name.",
                             wanted);
        if (rivals)
            job->recipes[i].name = sw_arena_format(&job->arena, "%s-%zu", wanted, i);
    }
    return SW_OK;
}

sw_status sw_read_recipes(sw_job_reader *reader, const sw_node *node, sw_error *error) {
    static const sw_node lone_default = {
        .kind = SW_NODE_MAP, .key = "recipes", .text = "", .origin = "the job"};
    sw_job *job = reader->job;
    recipe_list *list = SW_NEW(&job->arena, recipe_list, 1);
    list->job = job;
    sw_items items;
    sw_status status = sw_read_items(node ? node : &lone_default, SW_MAX_RECIPES, &items, error);
    for (size_t i = 0; i < items.count && status == SW_OK; i++)
        status = add_entry(reader, list, &items.at[i], error);
    job->warnings = sw_buffer_finish(&list->warnings, &job->arena);
    SW_TRY(status);
    SW_TRY(settle_names(list, error));
    const size_t repeat = sw_repeated_name(&job->recipes->name, job->recipe_count, sizeof *job->recipes);
    if (node && repeat < job->recipe_count)
        return SW_REFUSE(node, error, "two recipes are named '%s'. Give each its own name.",
                         job->recipes[repeat].name);
    return SW_OK;
}
