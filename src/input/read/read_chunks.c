/* Reading a load's pieces on all threads, a few files at a time. */
#include "input/read/loaded.h"

#include <omp.h>
#include <stdlib.h>

/* With few pieces, the order in which the threads take them decides how long the last one waits. */
enum { FEW_PIECES = 256 };

static void note_fault(sw_piece *piece, const sw_error *error) {
    piece->fault = sw_allocate(strlen(error->message) + 1, 1);
    memcpy(piece->fault, error->message, strlen(error->message) + 1);
    piece->unreadable = true;
}

static void read_piece(sw_isa isa, sw_piece *piece, sw_worker *worker) {
    sw_stored stored = {.data = sw_space_reserve(piece->holders ? &piece->space : &worker->passing,
                                                 piece->array->chunk_bytes)};
    sw_error error;
    if (!piece->unreadable &&
        sw_storage_read(piece->opened, piece->number, &worker->scratch, &stored, &error) != SW_OK)
        note_fault(piece, &error);
    piece->suspect = !piece->unreadable && sw_piece_is_suspect(piece, &stored);
    sw_piece_gather(isa, piece, &stored);
    piece->stored = stored;
    piece->read = true;
}

static const char *path_of(const sw_reader *reader, const sw_header *header) {
    return reader->source->spec->files[header->file];
}

/* Returns the header's slot, or the first free one. */
static size_t find_slot(const sw_reader *reader, const sw_header *header) {
    size_t free_slot = 0;
    for (size_t i = SW_OPEN_FILES; i-- > 0;) {
        if (reader->open[i].header == header)
            return i;
        free_slot = reader->open[i].header ? free_slot : i;
    }
    return free_slot;
}

/* Opens the arrays of the pieces of one file. What cannot be opened becomes the fault of its pieces. */
static void open_pieces(sw_reader *reader, sw_piece **pieces, size_t count) {
    const sw_header *header = pieces[0]->header;
    const size_t slot = find_slot(reader, header);
    sw_error error;
    sw_status status = sw_file_unchanged(path_of(reader, header), &header->stamp, &error);
    if (status == SW_OK && !reader->open[slot].header) {
        status = sw_storage_open(path_of(reader, header), header, &reader->open[slot].file, &error);
        reader->open[slot].header = status == SW_OK ? header : NULL;
    }
    for (size_t i = 0; i < count; i++)
        if (status != SW_OK ||
            sw_storage_open_array(reader->open[slot].file, pieces[i]->array, &pieces[i]->opened, &error))
            note_fault(pieces[i], &error);
}

/* Opens the files of the first pieces, as many as may be open at once, and closes the rest. Returns how many
 * pieces that serves. */
static size_t open_batch(sw_reader *reader, sw_piece **pieces, size_t count) {
    size_t starts[SW_OPEN_FILES + 1] = {0}, files = 0;
    for (; files < SW_OPEN_FILES && starts[files] < count; files++) {
        size_t end = starts[files];
        while (end < count && pieces[end]->header == pieces[starts[files]]->header)
            end++;
        starts[files + 1] = end;
    }
    for (size_t slot = 0; slot < SW_OPEN_FILES; slot++) {
        bool needed = false;
        for (size_t i = 0; i < files; i++)
            needed |= pieces[starts[i]]->header == reader->open[slot].header;
        if (!needed) {
            sw_storage_close(reader->open[slot].file);
            reader->open[slot].file = NULL;
            reader->open[slot].header = NULL;
        }
    }
    for (size_t i = 0; i < files; i++)
        open_pieces(reader, pieces + starts[i], starts[i + 1] - starts[i]);
    return starts[files];
}

static int by_falling_cost(const void *first, const void *second) {
    const size_t a = (*(sw_piece *const *)first)->cost, b = (*(sw_piece *const *)second)->cost;
    return (a < b) - (a > b);
}

static void read_batch(sw_reader *reader, sw_piece **pieces, size_t count) {
    const size_t threads = SW_MIN(count, reader->worker_count);
    sw_piece *ordered[FEW_PIECES];
    if (threads > 1 && count > threads && count <= FEW_PIECES) {
        for (size_t i = 0; i < count; i++) {
            ordered[i] = pieces[i];
            pieces[i]->cost =
                pieces[i]->unreadable ? 0 : sw_storage_size(pieces[i]->opened, pieces[i]->number);
        }
        qsort(ordered, count, sizeof(sw_piece *), by_falling_cost);
        pieces = ordered;
    }
    /* The whole team meets, since a runtime ends and restarts its threads when a team's size changes. Only
     * as many as there are pieces take any, so that the others' scratch memory stays unused. */
    size_t next = 0;
#pragma omp parallel if (threads > 1)
    for (size_t worker = (size_t)omp_get_thread_num(); worker < threads;) {
        size_t taken;
#pragma omp atomic capture
        taken = next++;
        if (taken >= count)
            break;
        read_piece(reader->isa, pieces[taken], &reader->workers[worker]);
    }
}

static sw_status settle_fault(sw_reader *reader, const sw_header *header, const char *fault,
                              sw_error *error) {
    if (!reader->skip_bad)
        return SW_FAIL(error, SW_FAILED, "%s: %s", path_of(reader, header), fault);
    if (!reader->skipped_files[header->file])
        sw_buffer_print(&reader->skipped, "%s: %s\n", path_of(reader, header), fault);
    reader->skipped_files[header->file] = true;
    return SW_OK;
}

/* In the order of the files, so that the message does not depend on the threads. */
static sw_status check_batch(sw_reader *reader, sw_piece **pieces, size_t count, sw_error *error) {
    for (size_t i = 0; i < count; i++) {
        const sw_piece *piece = pieces[i];
        const sw_header *header = piece->header;
        /* What was read while the file changed cannot be trusted, and cannot be passed over now. */
        if (!piece->unreadable && (i + 1 == count || pieces[i + 1]->header != header) &&
            sw_file_unchanged(path_of(reader, header), &header->stamp, error) != SW_OK)
            return sw_error_prefix(error, "%s", path_of(reader, header));
        if (piece->fault)
            SW_TRY(settle_fault(reader, header, piece->fault, error));
        if (piece->suspect && (reader->cleared_file != header || reader->cleared_id != piece->array->id)) {
            if (sw_units_judge(reader, piece, error) != SW_OK)
                return sw_error_prefix(error, "%s", path_of(reader, header));
            reader->cleared_file = header;
            reader->cleared_id = piece->array->id;
        }
    }
    return SW_OK;
}

sw_status sw_pieces_read(sw_reader *reader, sw_piece **pieces, size_t count, sw_error *error) {
    for (size_t done = 0; done < count;) {
        const size_t served = open_batch(reader, pieces + done, count - done);
        read_batch(reader, pieces + done, served);
        SW_TRY(check_batch(reader, pieces + done, served, error));
        done += served;
    }
    return SW_OK;
}
