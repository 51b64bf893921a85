/* The one place where a user's text file becomes UTF-8 with "\n" line ends. */
#ifndef SW_INPUT_TEXT_DECODE_H
#define SW_INPUT_TEXT_DECODE_H

#include "base/buffer.h"

/* Takes UTF-8, UTF-16 or UTF-32 by its byte-order mark; without one, UTF-16 by its zero bytes, then UTF-8 if
 * it is valid, then Windows-1252, which also serves for stray bytes in UTF-8. The result holds no NUL and no
 * mark. `name` is for messages. */
sw_status sw_text_decode(const char *name, sw_buffer *text, sw_error *error);

/* Reads and decodes a file of at most `limit` bytes into an empty buffer. Free that whatever the outcome. */
sw_status sw_text_read(const char *path, size_t limit, sw_buffer *text, sw_error *error);

/* The length of the valid UTF-8 character at `text`, which ends with a NUL; 0 if there is none. */
size_t sw_utf8_length(const char *text);

#endif
