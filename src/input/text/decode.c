#include "input/text/decode.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { READ_STEP = 1 << 16, END_OF_FILE_MARK = 0x1a, MOST_ACCENTS_IN_A_ROW = 3 };

typedef struct {
    const char *bytes;
    size_t length;
    const char *meaning;
} signature;

static const signature marks[] = {{"\xff\xfe\0\0", 4, "UTF-32LE"},
                                  {"\0\0\xfe\xff", 4, "UTF-32BE"},
                                  {"\xff\xfe", 2, "UTF-16LE"},
                                  {"\xfe\xff", 2, "UTF-16BE"}};

static const signature binary_formats[] = {
    {"CDF\x01", 4, "a netCDF file"},
    {"CDF\x02", 4, "a netCDF file"},
    {"CDF\x05", 4, "a netCDF file"},
    {"\x89HDF", 4, "a netCDF file"},
    {"PK\x03\x04", 4, "a spreadsheet or a zip archive. Save it as CSV, or unpack it"},
    {"\xd0\xcf\x11\xe0", 4, "an Excel workbook. Save it as CSV"},
    {"\x1f\x8b", 2, "a gzip archive. Unpack it with gunzip"}};

static const char *recognise(const sw_buffer *text, const signature *signatures, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (text->length >= signatures[i].length &&
            memcmp(text->data, signatures[i].bytes, signatures[i].length) == 0)
            return signatures[i].meaning;
    return NULL;
}

size_t sw_utf8_length(const char *text) {
    const unsigned char *byte = (const unsigned char *)text;
    if (byte[0] < 0x80)
        return 1;
    if (byte[0] < 0xc2 || byte[0] > 0xf4)
        return 0;
    const size_t length = byte[0] < 0xe0 ? 2 : byte[0] < 0xf0 ? 3 : 4;
    for (size_t i = 1; i < length; i++)
        if ((byte[i] & 0xc0) != 0x80)
            return 0;
    const bool overlong = (byte[0] == 0xe0 && byte[1] < 0xa0) || (byte[0] == 0xf0 && byte[1] < 0x90);
    const bool no_character = (byte[0] == 0xed && byte[1] > 0x9f) || (byte[0] == 0xf4 && byte[1] > 0x8f);
    return overlong || no_character ? 0 : length;
}

typedef struct {
    size_t characters, strays; /* valid characters of several bytes; bytes that are part of none */
    size_t longest_run;        /* of bytes beyond ASCII, around a stray one */
} utf8_survey;

static utf8_survey survey(const sw_buffer *text) {
    utf8_survey found = {0};
    size_t run = 0, strays_before = 0;
    for (size_t i = 0; i < text->length;) {
        if ((unsigned char)text->data[i] < 0x80) {
            strays_before = found.strays;
            run = 0;
            i++;
            continue;
        }
        const size_t length = sw_utf8_length(text->data + i);
        found.characters += length != 0;
        found.strays += length == 0;
        run += text->data[i] != '\xa0'; /* non-breaking spaces come in runs in any language */
        i += SW_MAX(length, 1);
        if (found.strays > strays_before)
            found.longest_run = SW_MAX(found.longest_run, run);
    }
    return found;
}

/* NULL for an encoding of single bytes. */
static const char *wide_encoding(const sw_buffer *text) {
    const char *marked = recognise(text, marks, SW_LENGTH(marks));
    if (marked)
        return marked;
    /* In UTF-16 every other byte of digits and Latin letters is zero. */
    const size_t sample = SW_MIN(text->length, 4096);
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += text->data[i] == '\0';
    if (zeros[1] > sample / 4 && zeros[0] <= sample / 32)
        return "UTF-16LE";
    if (zeros[0] > sample / 4 && zeros[1] <= sample / 32)
        return "UTF-16BE";
    return NULL;
}

/* With `mixed`, valid UTF-8 is kept and only the bytes between are converted. */
static sw_status convert(const char *name, const char *encoding, bool mixed, sw_buffer *text,
                         sw_error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return SW_FAIL(error, SW_FAILED, "%s is in %s, which this system cannot convert. Save it as UTF-8.",
                       name, encoding);
    sw_buffer result = {0};
    char *next = text->data;
    size_t left = text->length;
    bool valid = true;
    while (left && valid) {
        char piece[READ_STEP], *end = piece;
        size_t room = sizeof piece, step = mixed ? sw_utf8_length(next) : 0;
        if (step) {
            sw_buffer_append(&result, next, step);
            next += step;
        } else {
            step = mixed ? 1 : left;
            valid = iconv(converter, &next, &step, &end, &room) != (size_t)-1 || errno == E2BIG;
        }
        left = text->length - (size_t)(next - text->data);
        sw_buffer_append(&result, piece, sizeof piece - room);
    }
    iconv_close(converter);
    const size_t offset = text->length - left;
    sw_buffer_free(text);
    *text = result;
    if (!valid)
        return SW_FAIL(error, SW_FAILED, "%s is not valid UTF-8 or %s text at byte %zu. Save it as UTF-8.",
                       name, encoding, offset);
    return SW_OK;
}

static sw_status normalise(const char *name, sw_buffer *text, sw_error *error) {
    char *data = text->data;
    size_t end = text->length, kept = 0, line = 1;
    /* Loggers' cards pad the last block with zeros, and DOS programs end a file with Ctrl-Z. */
    while (end && (data[end - 1] == '\0' || data[end - 1] == END_OF_FILE_MARK))
        end--;
    for (size_t i = 0; i < end; i++) {
        if (data[i] == '\0')
            return SW_FAIL(
                error, SW_FAILED,
                "%s is not text, or is damaged: line %zu holds a zero byte. Save it as UTF-8 text.", name,
                line);
        if (data[i] == '\xef' && strncmp(data + i, "\xef\xbb\xbf", 3) == 0) {
            i += 2; /* files joined with cat have a mark at each seam */
        } else if (data[i] != '\r' || data[i + 1] != '\n') {
            data[kept] = (char)(data[i] == '\r' ? '\n' : data[i]);
            line += data[kept++] == '\n';
        }
    }
    data[kept] = '\0';
    text->length = kept;
    return SW_OK;
}

sw_status sw_text_decode(const char *name, sw_buffer *text, sw_error *error) {
    *sw_buffer_reserve(text, 1) = '\0';
    const char *format = recognise(text, binary_formats, SW_LENGTH(binary_formats));
    if (format)
        return SW_FAIL(error, SW_FAILED, "%s is not text: it is %s.", name, format);
    const char *encoding = wide_encoding(text);
    const utf8_survey found = encoding ? (utf8_survey){0} : survey(text);
    const bool mixed = found.characters >= found.strays;
    /* Western words have few accented letters in a row; Cyrillic, Greek and Asian ones have nothing else. */
    if (!mixed && found.longest_run > MOST_ACCENTS_IN_A_ROW)
        return SW_FAIL(error, SW_FAILED, "%s is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.",
                       name);
    if (encoding || found.strays)
        SW_TRY(convert(name, encoding ? encoding : "WINDOWS-1252", !encoding && mixed, text, error));
    return normalise(name, text, error);
}

sw_status sw_text_read(const char *path, size_t limit, sw_buffer *text, sw_error *error) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return SW_FAIL(error, SW_FAILED, "cannot read %s: %s", path, strerror(errno));
    struct stat facts;
    const bool too_large =
        fstat(fileno(file), &facts) == 0 && S_ISREG(facts.st_mode) && (size_t)facts.st_size > limit;
    size_t added = READ_STEP;
    while (!too_large && added == READ_STEP && text->length <= limit) {
        added = fread(sw_buffer_reserve(text, READ_STEP), 1, READ_STEP, file);
        text->length += added;
    }
    const int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause)
        return SW_FAIL(error, SW_FAILED, "cannot read %s: %s", path, strerror(cause));
    if (too_large || text->length > limit)
        return SW_FAIL(error, SW_FAILED, "%s is larger than the limit of %zu MiB for such a file", path,
                       limit >> 20);
    return sw_text_decode(path, text, error);
}
