#include "input/format/grib/records.h"

#include <stdlib.h>
#include <string.h>

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static sw_grib_record plus(sw_grib_record a, int64_t sign, sw_grib_record b) {
    return (sw_grib_record){a.time + sign * b.time, a.lead + sign * b.lead, a.seconds + sign * b.seconds,
                            a.offset + sign * b.offset, a.number + sign * b.number};
}

static void code_run(sw_codec *codec, sw_grib_record *difference, size_t *repeats) {
    int64_t *const parts[] = {&difference->time, &difference->lead, &difference->seconds, &difference->offset,
                              &difference->number};
    for (size_t i = 0; i < SW_LENGTH(parts); i++)
        sw_code_integer(codec, parts[i]);
    sw_code_size(codec, repeats);
}

static void end_run(sw_grib_records *records) {
    sw_codec codec = sw_codec_writer(&records->bytes);
    if (records->repeats)
        code_run(&codec, &records->difference, &records->repeats);
    records->repeats = 0;
}

void sw_grib_records_add(sw_grib_records *records, sw_grib_record record) {
    const sw_grib_record difference = plus(record, -1, records->last);
    if (memcmp(&difference, &records->difference, sizeof difference) != 0)
        end_run(records);
    records->disordered |= records->count > 0 && difference.time <= 0;
    records->difference = difference;
    records->last = record;
    records->repeats++;
    records->count++;
}

static int by_precedence(const void *first, const void *second) {
    const sw_grib_record *a = first, *b = second;
    int order = COMPARE(a->time, b->time);
    order = order ? order : COMPARE(a->lead, b->lead);
    order = order ? order : COMPARE(a->seconds, b->seconds);
    order = order ? order : COMPARE(a->offset, b->offset);
    return order ? order : COMPARE(a->number, b->number);
}

void sw_grib_records_finish(sw_grib_records *records) {
    end_run(records);
    if (!records->disordered)
        return;
    const size_t count = records->count;
    sw_grib_record *all = sw_allocate(count, sizeof *all);
    sw_grib_cursor cursor = sw_grib_cursor_of(records->bytes.data, records->bytes.length);
    for (size_t i = 0; i < count; i++)
        all[i] = sw_grib_cursor_next(&cursor);
    qsort(all, count, sizeof *all, by_precedence);
    sw_buffer_free(&records->bytes);
    *records = (sw_grib_records){0};
    for (int repeated = 0; repeated < 2; repeated++)
        for (size_t i = 0; i < count; i++)
            if ((i > 0 && all[i].time == all[i - 1].time) == repeated)
                sw_grib_records_add(records, all[i]);
    end_run(records);
    free(all);
}

sw_grib_cursor sw_grib_cursor_of(const void *bytes, size_t length) {
    return (sw_grib_cursor){.next = bytes, .end = (const uint8_t *)bytes + length};
}

sw_grib_record sw_grib_cursor_next(sw_grib_cursor *cursor) {
    if (!cursor->repeats) {
        sw_codec codec = sw_codec_reader(cursor->next, (size_t)(cursor->end - cursor->next), NULL);
        code_run(&codec, &cursor->difference, &cursor->repeats);
        cursor->next = codec.damaged ? cursor->end : codec.next;
    }
    cursor->repeats--;
    cursor->last = plus(cursor->last, 1, cursor->difference);
    return cursor->last;
}
