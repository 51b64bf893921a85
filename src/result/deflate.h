/* Makes zlib streams (RFC 1950 and 1951) that any netCDF reader inflates, at the speed of a few copies.
 *
 * A result holds long runs (land, and the high bytes of numbers) and bytes of uneven frequency, but hardly
 * any repeated strings. So this codes runs and single bytes by Huffman's method and searches for nothing,
 * which is where a general compressor spends its time. */
#ifndef SW_RESULT_DEFLATE_H
#define SW_RESULT_DEFLATE_H

#include "base/buffer.h"

/* Replaces the stream's contents. Each `stretch` of the bytes gets a code of its own, so it should be the
 * length over which they are alike. */
void sw_deflate(const uint8_t *bytes, size_t length, size_t stretch, sw_buffer *stream);

#endif
