#include "base/escape.h"
#include "base/random.h"
#include "present/tables/table.h"
#include "support/harness.h"
#include "support/same_text.h"

#include <iconv.h>
#include <string.h>

static const char *escaped(void (*put)(sw_buffer *, const char *), const char *text) {
    sw_buffer out = {0};
    put(&out, text);
    return sw_buffer_finish(&out, test_arena());
}

static void text_stays_text(void) {
    CHECK_STRING(escaped(sw_put_html, "<b a='1'>\"&"), "&lt;b a=&#39;1&#39;&gt;&quot;&amp;");
    CHECK_STRING(escaped(sw_put_json, "a\"\\\n\xc3\xb8"), "\"a\\\"\\\\\\u000a\xc3\xb8\"");
    CHECK_STRING(escaped(sw_put_csv, "a,\"b\""), "\"a,\"\"b\"\"\"");
    CHECK_STRING(escaped(sw_put_csv, "=1+1"), "'=1+1");
    CHECK_STRING(escaped(sw_put_csv, "\t@x"), "' @x");
    CHECK_STRING(escaped(sw_put_plain, "a\x1b[2J\n"), "a [2J ");
    CHECK_STRING(escaped(sw_put_plain, "R\xf8"
                                       "d"),
                 "R\xef\xbf\xbd"
                 "d");
    CHECK_STRING(sw_shorten(test_arena(),
                            "R\xc3\xb8"
                            "dsand mast",
                            7),
                 "R\xc3\xb8"
                 "d\xe2\x80\xa6"
                 "ast");
}

static bool is_utf8(const char *text) {
    char wide[1024], *in = (char *)text, *out = wide;
    size_t left = strlen(text), room = sizeof wide;
    iconv_t converter = iconv_open("UTF-16", "UTF-8");
    iconv(converter, &in, &left, &out, &room);
    iconv_close(converter);
    return left == 0;
}

static void any_bytes_become_safe_utf8(void) {
    sw_random random = {7};
    for (int trial = 0; trial < 2000; trial++) {
        char text[13] = "";
        for (size_t i = 0; i + 1 < sizeof text; i++)
            text[i] = (char)(1 + sw_random_bits(&random) % 255);
        const char *html = escaped(sw_put_html, sw_shorten(test_arena(), text, 9));
        REQUIRE(is_utf8(html) && !strpbrk(html, "<>\"'\x1b"));
        REQUIRE(is_utf8(escaped(sw_put_json, text)) && !strpbrk(escaped(sw_put_json, text), "\n\r\t"));
    }
}

static sw_table example(void) {
    sw_table table = {.arena = test_arena(), .name = "scores", .title = "Scores"};
    for (int row = 0; row < 2; row++) {
        sw_table_add_row(&table);
        sw_table_number(&table, (sw_column){"height", "Height", "m", -1, SW_CONTEXT}, 100);
        sw_table_text(&table, (sw_column){"recipe", "Recipe", NULL, 0, SW_CONTEXT}, row ? "<b>" : "-a");
        sw_table_number(&table, (sw_column){"bias", "Bias", "m/s", 2, SW_SIGNED}, row ? -0.001 : 0.25);
        sw_table_number(&table, (sw_column){"low", "Range", "%", 0, SW_PERCENT}, row ? NAN : 0.1);
        sw_table_number(&table, (sw_column){"high", "", NULL, 0, SW_PERCENT | SW_UPPER}, row ? NAN : 0.2);
        sw_table_number(&table, (sw_column){"empty", "Empty", NULL, 0, 0}, INFINITY);
        sw_table_number(&table, (sw_column){"count", NULL, NULL, 0, 0}, 12345678901);
    }
    return table;
}

static void one_table_in_four_forms(void) {
    const sw_table table = example();
    sw_buffer out = {0};
    sw_table_write_text(&table, &out);
    CHECK_STRING(sw_buffer_finish(&out, test_arena()), "\nScores: 100 m\n"
                                                       "  Recipe   Bias     Range\n"
                                                       "            m/s         %\n"
                                                       "  -a      +0.25  10 to 20\n"
                                                       "  <b>      0.00         -\n");
    sw_table_write_csv(&table, &out);
    CHECK_STRING(sw_buffer_finish(&out, test_arena()), "height,recipe,bias,low,high,empty,count\n"
                                                       "100,'-a,0.25,0.1,0.2,,12345678901\n"
                                                       "100,<b>,-0.001,,,,12345678901\n");
    sw_table_write_json(&table, &out);
    CHECK_CONTAINS(sw_buffer_finish(&out, test_arena()),
                   "{\"height\": 100, \"recipe\": \"<b>\", \"bias\": -0.001, \"low\": null,");
    sw_table_write_html(&table, 10, &out);
    CHECK_CONTAINS(sw_buffer_finish(&out, test_arena()), "<td class=\"text\">&lt;b&gt;</td><td>0.00</td>");
    CHECK_STRING(sw_grouped(test_arena(), 1234567), "1,234,567");
    CHECK_STRING(sw_grouped(test_arena(), 123), "123");
}

TEST_MAIN(TEST(text_stays_text), TEST(any_bytes_become_safe_utf8), TEST(one_table_in_four_forms))
