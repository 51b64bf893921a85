/* Colours that readers with any kind of colour blindness can tell apart. */
#ifndef SW_PRESENT_REPORT_COLOUR_H
#define SW_PRESENT_REPORT_COLOUR_H

#include <stdbool.h>
#include <stddef.h>

typedef unsigned sw_colour; /* 0xRRGGBB */

enum {
    SW_INK = 0x1c2733,
    SW_MUTED = 0x55626f,
    SW_GREY = 0xa9b3bd,
    SW_FAINT = 0xe3e7eb,
    SW_WHITE = 0xffffff,
    SW_BLUE = 0x0072b2,
    SW_VERMILION = 0xd55e00,
    SW_GREEN = 0x009e73,
    SW_SKY = 0x56b4e9,
    SW_SERIES_COLOURS = 6
};

/* Okabe and Ito's set. */
sw_colour sw_series_colour(size_t index);
/* From 0 to 1: dark to light, after viridis. */
sw_colour sw_rising_colour(double position);
/* From 0 to 1: blue, through a light grey, to red. */
sw_colour sw_diverging_colour(double position);
/* Ink or white, whichever reads better on it. */
sw_colour sw_colour_on(sw_colour ground);

#endif
