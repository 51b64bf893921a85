#include "result/chunk_writer.h"

#include "base/vector.h"
#include "result/deflate.h"

#include <hdf5.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

/* A chunk stays in cache while it is compressed, and a reader of one map inflates little else. */
enum { CHUNK_VALUES = 1 << 16, SUMS_STRETCH = 1 << 16 };

/* One of the chunks that every slab has. */
typedef struct {
    hid_t dataset;
    size_t rank;
    hsize_t start[SW_MOST_DIMENSIONS];
    size_t first, count, capacity; /* of a place's values */
    sw_buffer stream;
} value_chunk;

struct sw_chunk_writer {
    sw_chunked_file file;
    sw_arena arena;
    hid_t hdf5, *datasets, sums;
    value_chunk *chunks;
    size_t chunk_count;
    sw_buffer *shuffled; /* for each thread */
    sw_buffer joined;    /* packed sums that are not compressed yet */
    sw_buffer *sums_streams;
    size_t sums_capacity, sums_count; /* of streams */
    size_t sums_stored, sums_length;  /* chunks in the file, and bytes that it is to have */
    bool waiting, failed;             /* a slab is compressed but not stored */
};

/* A place's values in a chunk are consecutive, so at most one dimension is cut, and those before it are 1. */
void sw_choose_chunk(sw_chunked_variable *variable, size_t places) {
    size_t room = SW_MAX(CHUNK_VALUES / places, 1);
    for (size_t i = variable->rank; i-- > 0;) {
        const size_t length = variable->lengths[i], pieces = (length + room - 1) / room;
        variable->chunk[i] = (length + pieces - 1) / pieces;
        room = pieces > 1 ? 1 : room / length;
    }
}

static void list_chunks(sw_chunk_writer *writer, const sw_chunked_variable *variable, hid_t dataset) {
    size_t count = 1;
    for (size_t i = 0; i < variable->rank; i++)
        count *= (variable->lengths[i] + variable->chunk[i] - 1) / variable->chunk[i];
    for (size_t number = 0; number < count; number++) {
        value_chunk chunk = {
            .dataset = dataset, .rank = variable->rank, .first = variable->offset, .count = 1, .capacity = 1};
        for (size_t i = variable->rank, rest = number, stride = 1; i-- > 0; stride *= variable->lengths[i]) {
            const size_t across = (variable->lengths[i] + variable->chunk[i] - 1) / variable->chunk[i],
                         start = rest % across * variable->chunk[i];
            chunk.start[i] = start;
            chunk.first += start * stride;
            chunk.count *= SW_MIN(variable->chunk[i], variable->lengths[i] - start);
            chunk.capacity *= variable->chunk[i];
            rest /= across;
        }
        writer->chunks = sw_arena_grow(&writer->arena, writer->chunks, writer->chunk_count, sizeof chunk);
        writer->chunks[writer->chunk_count++] = chunk;
    }
}

static hid_t open_dataset(sw_chunk_writer *writer, const char *name) {
    const hid_t dataset = writer->failed ? H5I_INVALID_HID : H5Dopen2(writer->hdf5, name, H5P_DEFAULT);
    writer->failed = dataset < 0;
    return dataset;
}

sw_chunk_writer *sw_chunk_writer_open(const sw_chunked_file *file) {
    sw_chunk_writer *writer = sw_allocate(1, sizeof *writer);
    writer->file = *file;
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    writer->hdf5 = H5Fopen(file->path, H5F_ACC_RDWR, H5P_DEFAULT);
    writer->failed = writer->hdf5 < 0;
    writer->datasets = SW_NEW(&writer->arena, hid_t, file->variable_count);
    for (size_t i = 0; i < file->variable_count; i++) {
        writer->datasets[i] = open_dataset(writer, file->variables[i].name);
        list_chunks(writer, &file->variables[i], writer->datasets[i]);
    }
    writer->sums = file->sums_chunk ? open_dataset(writer, SW_SUMS_GROUP "/" SW_SUMS_BYTES) : H5I_INVALID_HID;
    writer->shuffled = SW_NEW(&writer->arena, sw_buffer, (size_t)file->threads);
    return writer;
}

/* As HDF5's shuffle filter: each byte of the values goes to a plane of its own. */
SW_CLONES static void shuffle(const uint8_t *restrict bytes, size_t count, size_t plane,
                              uint8_t *restrict planes) {
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        uint32_t value;
        memcpy(&value, bytes + i * sizeof value, sizeof value);
        planes[i] = (uint8_t)value;
        planes[plane + i] = (uint8_t)(value >> 8);
        planes[2 * plane + i] = (uint8_t)(value >> 16);
        planes[3 * plane + i] = (uint8_t)(value >> 24);
    }
}

/* A chunk at the variable's edge is filled up with zeros. */
static void compress_values(const sw_chunk_writer *writer, const sw_made_slab *made, value_chunk *chunk) {
    const size_t places = writer->file.slab_places, plane = chunk->capacity * places,
                 bytes = plane * sizeof(sw_value);
    uint8_t *planes = (uint8_t *)sw_buffer_reserve(&writer->shuffled[omp_get_thread_num()], bytes);
    if (chunk->count * made->slab.count < plane)
        memset(planes, 0, bytes);
    const uint8_t *values = (const uint8_t *)(made->values + chunk->first * made->slab.count);
    if (made->slab.count == places)
        shuffle(values, chunk->count * places, plane, planes);
    for (size_t i = 0; made->slab.count < places && i < chunk->count; i++)
        shuffle(values + i * made->slab.count * sizeof(sw_value), made->slab.count, plane,
                planes + i * places);
    for (size_t i = 0; i < writer->file.place_rank; i++)
        chunk->start[chunk->rank + i] = made->slab.start[i];
    sw_deflate(planes, bytes, plane, &chunk->stream);
}

static void join_sums(sw_chunk_writer *writer, const sw_made_slab *made, bool last) {
    sw_buffer *joined = &writer->joined;
    const size_t chunk = writer->file.sums_chunk;
    for (size_t i = 0; i < made->bundle_count; i++)
        sw_buffer_append(joined, made->packed[i].data, made->packed[i].length);
    writer->sums_length = writer->sums_stored * chunk + joined->length;
    const size_t padding = last ? (chunk - joined->length % chunk) % chunk : 0;
    memset(sw_buffer_reserve(joined, padding), 0, padding);
    joined->length += padding;
    writer->sums_count = joined->length / chunk;
    for (; writer->sums_capacity < writer->sums_count; writer->sums_capacity++) {
        writer->sums_streams =
            sw_arena_grow(&writer->arena, writer->sums_streams, writer->sums_capacity, sizeof(sw_buffer));
        writer->sums_streams[writer->sums_capacity] = (sw_buffer){0};
    }
}

void sw_chunk_writer_compress(sw_chunk_writer *writer, const sw_made_slab *made, bool last) {
    const size_t chunk = writer->file.sums_chunk;
    sw_buffer *joined = &writer->joined;
#pragma omp parallel num_threads(writer->file.threads)
    {
#pragma omp single nowait
        if (chunk)
            join_sums(writer, made, last);
#pragma omp for schedule(dynamic)
        for (size_t i = 0; i < writer->chunk_count; i++)
            compress_values(writer, made, &writer->chunks[i]);
#pragma omp for schedule(dynamic)
        for (size_t i = 0; i < writer->sums_count; i++)
            sw_deflate((const uint8_t *)joined->data + i * chunk, chunk, SUMS_STRETCH,
                       &writer->sums_streams[i]);
    }
    joined->length -= writer->sums_count * chunk;
    if (chunk)
        memmove(joined->data, joined->data + writer->sums_count * chunk, joined->length);
    writer->waiting = true;
}

static void store(sw_chunk_writer *writer, hid_t dataset, const hsize_t *start, const sw_buffer *stream) {
    writer->failed =
        writer->failed || H5Dwrite_chunk(dataset, H5P_DEFAULT, 0, start, stream->length, stream->data) < 0;
}

bool sw_chunk_writer_store(sw_chunk_writer *writer) {
    if (!writer->waiting || writer->failed)
        return !writer->failed;
    writer->waiting = false;
    for (const value_chunk *chunk = writer->chunks; chunk < writer->chunks + writer->chunk_count; chunk++)
        store(writer, chunk->dataset, chunk->start, &chunk->stream);
    if (writer->file.sums_chunk)
        writer->failed |= H5Dset_extent(writer->sums, &(hsize_t){writer->sums_length}) < 0;
    for (size_t i = 0; i < writer->sums_count; i++)
        store(writer, writer->sums, &(hsize_t){writer->sums_stored++ * writer->file.sums_chunk},
              &writer->sums_streams[i]);
    return !writer->failed;
}

bool sw_chunk_writer_close(sw_chunk_writer *writer) {
    bool sound = !writer->failed;
    for (size_t i = 0; i <= writer->file.variable_count; i++) {
        const hid_t dataset = i < writer->file.variable_count ? writer->datasets[i] : writer->sums;
        sound &= dataset < 0 || H5Dclose(dataset) >= 0;
    }
    sound &= writer->hdf5 >= 0 && H5Fclose(writer->hdf5) >= 0;
    for (size_t i = 0; i < writer->chunk_count; i++)
        sw_buffer_free(&writer->chunks[i].stream);
    for (size_t i = 0; i < writer->sums_capacity; i++)
        sw_buffer_free(&writer->sums_streams[i]);
    for (int i = 0; i < writer->file.threads; i++)
        sw_buffer_free(&writer->shuffled[i]);
    sw_buffer_free(&writer->joined);
    sw_arena_free(&writer->arena);
    free(writer);
    return sound;
}
