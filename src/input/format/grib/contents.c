#include "input/format/grib/contents.h"

#include "input/format/grib/unpack.h"

#include <string.h>

/* A short message's neighbours come with the same read. Of a long one, only the first sections are wanted. */
enum { MOST_VARIABLES = 4096, SHORT_MESSAGE = 4096, HEADING_BYTES = 2048, NEIGHBOURS_BYTES = 1 << 16 };

typedef struct {
    sw_grib_input *input;
    const char *only;
    sw_arena *arena;
    sw_grib_contents *contents;
    size_t last; /* the variable of the field before: files take them in turn, or one after another */
} lister;

/* NULL if there are too many. */
static sw_grib_variable *find_variable(lister *list, const sw_grib_kind *kind, const sw_grib_field *field) {
    sw_grib_contents *contents = list->contents;
    for (size_t i = 0; i < contents->count; i++) {
        const size_t at = (list->last + i) % contents->count;
        if (contents->variables[at].kind.variable == kind->variable) {
            list->last = at;
            return &contents->variables[at];
        }
    }
    if (contents->count == MOST_VARIABLES)
        return NULL;
    contents->variables =
        sw_arena_grow(list->arena, contents->variables, contents->count, sizeof(sw_grib_variable));
    list->last = contents->count++;
    contents->variables[list->last] = (sw_grib_variable){
        .kind = *kind, .first = *field, .lowest_member = kind->member, .highest_member = kind->member};
    return &contents->variables[list->last];
}

static sw_status add_field(lister *list, const sw_grib_field *field, sw_error *error) {
    const sw_grib_kind *kind;
    sw_grib_time time;
    SW_TRY(sw_grib_kind_of(list->input, field, &kind, &time, error));
    const int64_t lead = time.step + kind->lead;
    const int64_t seconds = kind->sum == SW_GRIB_SUM_FROM_START ? lead : kind->sum ? kind->interval : 0;
    /* A forecast begins with sums over no time, which tell nothing. */
    if ((list->only && strcmp(kind->name, list->only) != 0) || (kind->sum && seconds <= 0))
        return SW_OK;
    sw_grib_variable *variable = find_variable(list, kind, field);
    if (!variable)
        return SW_FAIL(error, SW_FAILED,
                       "it has more variables than the limit of %d. Keep those that are needed, as with "
                       "`grib_copy -w shortName=10u/10v/2t/sst`",
                       MOST_VARIABLES);
    if (*kind->other_level && variable->records.count)
        return SW_OK;
    sw_grib_packing packing = {0};
    if (!*kind->other_level && field->sections[SW_GRIB_GRID].length)
        SW_TRY(sw_grib_packing_read(list->input, field, kind->points, &packing, error));
    variable->needs_library |= !packing.simple;
    variable->lowest_member = SW_MIN(variable->lowest_member, kind->member);
    variable->highest_member = SW_MAX(variable->highest_member, kind->member);
    sw_grib_records_add(&variable->records,
                        (sw_grib_record){time.reference + lead, lead, seconds, (int64_t)field->message.offset,
                                         (int64_t)field->number});
    return SW_OK;
}

sw_status sw_grib_contents_read(sw_grib_input *input, const char *only, sw_arena *arena,
                                sw_grib_contents *contents, sw_error *error) {
    *contents = (sw_grib_contents){0};
    lister list = {input, only, arena, contents, 0};
    sw_grib_field field = {0};
    input->ahead = HEADING_BYTES;
    while (!only || contents->count == 0) {
        SW_TRY(sw_grib_field_next(input, &field, error));
        if (!field.message.length)
            break;
        input->ahead = field.message.length < SHORT_MESSAGE ? NEIGHBOURS_BYTES : HEADING_BYTES;
        SW_TRY(add_field(&list, &field, error));
    }
    for (size_t i = 0; i < contents->count; i++)
        sw_grib_records_finish(&contents->variables[i].records);
    return SW_OK;
}

void sw_grib_contents_free(sw_grib_contents *contents) {
    for (size_t i = 0; i < contents->count; i++)
        sw_buffer_free(&contents->variables[i].records.bytes);
}

const char *sw_grib_variable_problem(const sw_grib_contents *contents, const sw_grib_variable *variable,
                                     sw_arena *arena) {
    const sw_grib_kind *kind = &variable->kind;
    if (*kind->other_level)
        return sw_arena_format(arena,
                               "its levels are of the type %s, and only the surface and heights above it are "
                               "read. Ask for single levels, or for height levels",
                               kind->other_level);
    if (variable->lowest_member != variable->highest_member)
        return sw_arena_format(arena,
                               "it has several members of an ensemble. Keep one, as with `grib_copy -w "
                               "number=%ld`, or make each a source of its own",
                               variable->lowest_member);
    for (size_t i = 0; i < contents->count; i++)
        if (contents->variables[i].kind.grid != kind->grid &&
            strcmp(contents->variables[i].kind.name, kind->name) == 0)
            return "it lies on more than one grid. Make a file of each, as with `grib_copy FILE "
                   "[md5GridSection].grib`";
    return NULL;
}
