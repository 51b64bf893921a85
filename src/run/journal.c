#include "run/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <libdeflate.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const char magic[] = "shearwater checkpoint 2\n", magic_1[] = "shearwater checkpoint 1\n";

/* A record is its kind (1 byte), its length (8), a CRC-32 of those and the contents (4), and its contents.
 * Little-endian. */
typedef enum {
    RECORD_HEADER = 'H',
    RECORD_SUMS = 'S',
    RECORD_COMMIT_1 = 'C',
    RECORD_COMMIT = 'P'
} record_kind;
enum { FRAME_BYTES = 13, RECORDS_WORTH_JOINING = 4 };

typedef struct {
    size_t place, offset, length;
} entry;

struct sw_journal {
    sw_arena arena;
    const char *path, *temporary_path;
    int checkpoint, temporary; /* descriptors, or -1; each holds a lock */
    int active;                /* the one being written */
    size_t length;
    sw_buffer header, entries;
    sw_journal *guard; /* holds the lock beside a link's file, if the checkpoint is beside the link */
};

static sw_status unwritable(const sw_journal *journal, sw_error *error) {
    return SW_FAIL(error, SW_FAILED,
                   "cannot write %s: %s. Check that its folder exists, is writable and has room.",
                   journal->path, strerror(errno));
}

/* A file system without locks is let through. */
static bool held_elsewhere(int descriptor) {
    return descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

/* The ranks of a run that was just killed may take a moment to go. */
static bool lock(int descriptor) {
    for (int tries = 0; tries < 30; tries++) {
        if (!held_elsewhere(descriptor))
            return true;
        usleep(100000);
    }
    return false;
}

static sw_status open_beside(const char *output, sw_journal **opened, sw_error *error) {
    sw_journal *journal = *opened = sw_allocate(1, sizeof *journal);
    journal->path = sw_arena_format(&journal->arena, "%s.checkpoint", output);
    journal->temporary_path = sw_arena_format(&journal->arena, "%s.partial", journal->path);
    journal->temporary = journal->active = -1;
    journal->checkpoint = open(journal->path, O_RDWR | O_CLOEXEC);
    if (journal->checkpoint < 0 && errno != ENOENT)
        return unwritable(journal, error);
    if (lock(journal->checkpoint)) {
        const int temporary = open(journal->temporary_path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
        if (temporary < 0)
            return unwritable(journal, error);
        struct stat held, named; /* its last holder may have renamed it while we waited */
        if (lock(temporary) && fstat(temporary, &held) == 0 && stat(journal->temporary_path, &named) == 0 &&
            held.st_ino == named.st_ino) {
            journal->temporary = temporary;
            return SW_OK;
        }
        close(temporary);
    }
    return SW_FAIL(error, SW_FAILED, "another run is writing %s. Wait for it, or choose another output.",
                   output);
}

/* Format 1 kept a link's checkpoint beside the link. */
sw_status sw_journal_open(const char *output, sw_journal **opened, sw_error *error) {
    char target[PATH_MAX], beside_link[PATH_MAX + 16];
    sw_follow_links(output, target);
    snprintf(beside_link, sizeof beside_link, "%s.checkpoint", output);
    SW_TRY(open_beside(target, opened, error));
    sw_journal *guard = *opened;
    if (strcmp(target, output) == 0 || guard->checkpoint >= 0 || access(beside_link, F_OK) != 0)
        return SW_OK;
    const sw_status status = open_beside(output, opened, error);
    (*opened)->guard = guard;
    return status;
}

const char *sw_journal_path(const sw_journal *journal) {
    return journal->path;
}

bool sw_journal_has_checkpoint(const sw_journal *journal) {
    return journal->checkpoint >= 0;
}

bool sw_journal_is_committed(const sw_journal *journal) {
    return journal->active >= 0 && journal->active == journal->checkpoint;
}

static void index_sums(sw_journal *journal, const sw_buffer *record, size_t offset) {
    sw_codec codec = sw_codec_reader(record->data, record->length, NULL);
    while (codec.next < codec.end && !codec.damaged) {
        entry found;
        sw_code_size(&codec, &found.place);
        sw_code_size(&codec, &found.length);
        found.offset = offset + (size_t)(codec.next - (const uint8_t *)record->data);
        found.length = SW_MIN(found.length, (size_t)(codec.end - codec.next));
        codec.next += found.length;
        sw_buffer_append(&journal->entries, &found, sizeof found);
    }
}

static uint64_t little_endian(const uint8_t *bytes, size_t count) {
    uint64_t value = 0;
    while (count-- > 0)
        value = value << 8 | bytes[count];
    return value;
}

/* 0 if there is no whole record at the offset. */
static int read_record(int descriptor, size_t offset, size_t file_size, sw_buffer *contents) {
    uint8_t frame[FRAME_BYTES];
    if (!sw_read_at(descriptor, frame, sizeof frame, offset) ||
        little_endian(frame + 1, 8) > file_size - offset)
        return 0;
    const size_t length = little_endian(frame + 1, 8);
    contents->length = 0;
    if (!sw_read_at(descriptor, sw_buffer_reserve(contents, length), length, offset + sizeof frame))
        return 0;
    contents->length = length;
    return libdeflate_crc32(libdeflate_crc32(0, frame, 9), contents->data, length) ==
                   little_endian(frame + 9, 4)
               ? frame[0]
               : 0;
}

sw_status sw_journal_recall(sw_journal *journal, sw_buffer *header, sw_buffer *commit, int *format,
                            sw_error *error) {
    char start[sizeof magic] = "";
    struct stat facts;
    size_t offset = strlen(magic), entries = 0;
    const bool known = fstat(journal->checkpoint, &facts) == 0 &&
                       sw_read_at(journal->checkpoint, start, offset, 0) &&
                       (strcmp(start, magic) == 0 || strcmp(start, magic_1) == 0);
    sw_buffer contents = {0};
    for (int kind;
         known && (kind = read_record(journal->checkpoint, offset, (size_t)facts.st_size, &contents)) != 0;) {
        if (kind == RECORD_SUMS)
            index_sums(journal, &contents, offset + FRAME_BYTES);
        offset += FRAME_BYTES + contents.length;
        if (kind == RECORD_SUMS)
            continue;
        sw_buffer *kept = kind == RECORD_HEADER ? header : commit;
        kept->length = 0;
        sw_buffer_append(kept, contents.data, contents.length);
        *format = kind == RECORD_COMMIT ? 2 : 1;
        journal->length = offset;
        entries = journal->entries.length;
    }
    sw_buffer_free(&contents);
    journal->entries.length = entries;
    sw_buffer_append(&journal->header, header->data, header->length);
    if (!header->length || !commit->length)
        return SW_FAIL(
            error, SW_FAILED,
            "%s is damaged, or is not a checkpoint that this release can read. Remove it to start afresh.",
            journal->path);
    return SW_OK;
}

sw_status sw_journal_continue(sw_journal *journal, sw_error *error) {
    journal->active = journal->checkpoint;
    const bool ready = ftruncate(journal->active, (off_t)journal->length) == 0 &&
                       sw_write_at(journal->active, magic, strlen(magic), 0);
    return ready ? SW_OK : unwritable(journal, error);
}

static sw_status write_record(sw_journal *journal, record_kind kind, const sw_buffer *contents,
                              sw_error *error) {
    uint8_t frame[FRAME_BYTES] = {(uint8_t)kind};
    for (size_t i = 0; i < 8; i++)
        frame[1 + i] = (uint8_t)((uint64_t)contents->length >> 8 * i);
    const uint32_t checksum =
        libdeflate_crc32(libdeflate_crc32(0, frame, 9), sw_buffer_text(contents), contents->length);
    for (size_t i = 0; i < 4; i++)
        frame[9 + i] = (uint8_t)(checksum >> 8 * i);
    if (!sw_write_at(journal->active, frame, sizeof frame, journal->length) ||
        !sw_write_at(journal->active, contents->data, contents->length, journal->length + sizeof frame))
        return unwritable(journal, error);
    journal->length += sizeof frame + contents->length;
    return SW_OK;
}

sw_status sw_journal_begin(sw_journal *journal, const sw_buffer *header, sw_error *error) {
    journal->active = journal->temporary;
    journal->length = strlen(magic);
    sw_buffer_append(&journal->header, header->data, header->length);
    if (ftruncate(journal->active, 0) != 0 || !sw_write_at(journal->active, magic, journal->length, 0))
        return unwritable(journal, error);
    return write_record(journal, RECORD_HEADER, header, error);
}

void sw_journal_pack(sw_buffer *record, size_t place, const sw_buffer *packed) {
    sw_codec codec = sw_codec_writer(record);
    size_t length = packed->length;
    sw_code_size(&codec, &place);
    sw_code_size(&codec, &length);
    sw_buffer_append(record, packed->data, length);
}

sw_status sw_journal_append(sw_journal *journal, sw_buffer *record, sw_error *error) {
    const size_t offset = journal->length + FRAME_BYTES;
    const sw_status status = record->length ? write_record(journal, RECORD_SUMS, record, error) : SW_OK;
    if (status == SW_OK)
        index_sums(journal, record, offset);
    record->length = 0;
    return status;
}

static sw_status write_commit(sw_journal *journal, const sw_buffer *commit, sw_error *error) {
    SW_TRY(write_record(journal, RECORD_COMMIT, commit, error));
    if (fsync(journal->active) != 0 && errno != EINVAL)
        return unwritable(journal, error);
    if (sw_journal_is_committed(journal))
        return SW_OK;
    if (rename(journal->temporary_path, journal->path) != 0)
        return unwritable(journal, error);
    if (journal->checkpoint >= 0)
        close(journal->checkpoint);
    journal->checkpoint = journal->temporary;
    journal->temporary = -1;
    return SW_OK;
}

static int compare_entries(const void *a, const void *b) {
    const entry *first = a, *second = b;
    return (first->place > second->place) - (first->place < second->place);
}

void sw_journal_sort(sw_journal *journal) {
    if (journal->entries.length)
        qsort(journal->entries.data, journal->entries.length / sizeof(entry), sizeof(entry), compare_entries);
}

static const entry *first_entry(const sw_journal *journal) {
    static const entry none;
    return journal->entries.data ? (const entry *)(const void *)journal->entries.data : &none;
}

static const entry *end_of_entries(const sw_journal *journal) {
    return first_entry(journal) + journal->entries.length / sizeof(entry);
}

/* The first entry that is not of an earlier place. */
static const entry *find_place(const sw_journal *journal, size_t place) {
    const entry *low = first_entry(journal), *high = end_of_entries(journal);
    while (low < high) {
        const entry *middle = low + (high - low) / 2;
        if (middle->place < place)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool sw_journal_has_place(const sw_journal *journal, size_t place) {
    const entry *found = find_place(journal, place);
    return found < end_of_entries(journal) && found->place == place;
}

bool sw_journal_add_place(const sw_journal *journal, size_t place, const sw_layout *layout, sw_sums total,
                          sw_buffer *packed) {
    const entry *first = find_place(journal, place);
    packed->length = 0;
    for (const entry *one = first; one < end_of_entries(journal) && one->place == place; one++) {
        packed->length = 0;
        char *bytes = sw_buffer_reserve(packed, one->length);
        if (!sw_read_at(journal->active, bytes, one->length, one->offset) ||
            !sw_sums_add_packed(layout, total, bytes, one->length))
            return false;
        packed->length = one == first ? one->length : 0;
    }
    return true;
}

static bool add_place(const void *context, size_t place, const sw_layout *layout, sw_sums total,
                      sw_buffer *packed) {
    return sw_journal_add_place(context, place, layout, total, packed);
}

sw_sums_supply sw_journal_supply(sw_journal *journal) {
    sw_journal_sort(journal);
    return (sw_sums_supply){add_place, journal};
}

static bool is_worth_joining(sw_journal *journal) {
    sw_journal_sort(journal);
    size_t places = 0;
    const entry *first = first_entry(journal), *end = end_of_entries(journal);
    for (const entry *one = first; one < end; one++)
        places += one == first || one->place != one[-1].place;
    return places && (size_t)(end - first) >= RECORDS_WORTH_JOINING * places;
}

/* The open sums go before the packed ones are copied, as one place's may take much of `memory`. */
static bool join_place(const sw_journal *journal, size_t place, const sw_layout *layout, sw_buffer *packed) {
    sw_arena arena = {0};
    const sw_sums total = sw_sums_in(layout, sw_arena_allocate(&arena, 1, layout->bytes), 0);
    const bool sound = sw_journal_add_place(journal, place, layout, total, packed);
    if (!packed->length)
        sw_sums_pack(layout, total, packed);
    sw_arena_free(&arena);
    return sound;
}

static bool copy_joined(const sw_journal *journal, const sw_layout *layout, sw_journal *copy) {
    sw_buffer packed = {0}, record = {0};
    sw_error ignored;
    bool sound = sw_journal_begin(copy, &journal->header, &ignored) == SW_OK;
    for (const entry *one = first_entry(journal); sound && one < end_of_entries(journal);) {
        const size_t place = one->place;
        sound = join_place(journal, place, layout, &packed);
        sw_journal_pack(&record, place, &packed);
        one = find_place(journal, place + 1);
        if (sound && (record.length >= SW_JOURNAL_RECORD_BYTES || one == end_of_entries(journal)))
            sound = sw_journal_append(copy, &record, &ignored) == SW_OK;
    }
    sw_buffer_free(&packed);
    sw_buffer_free(&record);
    return sound;
}

/* Otherwise a long run's checkpoint, and the list of its records, would grow by all the sums at each commit.
 * If the copy fails, as on a full disk, the checkpoint stays as it is. */
static void join_records(sw_journal *journal, const sw_buffer *commit, const sw_layout *layout) {
    if (journal->temporary < 0)
        journal->temporary = open(journal->temporary_path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (journal->temporary < 0 || held_elsewhere(journal->temporary))
        return;
    sw_journal copy = *journal;
    copy.header = copy.entries = (sw_buffer){0};
    sw_error ignored;
    if (copy_joined(journal, layout, &copy) && write_commit(&copy, commit, &ignored) == SW_OK) {
        const sw_journal old = *journal;
        *journal = copy;
        copy = old;
    } else {
        unlink(journal->temporary_path);
        close(journal->temporary);
        journal->temporary = -1;
    }
    sw_buffer_free(&copy.header);
    sw_buffer_free(&copy.entries);
}

sw_status sw_journal_commit(sw_journal *journal, const sw_buffer *commit, const sw_layout *layout,
                            sw_error *error) {
    SW_TRY(write_commit(journal, commit, error));
    if (is_worth_joining(journal))
        join_records(journal, commit, layout);
    return SW_OK;
}

void sw_journal_close(sw_journal *journal, bool done) {
    for (sw_journal *guard; journal; journal = guard) {
        if (journal->temporary >= 0) {
            unlink(journal->temporary_path);
            close(journal->temporary);
        }
        if (journal->checkpoint >= 0) {
            if (done)
                unlink(journal->path);
            close(journal->checkpoint);
        }
        guard = journal->guard;
        sw_buffer_free(&journal->header);
        sw_buffer_free(&journal->entries);
        sw_arena_free(&journal->arena);
        free(journal);
    }
}
