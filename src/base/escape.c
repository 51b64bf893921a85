#include "base/escape.h"

#include <string.h>

#define REPLACEMENT "\xef\xbf\xbd"

/* The bytes in the character at `text`, or 0 if it is malformed (RFC 3629). */
static size_t character_length(const char *text) {
    const unsigned char *bytes = (const unsigned char *)text, lead = bytes[0];
    if (lead < 0x80)
        return 1;
    if (lead < 0xc2 || lead > 0xf4)
        return 0;
    const size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    const unsigned low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    const unsigned high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    for (size_t i = 1; i < length; i++)
        if (bytes[i] < (i == 1 ? low : 0x80) || bytes[i] > (i == 1 ? high : 0xbf))
            return 0;
    return length;
}

static bool is_control(char letter) {
    return (unsigned char)letter < 0x20 || letter == 0x7f;
}

/* `put_special` writes an ASCII character that needs it, and returns false for the others. */
static void put_text(sw_buffer *out, const char *text, bool (*put_special)(sw_buffer *, char)) {
    while (*text) {
        const size_t length = character_length(text);
        const bool high_control = length == 2 && text[0] == '\xc2' && (unsigned char)text[1] < 0xa0;
        if (length == 0 || high_control)
            sw_buffer_print(out, REPLACEMENT);
        else if (length > 1 || !put_special(out, *text))
            sw_buffer_append(out, text, length);
        text += SW_MAX(length, 1);
    }
}

static bool plain_special(sw_buffer *out, char letter) {
    if (is_control(letter))
        sw_buffer_append(out, " ", 1);
    return is_control(letter);
}

static bool html_special(sw_buffer *out, char letter) {
    static const char marks[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    const char *mark = strchr(marks, letter);
    if (mark)
        sw_buffer_print(out, "%s", entities[mark - marks]);
    return mark || (letter != '\n' && plain_special(out, letter));
}

static bool json_special(sw_buffer *out, char letter) {
    if (letter == '"' || letter == '\\')
        sw_buffer_print(out, "\\%c", letter);
    else if (is_control(letter))
        sw_buffer_print(out, "\\u%04x", (unsigned)letter);
    return letter == '"' || letter == '\\' || is_control(letter);
}

static bool csv_special(sw_buffer *out, char letter) {
    if (letter == '"')
        sw_buffer_print(out, "\"\"");
    return letter == '"' || (letter != '\n' && plain_special(out, letter));
}

void sw_put_plain(sw_buffer *out, const char *text) {
    put_text(out, text, plain_special);
}

void sw_put_html(sw_buffer *out, const char *text) {
    put_text(out, text, html_special);
}

void sw_put_json(sw_buffer *out, const char *text) {
    sw_buffer_print(out, "\"");
    put_text(out, text, json_special);
    sw_buffer_print(out, "\"");
}

void sw_put_csv(sw_buffer *out, const char *text) {
    const char *first = text;
    while (*first == ' ' || (*first && is_control(*first)))
        first++;
    const char *quote = strpbrk(text, ",;\"\n") ? "\"" : "";
    sw_buffer_print(out, "%s%s", quote, *first && strchr("=+-@", *first) ? "'" : "");
    put_text(out, text, csv_special);
    sw_buffer_print(out, "%s", quote);
}

static const char *skip_characters(const char *text, size_t count) {
    for (; *text && count > 0; count--)
        text += SW_MAX(character_length(text), 1);
    return text;
}

size_t sw_character_count(const char *text) {
    size_t count = 0;
    for (; *text; count++)
        text = skip_characters(text, 1);
    return count;
}

const char *sw_shorten(sw_arena *arena, const char *text, size_t limit) {
    const size_t count = sw_character_count(text), head = limit / 2;
    if (count <= limit || limit < 3)
        return text;
    return sw_arena_format(arena, "%.*s\xe2\x80\xa6%s", (int)(skip_characters(text, head) - text), text,
                           skip_characters(text, count - (limit - head - 1)));
}
