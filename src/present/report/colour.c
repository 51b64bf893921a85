#include "present/report/colour.h"

#include "base/memory.h"

#include <math.h>

sw_colour sw_series_colour(size_t index) {
    static const sw_colour colours[SW_SERIES_COLOURS] = {SW_BLUE,  SW_VERMILION, SW_GREEN,
                                                         0xcc79a7, 0xe69f00,     SW_SKY};
    return colours[index % SW_SERIES_COLOURS];
}

static sw_colour blend(const sw_colour *stops, size_t count, double position) {
    const double along = fmin(1, fmax(0, position)) * (double)(count - 1);
    const size_t lower = SW_MIN((size_t)along, count - 2);
    const double part = along - (double)lower;
    sw_colour colour = 0;
    for (unsigned shift = 0; shift < 24; shift += 8) {
        const double from = stops[lower] >> shift & 255, to = stops[lower + 1] >> shift & 255;
        colour |= (sw_colour)lround(from + part * (to - from)) << shift;
    }
    return colour;
}

sw_colour sw_rising_colour(double position) {
    static const sw_colour stops[] = {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                      0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};
    return blend(stops, SW_LENGTH(stops), position);
}

sw_colour sw_diverging_colour(double position) {
    static const sw_colour stops[] = {0x1a4f8f, 0x4a90c6, 0xa6cde4, 0xe9e9e6, 0xf6bf9b, 0xde7047, 0x9c2318};
    return blend(stops, SW_LENGTH(stops), position);
}

sw_colour sw_colour_on(sw_colour ground) {
    const unsigned light = 30 * (ground >> 16 & 255) + 59 * (ground >> 8 & 255) + 11 * (ground & 255);
    return light > 12500 ? SW_INK : SW_WHITE;
}
