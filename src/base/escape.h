/* Users' text, written so that it stays text. Bytes that are not UTF-8 become U+FFFD. */
#ifndef SW_BASE_ESCAPE_H
#define SW_BASE_ESCAPE_H

#include "base/buffer.h"

/* On one line, with no control characters. */
void sw_put_plain(sw_buffer *out, const char *text);
/* For an element's content or a quoted attribute, in HTML or SVG. Line ends are kept. */
void sw_put_html(sw_buffer *out, const char *text);
/* With its quotes. */
void sw_put_json(sw_buffer *out, const char *text);
/* One field (RFC 4180). An apostrophe goes before what a spreadsheet would take for a formula. */
void sw_put_csv(sw_buffer *out, const char *text);

size_t sw_character_count(const char *text);
/* At most `limit` characters, with an ellipsis in the middle if some were cut. */
const char *sw_shorten(sw_arena *arena, const char *text, size_t limit);

#endif
