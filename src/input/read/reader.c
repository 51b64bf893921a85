/* Loading a window: which pieces it needs, which are already in memory, and whose memory can be used again.
 */
#include "input/read/loaded.h"

#include <omp.h>
#include <stdlib.h>

enum { FIRST_TABLE_SIZE = 64, BYTES_FOR_OPEN_FILE = 1 << 20 };

sw_reader *sw_reader_new(const sw_source *source, bool skip_bad) {
    sw_reader *reader = sw_allocate(1, sizeof *reader);
    reader->source = source;
    reader->skip_bad = skip_bad;
    reader->returns = true;
    reader->isa = sw_isa_best();
    reader->layers = sw_allocate(source->channel_count * SW_LAYER_KINDS, sizeof *reader->layers);
    reader->worker_count = (size_t)omp_get_max_threads();
    reader->workers = sw_allocate(reader->worker_count, sizeof *reader->workers);
    reader->skipped_files = sw_allocate(source->spec->file_count, sizeof(bool));
    return reader;
}

void sw_reader_limit(sw_reader *reader, sw_reading reading) {
    reader->worker_count = SW_MIN(reader->worker_count, reading.threads);
    reader->returns = reading.returns;
}

static void free_piece(sw_piece *piece) {
    sw_space_free(&piece->space);
    free(piece->fault);
    free(piece);
}

static void forget_all(sw_reader *reader) {
    for (size_t i = 0; i < reader->source->channel_count * SW_LAYER_KINDS; i++) {
        sw_arena_free(&reader->layers[i].plan.arena);
        sw_space_free(&reader->layers[i].rows);
        reader->layers[i] = (sw_layer){0};
    }
    for (size_t i = 0; i < reader->piece_count; i++)
        free_piece(reader->pieces[i]);
    free(reader->pieces);
    free(reader->table);
    reader->pieces = reader->table = NULL;
    reader->piece_count = reader->table_size = 0;
}

void sw_reader_free(sw_reader *reader) {
    if (!reader)
        return;
    forget_all(reader);
    for (size_t i = 0; i < SW_OPEN_FILES; i++)
        sw_storage_close(reader->open[i].file);
    for (size_t i = 0; i < reader->worker_count; i++) {
        sw_scratch_free(&reader->workers[i].scratch);
        sw_space_free(&reader->workers[i].passing);
    }
    sw_buffer_free(&reader->skipped);
    free(reader->skipped_files);
    free(reader->workers);
    free(reader->layers);
    free(reader);
}

const char *sw_reader_skipped(const sw_reader *reader) {
    return sw_buffer_text(&reader->skipped);
}

const char *sw_reader_suggested_unit(const sw_reader *reader) {
    return reader->suggested_unit;
}

static int compare_pieces(const sw_piece *a, const sw_piece *b) {
    if (a->header != b->header)
        return a->header < b->header ? -1 : 1;
    if (a->array->id != b->array->id)
        return a->array->id < b->array->id ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

static int by_position(const void *a, const void *b) {
    return compare_pieces(*(sw_piece *const *)a, *(sw_piece *const *)b);
}

/* The entry that holds this piece, or the empty one where it belongs. */
static sw_piece **find_entry(const sw_reader *reader, const sw_piece *key) {
    const size_t parts[] = {key->header->file, key->array->id, key->number};
    const uint64_t hash = sw_hash(SW_HASH_START, parts, sizeof parts);
    for (size_t at = (size_t)(hash ^ hash >> 32);; at++) {
        sw_piece **entry = &reader->table[at & (reader->table_size - 1)];
        if (!*entry || compare_pieces(*entry, key) == 0)
            return entry;
    }
}

/* Sizes the list and the table to have room for more pieces, and fills the table. */
static void index_pieces(sw_reader *reader, size_t more) {
    reader->table_size = FIRST_TABLE_SIZE;
    while (reader->table_size < 2 * (reader->piece_count + more))
        reader->table_size *= 2;
    free(reader->table);
    reader->table = sw_allocate(reader->table_size, sizeof(sw_piece *));
    reader->pieces = sw_reallocate(reader->pieces, reader->table_size / 2, sizeof(sw_piece *));
    for (size_t i = 0; i < reader->piece_count; i++)
        *find_entry(reader, reader->pieces[i]) = reader->pieces[i];
}

static sw_piece *claim_piece(sw_reader *reader, const sw_slab *slab, const sw_part *part) {
    const sw_piece key = {.header = slab->field->header,
                          .array = slab->decoder->array,
                          .encoding = slab->decoder->encoding,
                          .number = slab->piece + part->piece};
    if (2 * reader->piece_count >= reader->table_size)
        index_pieces(reader, 1);
    sw_piece **entry = find_entry(reader, &key);
    if (!*entry) {
        *entry = reader->pieces[reader->piece_count++] = sw_allocate(1, sizeof key);
        **entry = key;
    }
    return *entry;
}

static void claim_pieces(sw_reader *reader, sw_layer *layer) {
    sw_layer_plan *plan = &layer->plan;
    sw_piece **pieces = SW_NEW(&plan->arena, sw_piece *, plan->part_total);
    sw_gather *gathers = SW_NEW(&plan->arena, sw_gather, plan->row_count ? plan->part_total : 0);
    float *rows = (float *)sw_space_reserve(&layer->rows, plan->row_count * plan->places * sizeof(float));
    for (sw_slab *slab = plan->slabs; slab && slab < plan->slabs + plan->slab_count; slab++) {
        if (!slab->field || !slab->footprint->complete)
            for (size_t i = 0; i < slab->count * plan->places; i++)
                rows[slab->row * plan->places + i] = sw_gap_value(SW_GAP_UNMATCHED);
        slab->pieces = pieces;
        for (size_t i = 0; slab->field && i < slab->footprint->part_count; i++) {
            sw_piece *piece = *pieces++ = claim_piece(reader, slab, &slab->footprint->parts[i]);
            piece->holders += slab->kept;
            if (!slab->direct) {
                *gathers = (sw_gather){piece->gathers, layer, slab, &slab->footprint->parts[i]};
                piece->gathers = gathers++;
            }
        }
    }
}

/* The pieces that the layer held stay in the table until the load is done, so the new plan finds them. */
static void replan(sw_reader *reader, size_t index) {
    sw_layer *layer = &reader->layers[index];
    for (size_t i = 0; i < layer->plan.slab_count; i++) {
        const sw_slab *slab = &layer->plan.slabs[i];
        for (size_t k = 0; slab->kept && k < slab->footprint->part_count; k++)
            slab->pieces[k]->holders--;
    }
    sw_arena_free(&layer->plan.arena);
    sw_layer_plan_make(reader->source, &reader->window, index / SW_LAYER_KINDS,
                       (sw_layer_kind)(index % SW_LAYER_KINDS), reader->returns, &layer->plan);
    claim_pieces(reader, layer);
    layer->current = true;
}

static void gather_from_memory(const sw_reader *reader) {
    size_t count = 0;
    for (size_t i = 0; i < reader->piece_count; i++)
        count += reader->pieces[i]->read && reader->pieces[i]->gathers;
#pragma omp parallel for schedule(dynamic) if (count > 1)
    for (size_t i = 0; i < (count ? reader->piece_count : 0); i++)
        if (reader->pieces[i]->read)
            sw_piece_gather(reader->isa, reader->pieces[i], &reader->pieces[i]->stored);
}

static int by_falling_size(const void *first, const void *second) {
    const sw_piece *a = *(sw_piece *const *)first, *b = *(sw_piece *const *)second;
    const size_t a_size = a->read ? a->space.capacity : a->array->chunk_bytes;
    const size_t b_size = b->read ? b->space.capacity : b->array->chunk_bytes;
    return (a_size < b_size) - (a_size > b_size);
}

/* Hands the memory of pieces that are done with to new pieces of about their size, and frees the rest. */
static void pass_on_memory(sw_piece **spare, size_t spare_count, sw_piece **unread, size_t unread_count) {
    qsort(spare, spare_count, sizeof(sw_piece *), by_falling_size);
    qsort(unread, unread_count, sizeof(sw_piece *), by_falling_size);
    for (size_t i = 0, next = 0; i < spare_count; i++) {
        const size_t capacity = spare[i]->space.capacity;
        while (next < unread_count &&
               (!unread[next]->holders || unread[next]->array->chunk_bytes + SW_STORED_PADDING > capacity))
            next++;
        if (next < unread_count && 2 * (unread[next]->array->chunk_bytes + SW_STORED_PADDING) >= capacity) {
            unread[next++]->space = spare[i]->space;
            spare[i]->space = (sw_space){0};
        }
        sw_space_free(&spare[i]->space);
    }
}

static sw_status read_new_pieces(sw_reader *reader, sw_error *error) {
    sw_piece **spare = sw_allocate(2 * reader->piece_count, sizeof(sw_piece *)),
             **unread = spare + reader->piece_count;
    size_t spare_count = 0, unread_count = 0;
    for (size_t i = 0; i < reader->piece_count; i++) {
        sw_piece *piece = reader->pieces[i];
        if (!piece->read)
            unread[unread_count++] = piece;
        else if (!piece->holders)
            spare[spare_count++] = piece;
    }
    pass_on_memory(spare, spare_count, unread, unread_count);
    qsort(unread, unread_count, sizeof(sw_piece *), by_position);
    const sw_status status = sw_pieces_read(reader, unread, unread_count, error);
    free(spare);
    return status;
}

static void drop_unheld(sw_reader *reader) {
    size_t held = 0;
    for (size_t i = 0; i < reader->piece_count; i++) {
        reader->pieces[i]->gathers = NULL;
        if (reader->pieces[i]->holders)
            reader->pieces[held++] = reader->pieces[i];
        else
            free_piece(reader->pieces[i]);
    }
    reader->piece_count = held;
    index_pieces(reader, 0);
}

static void copy_addresses(sw_layer_plan *plan) {
    sw_stored *stored = SW_NEW(&plan->arena, sw_stored, plan->part_total);
    for (size_t i = 0; i < plan->slab_count; i++) {
        sw_slab *slab = &plan->slabs[i];
        slab->stored = stored;
        for (size_t k = 0; slab->direct && k < slab->footprint->part_count; k++)
            *stored++ = slab->pieces[k]->stored;
    }
}

static sw_status load(sw_reader *reader, const size_t *channels, size_t channel_count, sw_error *error) {
    for (size_t i = 0; i < channel_count; i++) {
        size_t layers[2 * SW_LAYER_KINDS];
        const size_t count = sw_layers_of(reader->source, channels[i], layers);
        for (size_t k = 0; k < count; k++) {
            const char *problem = reader->source->files->catalogue.series[layers[k] / SW_LAYER_KINDS].problem;
            if (problem)
                return SW_FAIL(error, SW_FAILED, "%s", problem);
            if (!reader->layers[layers[k]].current)
                replan(reader, layers[k]);
        }
    }
    gather_from_memory(reader);
    SW_TRY(read_new_pieces(reader, error));
    for (size_t i = 0; i < reader->source->channel_count * SW_LAYER_KINDS; i++) {
        sw_layer_plan *plan = &reader->layers[i].plan;
        if (plan->slab_count > 0 && !plan->slabs->stored)
            copy_addresses(plan);
    }
    drop_unheld(reader);
    return SW_OK;
}

sw_status sw_reader_load(sw_reader *reader, const sw_window *window, const size_t *channels,
                         size_t channel_count, sw_error *error) {
    if (memcmp(window, &reader->window, sizeof *window) != 0)
        for (size_t i = 0; i < reader->source->channel_count * SW_LAYER_KINDS; i++)
            reader->layers[i].current = false;
    reader->window = *window;
    reader->suggested_unit = NULL;
    const sw_status status = load(reader, channels, channel_count, error);
    if (status != SW_OK)
        forget_all(reader);
    return status;
}

typedef struct {
    size_t bytes, piece_count, largest, largest_passing;
    sw_buffer kept; /* of sw_piece: one for each kept slab, with its bytes as its cost */
} estimate;

static void estimate_layer(const sw_layer_plan *plan, size_t times, estimate *total) {
    total->bytes +=
        plan->row_count * plan->places * sizeof(float) + times * sizeof(uint32_t) +
        plan->places * (sizeof(sw_member) + sizeof(sw_place_run)) + plan->slab_count * sizeof(sw_slab) +
        plan->part_total * (sizeof(sw_piece) + sizeof(sw_gather) + sizeof(sw_stored) + 8 * sizeof(void *));
    total->piece_count += plan->part_total;
    for (size_t i = 0; i < plan->slab_count; i++) {
        const sw_slab *slab = &plan->slabs[i];
        if (!slab->field)
            continue;
        const sw_array *array = slab->decoder->array;
        const sw_piece key = {.header = slab->field->header,
                              .array = array,
                              .number = slab->piece,
                              .cost = slab->footprint->part_count * (array->chunk_bytes + SW_STORED_PADDING)};
        if (slab->kept)
            sw_buffer_append(&total->kept, &key, sizeof key);
        total->largest = SW_MAX(total->largest, array->chunked ? array->chunk_bytes : 0);
        total->largest_passing = SW_MAX(total->largest_passing, slab->kept ? 0 : array->chunk_bytes);
    }
}

static int by_key(const void *a, const void *b) {
    return compare_pieces(a, b);
}

size_t sw_reader_bytes(const sw_source *source, const sw_window *window, const size_t *channels,
                       size_t channel_count, sw_reading reading) {
    estimate total = {.bytes = SW_MIN(source->spec->file_count, SW_OPEN_FILES) * BYTES_FOR_OPEN_FILE};
    bool *counted = sw_allocate(source->channel_count * SW_LAYER_KINDS, sizeof(bool));
    for (size_t i = 0; i < channel_count; i++) {
        size_t layers[2 * SW_LAYER_KINDS];
        for (size_t k = sw_layers_of(source, channels[i], layers); k-- > 0; counted[layers[k]] = true) {
            if (counted[layers[k]])
                continue;
            sw_layer_plan plan;
            sw_layer_plan_make(source, window, layers[k] / SW_LAYER_KINDS,
                               (sw_layer_kind)(layers[k] % SW_LAYER_KINDS), reading.returns, &plan);
            estimate_layer(&plan, window->times, &total);
            sw_arena_free(&plan.arena);
        }
    }
    /* The levels of one variable share its pieces. */
    sw_piece *kept = (sw_piece *)total.kept.data;
    const size_t kept_count = total.kept.length / sizeof *kept;
    if (kept)
        qsort(kept, kept_count, sizeof *kept, by_key);
    for (size_t i = 0; kept && i < kept_count; i++)
        total.bytes += i == 0 || compare_pieces(&kept[i - 1], &kept[i]) != 0 ? kept[i].cost : 0;
    sw_buffer_free(&total.kept);
    free(counted);
    /* Each thread holds a chunk as stored, taken to be no smaller, and one that is passing through. */
    return total.bytes + SW_MIN(reading.threads, total.piece_count) * (total.largest + total.largest_passing);
}
