#include "present/report/page.h"

#include "base/escape.h"
#include "present/report/labels.h"

#include <string.h>

static void put_element(sw_buffer *out, const char *open, const char *text, const char *close) {
    sw_buffer_print(out, "%s", open);
    sw_put_html(out, text);
    sw_buffer_print(out, "%s", close);
}

/* What a message puts between backquotes is something to type. */
static void put_message(sw_page *page, const char *text) {
    for (bool typed = false; *text; typed = !typed) {
        const size_t length = strcspn(text, "`");
        put_element(&page->out, typed ? "<code>" : "", SW_SAY(page, "%.*s", (int)length, text),
                    typed ? "</code>" : "");
        text += length + (text[length] == '`');
    }
}

/* Where the sentences start that both texts end with. */
static size_t before_shared_ending(const char *text, const char *next) {
    const size_t length = strlen(next);
    for (const char *end = strstr(text, ". "); end; end = strstr(end + 1, ". "))
        if (strlen(end) < length && strcmp(end, next + length - strlen(end)) == 0)
            return (size_t)(end + 1 - text);
    return strlen(text);
}

/* Those of one kind share a paragraph, which gives their remedy once. */
static void put_cautions(sw_page *page) {
    const sw_cautions all = page->cautions;
    if (!all.count)
        return;
    sw_buffer_print(&page->out, "<section class=\"cautions\">\n<h2>Caution%s</h2>\n",
                    all.count > 1 ? "s" : "");
    for (size_t i = 0; i < all.count; i++) {
        const char *word = all.at[i].word, *text = all.at[i].text;
        const bool more = i + 1 < all.count && strcmp(all.at[i + 1].word, word) == 0;
        if (!i || strcmp(all.at[i - 1].word, word) != 0) {
            sw_buffer_print(&page->out, "<p class=\"caution\" title=\"%s\">", word);
            put_element(&page->out, "<b>", sw_caution_title(page->arena, word), ".</b> ");
        }
        put_message(page,
                    more ? SW_SAY(page, "%.*s ", (int)before_shared_ending(text, all.at[i + 1].text), text)
                         : text);
        sw_buffer_print(&page->out, "%s", more ? "" : "</p>\n");
    }
    sw_buffer_print(&page->out, "</section>\n");
}

void sw_page_begin(sw_page *page, const char *title, const char *subtitle) {
    sw_buffer *out = &page->out;
    sw_buffer_print(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                         "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n");
    put_element(out, "<title>", title, "</title>\n");
    sw_buffer_print(out, "<style>\n%s</style>\n</head>\n<body>\n", sw_page_style);
    put_element(out, "<header><h1>", title, "</h1>");
    put_element(out, "<p>", subtitle, "</p></header>\n<main>\n");
    page->contents_at = out->length;
    put_cautions(page);
}

void sw_page_section(sw_page *page, const char *heading) {
    if (page->in_section)
        sw_buffer_print(&page->out, "</section>\n");
    page->in_section = false;
    page->heading = heading;
}

void sw_page_fold(sw_page *page, const char *heading) {
    sw_page_section(page, "");
    if (page->in_fold)
        sw_buffer_print(&page->out, "</details>\n");
    page->in_fold = false;
    page->fold = heading;
}

sw_buffer *sw_page_content(sw_page *page) {
    sw_buffer *out = &page->out;
    if (page->in_section)
        return out;
    page->in_section = true;
    if (page->in_fold) {
        sw_buffer_print(out, "<section>\n");
    } else {
        page->parts = sw_arena_grow(page->arena, page->parts, page->part_count, sizeof *page->parts);
        page->parts[page->part_count++] = page->fold ? page->fold : page->heading;
        page->in_fold = page->fold;
        if (page->fold)
            put_element(out, "<details class=\"fold\"><summary><h2>", page->fold, "</h2></summary>\n");
        /* The link's target lies inside the fold, so that following it opens the fold. */
        sw_buffer_print(out, "<section id=\"part-%zu\">\n", page->part_count);
    }
    if (*page->heading)
        put_element(out, "<h2>", page->heading, "</h2>\n");
    return out;
}

void sw_page_paragraph(sw_page *page, const char *text) {
    sw_buffer_print(sw_page_content(page), "<p>");
    put_message(page, text);
    sw_buffer_print(&page->out, "</p>\n");
}

void sw_page_table(sw_page *page, sw_table *table, size_t shown) {
    sw_make_plain(table);
    if (table->row_count)
        sw_table_write_html(table, shown, sw_page_content(page));
}

void sw_page_cards(sw_page *page, const sw_card *cards, size_t count) {
    sw_buffer *out = sw_page_content(page);
    sw_buffer_print(out, "<div class=\"cards\">\n");
    for (size_t i = 0; i < count; i++) {
        put_element(out, "<div>", cards[i].label, "");
        put_element(out, "<b>", cards[i].value, " ");
        put_element(out, "<small>", cards[i].units, "</small></b>");
        put_element(out, "", cards[i].detail, "</div>\n");
    }
    sw_buffer_print(out, "</div>\n");
}

/* The headings are known only once the page is written. */
static void insert_contents(sw_page *page) {
    sw_buffer whole = {0};
    sw_buffer_append(&whole, page->out.data, page->contents_at);
    sw_buffer_print(&whole, "<nav><b>Contents</b><ol>");
    for (size_t i = 0; i < page->part_count; i++) {
        sw_buffer_print(&whole, "<li><a href=\"#part-%zu\">", i + 1);
        put_element(&whole, "", page->parts[i], "</a></li>");
    }
    sw_buffer_print(&whole, "</ol></nav>\n");
    sw_buffer_append(&whole, page->out.data + page->contents_at, page->out.length - page->contents_at);
    sw_buffer_free(&page->out);
    page->out = whole;
}

/* The cautions among the notes stand at the top already. */
static const char *without_cautions(sw_page *page, const char *lines) {
    sw_buffer kept = {0};
    for (size_t length = 0; *lines; lines += length) {
        length = strcspn(lines, "\n");
        length += lines[length] == '\n';
        if (strncmp(lines, SW_CAUTION_PREFIX, strlen(SW_CAUTION_PREFIX)) != 0)
            sw_buffer_append(&kept, lines, length);
    }
    return sw_buffer_finish(&kept, page->arena);
}

void sw_page_end(sw_page *page) {
    static const struct {
        const char *attribute, *heading;
    } parts[] = {{"notes", "Notes and warnings"},
                 {"skipped_files", "Skipped files"},
                 {"command", "Command"},
                 {"job", "Job, with every default filled in"}};
    sw_page_fold(page, "How this was made");
    for (size_t i = 0; i < SW_LENGTH(parts); i++) {
        const char *text = without_cautions(page, sw_dataset_text(page->file, NULL, parts[i].attribute));
        if (!*text)
            continue;
        sw_buffer *out = sw_page_content(page);
        sw_buffer_print(out, "<details%s><summary>%s</summary>",
                        sw_character_count(text) < 2500 ? " open" : "", parts[i].heading);
        put_element(out, "<pre style=\"white-space:pre-wrap\">", text, "</pre></details>\n");
    }
    sw_page_fold(page, NULL);
    insert_contents(page);
    put_element(&page->out, "</main>\n<footer>Computed by Shearwater ",
                sw_dataset_text(page->file, NULL, "shearwater_version"), ".</footer>\n</body>\n</html>\n");
}
