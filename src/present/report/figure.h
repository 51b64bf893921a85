/* A figure in SVG, which stands alone when it is cut out of the page. A mark with a NaN in it is left out. */
#ifndef SW_PRESENT_REPORT_FIGURE_H
#define SW_PRESENT_REPORT_FIGURE_H

#include "present/report/colour.h"
#include "present/report/page.h"

enum { SW_HALF_WIDTH = 500, SW_FULL_WIDTH = 1020, SW_FIGURE_HEIGHT = 330, SW_LETTER_WIDTH = 7 };

/* In pixels, with y downward. */
typedef struct {
    double x, y;
} sw_xy;

typedef struct {
    double left, top, right, bottom;
} sw_frame;

typedef struct {
    sw_page *page;
    sw_buffer body;
    double width, height; /* the key adds to the height */
    double key_x;
} sw_figure;

sw_figure sw_figure_begin(sw_page *page, double width, double height);
/* `name` is the svg element's class. `subtitle` and `caption` may be "". */
void sw_figure_end(sw_figure *figure, const char *name, const char *title, const char *subtitle,
                   const char *caption);

typedef enum { SW_START, SW_MIDDLE, SW_END, SW_UPRIGHT /* centred, reading upward */ } sw_anchor;
typedef enum { SW_DOT, SW_RING, SW_SQUARE, SW_LINE, SW_DASHES } sw_mark;

void sw_draw_text(sw_figure *figure, sw_xy at, sw_anchor anchor, sw_colour colour, const char *text);
void sw_draw_box(sw_figure *figure, sw_frame box, sw_colour colour);
void sw_draw_rule(sw_figure *figure, sw_xy from, sw_xy to, sw_colour colour, double width);
/* SW_DOT or SW_RING. `tip` shows under the pointer, and may be NULL. */
void sw_draw_point(sw_figure *figure, sw_xy at, sw_mark mark, sw_colour colour, double radius,
                   const char *tip);
/* SW_LINE or SW_DASHES. */
void sw_draw_path(sw_figure *figure, const sw_xy *points, size_t count, sw_mark mark, sw_colour colour);
/* Names each point beside it, the first ones first, where the name fits in the frame and covers no other name
 * and no named point. */
void sw_draw_names(sw_figure *figure, sw_frame frame, const sw_xy *points, const char *const *names,
                   size_t count);
/* Adds an entry to the key beneath the figure. */
void sw_figure_key(sw_figure *figure, sw_mark mark, sw_colour colour, const char *label);

#endif
