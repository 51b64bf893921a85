/* An HTML page that needs no script, font or file besides itself. Every text given here is escaped. */
#ifndef SW_PRESENT_REPORT_PAGE_H
#define SW_PRESENT_REPORT_PAGE_H

#include "base/buffer.h"
#include "result/cautions.h"

typedef struct {
    sw_buffer out;
    sw_dataset *file;
    sw_arena *arena;
    sw_cautions cautions;
    const char *heading; /* of a section that has no content yet */
    bool in_section;
} sw_page;

/* Writes the title and the file's cautions. */
void sw_page_begin(sw_page *page, const char *title, const char *subtitle);
/* Adds the notes, the command and the job. */
void sw_page_end(sw_page *page);

/* A section appears only once something is put in it. */
void sw_page_section(sw_page *page, const char *heading);
/* Where the current section's next markup goes. */
sw_buffer *sw_page_content(sw_page *page);

void sw_page_paragraph(sw_page *page, const char *text);
void sw_page_preformatted(sw_page *page, const char *text);

typedef struct {
    const char *label, *value, *units, *detail;
} sw_card;

void sw_page_cards(sw_page *page, const sw_card *cards, size_t count);

#define SW_SAY(page, ...) sw_arena_format((page)->arena, __VA_ARGS__)

#endif
