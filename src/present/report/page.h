/* An HTML page that needs no script, font or file besides itself. Every text given here is escaped. */
#ifndef SW_PRESENT_REPORT_PAGE_H
#define SW_PRESENT_REPORT_PAGE_H

#include "base/buffer.h"
#include "present/tables/table.h"
#include "result/cautions.h"

typedef struct {
    sw_buffer out;
    sw_dataset *file;
    sw_arena *arena;
    sw_cautions cautions;
    const char *heading; /* of a section that has no content yet */
    const char *fold;    /* the current fold's heading, or NULL */
    bool in_section, in_fold;
    const char **parts; /* for the list of contents */
    size_t part_count, contents_at;
} sw_page;

extern const char sw_page_style[];

/* Writes the title and the file's cautions. */
void sw_page_begin(sw_page *page, const char *title, const char *subtitle);
/* Adds the notes, the command, the job and the list of contents. */
void sw_page_end(sw_page *page);

/* A section appears only once something is put in it. */
void sw_page_section(sw_page *page, const char *heading);
/* What follows, sections included, is folded away under this heading until the next call. NULL ends it. */
void sw_page_fold(sw_page *page, const char *heading);
/* Where the current section's next markup goes. */
sw_buffer *sw_page_content(sw_page *page);

void sw_page_paragraph(sw_page *page, const char *text);
/* With plain headings. Rows beyond `shown` are folded away. */
void sw_page_table(sw_page *page, sw_table *table, size_t shown);

typedef struct {
    const char *label, *value, *units, *detail;
} sw_card;

void sw_page_cards(sw_page *page, const sw_card *cards, size_t count);

#define SW_SAY(page, ...) sw_arena_format((page)->arena, __VA_ARGS__)

#endif
