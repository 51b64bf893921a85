#include "run/merge.h"

#include "base/machine.h"
#include "result/output.h"
#include "run/journal.h"
#include "run/parts.h"

#include <omp.h>

/* Copies one part's sums into the journal, in the merged layout. So only one part is open at a time, however
 * many there are. */
static sw_status copy_sums(sw_stored_sums *part, const sw_layout *layout, sw_journal *journal,
                           sw_error *error) {
    sw_arena *arena = &part->dataset.arena;
    const sw_sums own = sw_sums_in(&part->layout, sw_arena_allocate(arena, 1, part->layout.bytes), 0);
    const sw_sums moved = sw_sums_in(layout, sw_arena_allocate(arena, 1, layout->bytes), 0);
    const size_t places = part->description.rows * part->description.columns;
    sw_buffer scratch = {0}, record = {0};
    sw_status status = SW_OK;
    for (size_t place = 0;
         place < places && (status = sw_stored_sums_next(part, own, &scratch, error)) == SW_OK; place++) {
        sw_sums_clear(layout, moved);
        sw_sums_add_period(layout, moved, &part->layout, own);
        scratch.length = 0;
        sw_sums_pack(layout, moved, &scratch);
        sw_journal_pack(&record, place, &scratch);
        if ((record.length >= SW_JOURNAL_RECORD_BYTES || place + 1 == places) &&
            (status = sw_journal_append(journal, &record, error)) != SW_OK)
            break;
    }
    sw_buffer_free(&scratch);
    sw_buffer_free(&record);
    return status;
}

static sw_status copy_part(const char *path, const sw_parts *parts, const sw_layout *layout,
                           sw_journal *journal, sw_error *error) {
    sw_stored_sums part;
    sw_status status = sw_stored_sums_open(&part, path, error);
    const sw_shape *own = &part.layout.shape, *all = &layout->shape;
    const bool fits =
        status == SW_OK && sw_shapes_alike(own, all) &&
        part.description.rows * part.description.columns ==
            parts->description.rows * parts->description.columns &&
        own->first_year >= all->first_year &&
        own->first_year + (int64_t)own->years <= all->first_year + (int64_t)all->years &&
        own->first_span >= all->first_span &&
        (!own->spans || own->first_span + (int64_t)own->spans <= all->first_span + (int64_t)all->spans);
    if (status == SW_OK)
        status = fits ? copy_sums(&part, layout, journal, error)
                      : SW_FAIL(error, SW_FAILED, "%s changed while it was being merged", path);
    return sw_dataset_close(&part.dataset, status, error);
}

static sw_status write_merged(const sw_merge_options *options, sw_parts *parts,
                              const sw_replacement *replacement, sw_journal *journal, sw_log *log,
                              sw_error *error) {
    const sw_layout layout = sw_layout_of(&parts->description.shape);
    sw_replace_sweep(replacement->target);
    SW_TRY(sw_journal_begin(journal, &(sw_buffer){0}, error));
    for (size_t i = 0; i < options->part_count; i++)
        SW_TRY(copy_part(options->parts[i], parts, &layout, journal, error));
    parts->provenance.command = options->command_line;
    parts->provenance.threads = omp_get_max_threads();
    const sw_result_order order = {.description = &parts->description,
                                   .provenance = &parts->provenance,
                                   .supply = sw_journal_supply(journal),
                                   .keep_sums = options->keep_sums,
                                   .memory = sw_automatic_memory("", 1),
                                   .threads = parts->provenance.threads,
                                   .log = log};
    return sw_result_write(&order, replacement, error);
}

sw_status sw_merge(const sw_merge_options *options, sw_log *log, sw_error *error) {
    sw_parts parts;
    sw_replacement replacement = {0};
    sw_journal *journal = NULL;
    sw_status status = sw_parts_survey(&parts, options->parts, options->part_count, log, error);
    if (status == SW_OK)
        status = sw_output_begin(&replacement, options->output, parts.inputs, parts.input_count, error);
    if (status == SW_OK)
        status = sw_journal_open(options->output, &journal, error);
    if (status == SW_OK)
        status = write_merged(options, &parts, &replacement, journal, log, error);
    status = sw_replace_end(&replacement, status, error);
    sw_journal_close(journal, false);
    sw_parts_free(&parts);
    return status;
}
