#include "present/report/figure.h"

#include "base/escape.h"
#include "present/overview.h"

enum { MARGIN = 10, KEY_ROW = 19 };

sw_figure sw_figure_begin(sw_page *page, double width, double height) {
    return (sw_figure){.page = page, .width = width, .height = height, .key_x = INFINITY};
}

void sw_figure_end(sw_figure *figure, const char *name, const char *title, const char *subtitle,
                   const char *caption) {
    sw_page *page = figure->page;
    const size_t room = (size_t)(figure->width / 6.4);
    const char *label = !sw_is_synthetic(page->file) ? "" : *subtitle ? "Synthetic data. " : "Synthetic data";
    sw_draw_text(figure, (sw_xy){MARGIN, 34}, SW_START, SW_MUTED,
                 sw_shorten(page->arena, SW_SAY(page, "%s%s", label, subtitle), room));
    sw_buffer *out = sw_page_content(page);
    const double height = figure->height + 6;
    sw_buffer_print(out,
                    "<figure%s>\n<svg class=\"%s\" xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" "
                    "height=\"%.0f\" viewBox=\"0 0 %.0f %.0f\" font-family=\"Helvetica,Arial,sans-serif\" "
                    "font-size=\"12\" role=\"img\" aria-label=\"",
                    figure->width <= SW_FULL_WIDTH / 3.0 ? " class=\"third\""
                    : figure->width <= SW_HALF_WIDTH     ? " class=\"half\""
                                                         : "",
                    name, figure->width, height, figure->width, height);
    sw_put_html(out, title);
    sw_buffer_print(out,
                    "\">\n<rect width=\"100%%\" height=\"100%%\" rx=\"6\" fill=\"#fff\"/>\n"
                    "<text x=\"%d\" y=\"20\" font-size=\"14\" font-weight=\"bold\" fill=\"#%06x\">",
                    MARGIN, SW_INK);
    sw_put_html(out, sw_shorten(page->arena, title, room * 5 / 6));
    sw_buffer_print(out, "</text>\n%s</svg>\n", sw_buffer_text(&figure->body));
    if (*caption) {
        sw_buffer_print(out, "<figcaption>");
        sw_put_html(out, caption);
        sw_buffer_print(out, "</figcaption>");
    }
    sw_buffer_print(out, "</figure>\n");
    sw_buffer_free(&figure->body);
}

void sw_draw_text(sw_figure *figure, sw_xy at, sw_anchor anchor, sw_colour colour, const char *text) {
    static const char *const anchors[] = {"start", "middle", "end", "middle"};
    if (!isfinite(at.x + at.y) || !*text)
        return;
    if (anchor == SW_UPRIGHT)
        sw_buffer_print(&figure->body, "<text transform=\"translate(%.1f %.1f) rotate(-90)\"", at.x, at.y);
    else
        sw_buffer_print(&figure->body, "<text x=\"%.1f\" y=\"%.1f\"", at.x, at.y + 4);
    sw_buffer_print(&figure->body, " text-anchor=\"%s\" fill=\"#%06x\">", anchors[anchor], colour);
    sw_put_html(&figure->body, text);
    sw_buffer_print(&figure->body, "</text>\n");
}

void sw_draw_box(sw_figure *figure, sw_frame box, sw_colour colour) {
    const double width = fabs(box.right - box.left), height = fabs(box.bottom - box.top);
    if (isfinite(width + height) && width > 0 && height > 0.04)
        sw_buffer_print(&figure->body,
                        "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"#%06x\"/>\n",
                        fmin(box.left, box.right), fmin(box.top, box.bottom), width, height, colour);
}

void sw_draw_rule(sw_figure *figure, sw_xy from, sw_xy to, sw_colour colour, double width) {
    if (isfinite(from.x + from.y + to.x + to.y))
        sw_buffer_print(&figure->body,
                        "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"#%06x\" stroke-width=\"%g\"/>\n", from.x,
                        from.y, to.x, to.y, colour, width);
}

void sw_draw_point(sw_figure *figure, sw_xy at, sw_mark mark, sw_colour colour, double radius,
                   const char *tip) {
    if (!isfinite(at.x + at.y))
        return;
    sw_buffer_print(&figure->body, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%g\" ", at.x, at.y, radius);
    if (mark == SW_RING)
        sw_buffer_print(&figure->body, "fill=\"#fff\" stroke-width=\"1.5\" stroke=\"#%06x\">", colour);
    else
        sw_buffer_print(&figure->body, "fill=\"#%06x\">", colour);
    if (tip) {
        sw_buffer_print(&figure->body, "<title>");
        sw_put_html(&figure->body, tip);
        sw_buffer_print(&figure->body, "</title>");
    }
    sw_buffer_print(&figure->body, "</circle>\n");
}

void sw_draw_path(sw_figure *figure, const sw_xy *points, size_t count, sw_mark mark, sw_colour colour) {
    sw_buffer_print(&figure->body, "<path d=\"");
    bool drawing = false;
    for (size_t i = 0; i < count; i++) {
        const bool known = isfinite(points[i].x + points[i].y);
        if (known)
            sw_buffer_print(&figure->body, "%c%.1f %.1f", drawing ? 'L' : 'M', points[i].x, points[i].y);
        drawing = known;
    }
    sw_buffer_print(&figure->body,
                    "\" fill=\"none\" stroke=\"#%06x\" stroke-width=\"2\" stroke-linejoin=\"round\"%s/>\n",
                    colour, mark == SW_DASHES ? " stroke-dasharray=\"5 4\"" : "");
}

static bool is_clear(sw_frame box, const sw_frame *taken, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (box.left < taken[i].right && taken[i].left < box.right && box.top < taken[i].bottom &&
            taken[i].top < box.bottom)
            return false;
    return true;
}

void sw_draw_names(sw_figure *figure, sw_frame frame, const sw_xy *points, const char *const *names,
                   size_t count) {
    static const sw_xy sides[] = {{1, 0}, {-1, 0}, {1, -1}, {1, 1}, {-1, -1}, {-1, 1}, {0, -1}, {0, 1}};
    sw_frame *taken = SW_NEW(figure->page->arena, sw_frame, 2 * count);
    size_t used = 0;
    for (; used < count; used++)
        taken[used] =
            (sw_frame){points[used].x - 4, points[used].y - 4, points[used].x + 4, points[used].y + 4};
    sw_buffer_print(&figure->body, "<g stroke=\"#fff\" stroke-width=\"4\" paint-order=\"stroke\">\n");
    for (size_t i = 0; i < count; i++) {
        const char *name = sw_shorten(figure->page->arena, names[i], 60);
        const double half = 3.1 * (double)sw_character_count(name);
        for (size_t side = 0; side < SW_LENGTH(sides); side++) {
            const sw_xy at = {points[i].x + sides[side].x * (half + (sides[side].y != 0 ? 4 : 10)),
                              points[i].y + sides[side].y * 14};
            const sw_frame box = {at.x - half, at.y - 7, at.x + half, at.y + 7};
            if (box.left < frame.left || box.right > frame.right || box.top < frame.top - 8 ||
                box.bottom > frame.bottom || !is_clear(box, taken, used))
                continue;
            taken[used++] = box;
            sw_draw_text(figure, (sw_xy){at.x - sides[side].x * half, at.y},
                         sides[side].x > 0   ? SW_START
                         : sides[side].x < 0 ? SW_END
                                             : SW_MIDDLE,
                         SW_INK, name);
            break;
        }
    }
    sw_buffer_print(&figure->body, "</g>\n");
}

void sw_figure_key(sw_figure *figure, sw_mark mark, sw_colour colour, const char *label) {
    label = sw_shorten(figure->page->arena, label, (size_t)(figure->width - 50) / SW_LETTER_WIDTH);
    const double width = 34 + 6.2 * (double)sw_character_count(label);
    if (figure->key_x + width > figure->width + MARGIN) {
        figure->key_x = MARGIN;
        figure->height += KEY_ROW;
    }
    const double x = figure->key_x, y = figure->height - KEY_ROW / 2.0;
    if (mark == SW_SQUARE)
        sw_draw_box(figure, (sw_frame){x + 4, y - 6, x + 16, y + 6}, colour);
    else if (mark == SW_LINE || mark == SW_DASHES)
        sw_draw_path(figure, (sw_xy[]){{x, y}, {x + 16, y}}, 2, mark, colour);
    else
        sw_draw_point(figure, (sw_xy){x + 10, y}, mark, colour, 4, NULL);
    sw_draw_text(figure, (sw_xy){x + 21, y}, SW_START, SW_INK, label);
    figure->key_x += width;
}
