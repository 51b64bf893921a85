#include "present/tables/variables.h"

#include <netcdf.h>
#include <string.h>

enum { MAX_ROWS = 1 << 22 };

static const char *shape_name(sw_dataset *file, const sw_dataset_array *variable) {
    const char *name = variable->rank ? variable->dimensions[0] : "scalars";
    for (int axis = 1; axis < variable->rank; axis++)
        name = sw_arena_format(&file->arena, "%s_%s", name, variable->dimensions[axis]);
    return name;
}

/* The variable that labels a dimension. */
static const char *label_name(sw_dataset *file, const char *dimension) {
    const char *named = sw_arena_format(&file->arena, "%s_name", dimension);
    return sw_dataset_find(file, named) >= 0 ? named : dimension;
}

typedef struct {
    const char *key;
    const char *const *texts; /* NULL for numbers */
    sw_values numbers;
    size_t stride, length;
} source;

static source source_of(sw_dataset *file, const char *key, const char *name, size_t stride, size_t length) {
    source found = {.key = key, .stride = stride, .length = length};
    const sw_dataset_array variable = sw_dataset_variable(file, sw_dataset_find(file, name));
    if (variable.id >= 0 && variable.type == NC_STRING)
        found.texts = sw_dataset_labels(file, name, length);
    else
        found.numbers = sw_dataset_values(file, name);
    if (variable.id < 0) {
        double *indices = SW_NEW(&file->arena, double, length);
        for (size_t i = 0; i < length; i++)
            indices[i] = (double)i;
        found.numbers = (sw_values){indices, length};
    }
    return found;
}

static void fill(sw_dataset *file, const sw_dataset_array *variables, const char *const *shapes, size_t count,
                 sw_table *table) {
    const sw_dataset_array *first = variables;
    source *sources = SW_NEW(&file->arena, source, count + SW_MAX_RANK);
    size_t used = 0, stride = first->size;
    for (int axis = 0; axis < first->rank; axis++) {
        const char *dimension = first->dimensions[axis];
        stride /= first->lengths[axis];
        sources[used++] =
            source_of(file, dimension, label_name(file, dimension), stride, first->lengths[axis]);
    }
    for (size_t i = 0; i < count; i++)
        if (shapes[i] && strcmp(shapes[i], table->name) == 0 && variables[i].size == first->size)
            sources[used++] = source_of(file, variables[i].name, variables[i].name, 1, first->size);
    for (size_t row = 0; row < first->size; row++) {
        sw_table_add_row(table);
        for (size_t i = 0; i < used; i++) {
            const sw_column column = {sources[i].key, sources[i].key, NULL, -1, 0};
            const size_t index = row / sources[i].stride % sources[i].length;
            if (sources[i].texts)
                sw_table_text(table, column, sources[i].texts[index]);
            else
                sw_table_number(table, column, sw_value_at(sources[i].numbers, index));
        }
    }
}

sw_table *sw_variable_tables(sw_dataset *file, size_t *count) {
    const size_t total = (size_t)sw_dataset_variable_count(file);
    sw_dataset_array *variables = SW_NEW(&file->arena, sw_dataset_array, total);
    const char **shapes = SW_NEW(&file->arena, const char *, total); /* NULL where it is no column */
    for (size_t i = 0; i < total; i++) {
        const sw_dataset_array variable = variables[i] = sw_dataset_variable(file, (int)i);
        const bool is_label =
            variable.rank == 1 && strcmp(variable.name, label_name(file, variable.dimensions[0])) == 0;
        if (variable.size > MAX_ROWS)
            sw_dataset_damaged(file, variable.name, "it is far too long");
        else if (variable.size && variable.type != NC_CHAR && !is_label)
            shapes[i] = shape_name(file, &variable);
    }
    sw_table *tables = SW_NEW(&file->arena, sw_table, total);
    *count = 0;
    for (size_t i = 0; i < total; i++) {
        bool is_new = shapes[i];
        for (size_t made = 0; is_new && made < *count; made++)
            is_new = strcmp(tables[made].name, shapes[i]) != 0;
        if (!is_new)
            continue;
        tables[*count] = (sw_table){.arena = &file->arena, .name = shapes[i], .title = shapes[i]};
        fill(file, variables + i, shapes + i, total - i, &tables[(*count)++]);
    }
    return tables;
}
