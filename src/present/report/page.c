#include "present/report/page.h"

#include "base/escape.h"

static const char style[] =
    "*{box-sizing:border-box}\n"
    "body{margin:0;background:#f3f5f7;color:#1c2733;font:15px/1.5 Helvetica,Arial,sans-serif}\n"
    "header{background:#12314b;color:#fff}\n"
    "header>*,main,footer{max-width:1100px;margin:0 auto;padding:0 24px;overflow-wrap:anywhere}\n"
    "header{padding:30px 0 26px}h1{font-size:28px;line-height:1.25}header p{color:#c3d5e5;padding-top:4px}\n"
    "section{display:flex;flex-wrap:wrap;gap:18px 20px;align-items:flex-start;margin:20px 0;padding:20px "
    "15px;background:#fff;border:1px solid #dde3e9;border-radius:8px}\n"
    "section>*{flex:0 0 100%;min-width:0;margin:0;padding:0 10px}\n"
    "h2{font-size:20px;color:#12314b}h3{margin:0 0 6px;font-size:14px}\n"
    "figure{padding:0}figure.half{flex:0 1 500px}svg{display:block;max-width:100%;height:auto}\n"
    "figcaption,.note,footer{font-size:13px;color:#55626f}figcaption{padding:2px 10px}.note{margin:6px 0 0}\n"
    "footer{padding-bottom:32px}\n"
    ".caution{margin:20px 0;padding:10px 16px;background:#fff4d6;border-left:4px solid #e69f00}\n"
    ".cards{display:flex;flex-wrap:wrap;gap:14px}\n"
    ".cards div{flex:1 1 200px;padding:12px 16px;background:#eef4f9;border-radius:6px;font-size:13px;"
    "color:#45525f}\n"
    ".cards b{display:block;font-size:30px;line-height:1.4;color:#12314b}\n"
    ".cards small{font-size:15px;font-weight:400}\n"
    ".column{flex:0 1 500px}.column .table{min-width:0;margin:4px 0 18px}\n"
    ".table{flex:0 1 auto;min-width:min(500px,100%)}\n"
    ".scroll{overflow-x:auto}table{border-collapse:collapse;width:100%;font-size:13px}\n"
    "th,td{padding:4px 9px;text-align:right;white-space:nowrap;border-bottom:1px solid #e6eaee}\n"
    "th{vertical-align:top;border-bottom-color:#8795a3}th small{display:block;font:inherit;font-weight:400;"
    "color:#55626f}\n"
    ".text{text-align:left}summary{margin:6px 0;font-size:13px;color:#0b62a4;cursor:pointer}\n"
    "pre{margin:0;overflow:auto;font-size:12px;line-height:1.4}\n"
    "@media print{body{background:#fff;print-color-adjust:exact;zoom:.65}figure,.cards,tr{break-inside:avoid}"
    "h2{break-after:avoid}}\n";

static void put_element(sw_buffer *out, const char *open, const char *text, const char *close) {
    sw_buffer_print(out, "%s", open);
    sw_put_html(out, text);
    sw_buffer_print(out, "%s", close);
}

void sw_page_begin(sw_page *page, const char *title, const char *subtitle) {
    sw_buffer *out = &page->out;
    sw_buffer_print(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                         "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n");
    put_element(out, "<title>", title, "</title>\n");
    sw_buffer_print(out, "<style>\n%s</style>\n</head>\n<body>\n", style);
    put_element(out, "<header><h1>", title, "</h1>");
    put_element(out, "<p>", subtitle, "</p></header>\n<main>\n");
    for (size_t i = 0; i < page->cautions.count; i++)
        put_element(out, "<p class=\"caution\">", page->cautions.at[i].text, "</p>\n");
}

void sw_page_section(sw_page *page, const char *heading) {
    if (page->in_section)
        sw_buffer_print(&page->out, "</section>\n");
    page->in_section = false;
    page->heading = heading;
}

sw_buffer *sw_page_content(sw_page *page) {
    if (!page->in_section)
        put_element(&page->out, "<section>\n<h2>", page->heading, "</h2>\n");
    page->in_section = true;
    return &page->out;
}

void sw_page_paragraph(sw_page *page, const char *text) {
    put_element(sw_page_content(page), "<p>", text, "</p>\n");
}

void sw_page_preformatted(sw_page *page, const char *text) {
    put_element(sw_page_content(page), "<pre>", text, "</pre>\n");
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

void sw_page_end(sw_page *page) {
    static const struct {
        const char *attribute, *heading;
    } parts[] = {{"notes", "Notes and warnings"},
                 {"skipped_files", "Skipped files"},
                 {"command", "Command"},
                 {"job", "Job, with every default filled in"}};
    sw_page_section(page, "How this was made");
    for (size_t i = 0; i < SW_LENGTH(parts); i++) {
        const char *text = sw_dataset_text(page->file, NULL, parts[i].attribute);
        if (!*text)
            continue;
        sw_buffer *out = sw_page_content(page);
        sw_buffer_print(out, "<details%s><summary>%s</summary>",
                        sw_character_count(text) < 2500 ? " open" : "", parts[i].heading);
        put_element(out, "<pre style=\"white-space:pre-wrap\">", text, "</pre></details>\n");
    }
    sw_page_section(page, "");
    put_element(&page->out, "</main>\n<footer>Computed by Shearwater ",
                sw_dataset_text(page->file, NULL, "shearwater_version"), ".</footer>\n</body>\n</html>\n");
}
