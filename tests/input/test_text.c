#include "base/random.h"
#include "input/text/cell.h"
#include "input/text/decode.h"
#include "input/text/stamp.h"
#include "input/text/table.h"
#include "support/same_text.h"

#include <time.h>

#define BYTES(literal) (literal), sizeof(literal) - 1

/* The decoded text, or the message. */
static const char *decoded(const char *bytes, size_t length) {
    sw_buffer text = {0};
    sw_error error;
    sw_buffer_append(&text, bytes, length);
    const sw_status status = sw_text_decode("f", &text, &error);
    const char *result = sw_buffer_finish(&text, test_arena());
    return status == SW_OK ? result : sw_arena_text(test_arena(), error.message);
}

static void encodings_and_line_ends(void) {
    static const char *const encodings[] = {"UTF-8",    "UTF-16", "UTF-16LE",
                                            "UTF-16BE", "UTF-32", "WINDOWS-1252"};
    const char *expected = "Rødsand – wind at the mast\nTemperature °C\n3\n";
    test_write("plain", "Rødsand – wind at the mast\r\nTemperature °C\r3\n");
    for (size_t i = 0; i < SW_LENGTH(encodings); i++) {
        sw_buffer text = {0};
        sw_error error;
        RUN("iconv -f UTF-8 -t %s plain > coded", encodings[i]);
        CHECK(sw_text_read("coded", 1000, &text, &error) == SW_OK);
        CHECK_STRING(sw_buffer_finish(&text, test_arena()), expected);
    }
    CHECK_STRING(decoded(BYTES("\xef\xbb\xbfx\n\xef\xbb\xbfy\x1a\0\0")), "x\ny");
    CHECK_STRING(decoded(BYTES("R\303\270dsand, \260C")), "Rødsand, °C");
    CHECK_STRING(decoded(BYTES("")), "");
}

static void other_bytes_are_named(void) {
    CHECK_CONTAINS(decoded(BYTES("PK\3\4....")), "spreadsheet");
    CHECK_CONTAINS(decoded(BYTES("\x89HDF\r\n")), "netCDF");
    CHECK_CONTAINS(decoded(BYTES("one\ntwo \0 three")), "line 2 holds a zero byte");
    CHECK_CONTAINS(decoded(BYTES("name: \xc2\xe5\xf2\xe5\xf0")), "Save it as UTF-8"); /* Windows-1251 */
    CHECK_CONTAINS(decoded(BYTES("\xff\xfex\0y")), "UTF-16LE text at byte 4");
}

static void numbers(void) {
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"7", 7},
                 {"+1.6", 1.6},
                 {"-0,125", -0.125},
                 {"1013,250", 1013.25},
                 {".5", 0.5},
                 {"1,5E+03", 1500},
                 {"1,013.25", 1013.25},
                 {"1.013,25", 1013.25},
                 {"1 013,25", 1013.25},
                 {"1'013.25", 1013.25},
                 {"1,234,567", 1234567},
                 {"−1.5", -1.5},
                 {"(1.5)", -1.5},
                 {"1.5-", -1.5},
                 {"81 %", 81},
                 {"'007", 7}};
    static const char *const missing[] = {"", "NaN", "MM", "#N/A", "---", "null", "INF"};
    static const char *const words[] = {"ok",    "1.2.3",   "1,23,4", "0x10",  "12:30",
                                        "1e999", "2022-01", "1 2",    "7 m/s", "-1-"};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        const sw_text_cell cell = sw_cell_read(cases[i].text);
        test_check(cell.kind == SW_CELL_NUMBER && cell.value == cases[i].value, __FILE__, __LINE__,
                   "%s gave %g", cases[i].text, cell.value);
    }
    for (size_t i = 0; i < SW_LENGTH(missing); i++)
        CHECK(sw_cell_read(missing[i]).kind == SW_CELL_MISSING);
    for (size_t i = 0; i < SW_LENGTH(words); i++)
        test_check(sw_cell_read(words[i]).kind == SW_CELL_TEXT, __FILE__, __LINE__, "%s is not text",
                   words[i]);
    const sw_text_cell doubtful = sw_cell_read("1,013");
    CHECK(doubtful.kind == SW_CELL_DOUBTFUL && sw_cell_value(doubtful, ',') == 1.013 &&
          sw_cell_value(doubtful, '.') == 1013);
}

/* Each row as "LINE:cell|cell ", then any message. */
static const char *rows_of(const char *text) {
    sw_text_table table = sw_table_open("f", text);
    sw_buffer rows = {0};
    sw_error error = {0};
    while (sw_table_next(&table, &error) == SW_OK && table.count) {
        sw_buffer_print(&rows, "%zu%s", table.line, table.is_comment ? "#" : ":");
        for (size_t i = 0; i < table.count; i++)
            sw_buffer_print(&rows, "%s%s", table.cells[i], i + 1 < table.count ? "|" : " ");
    }
    sw_buffer_print(&rows, "%s", error.message);
    sw_table_close(&table);
    return sw_buffer_finish(&rows, test_arena());
}

static void tables(void) {
    CHECK_STRING(rows_of("a, b\n\n,\n1 ,\" 2\"\n"), "1:a|b 4:1|2 ");
    CHECK_STRING(rows_of("Title, with comma\na;b\n1,5;;2\n3;4"), "1:Title, with comma 2:a|b 3:1,5||2 4:3|4 ");
    CHECK_STRING(rows_of("a\tb\n\t2\n1\t\n"), "1:a|b 2:|2 3:1| ");
    CHECK_STRING(rows_of("#a   b\n  1,5   2,5 \n3 4,25\n"), "1#a|b 2:1,5|2,5 3:3|4,25 ");
    CHECK_STRING(rows_of("a\u00a0b c\n1 2\u00a03\u200b\n"), "1:a|b|c 2:1|2|3 ");
    CHECK_STRING(rows_of("sep=;\n1,2;3\n"), "2:1,2|3 ");
    CHECK_STRING(rows_of("1,\"a,\"\"b\"\"\nc\",2\n3,5\" pipe,=\"07\"\n"),
                 "1:1|a,\"b\"\nc|2 3:3|5\" pipe|07 ");
    CHECK_STRING(rows_of("1,７.５,（kn）\n"), "1:1|7.5|(kn) ");
    CHECK_CONTAINS(rows_of("1,2\n3,\"4\n5,6\n"), "line 2: a quotation mark is never closed");
}

static void table_limits(void) {
    char *line = memset(sw_arena_allocate(test_arena(), SW_MAX_LINE + 2, 1), '1', SW_MAX_LINE + 1);
    CHECK_CONTAINS(rows_of(line), "limit of 1048576 bytes");
    memset(line, ',', SW_MAX_COLUMNS);
    line[SW_MAX_COLUMNS + 1] = '\0';
    CHECK_CONTAINS(rows_of(line), "4097 columns");
}

static int64_t instant(const char *text, sw_date_order order) {
    sw_written_time time;
    return sw_parse_written_time(text, order, &time) ? time.clock - time.offset : -1;
}

static void dates(void) {
    /* `date -u -d 2022-01-22T16:00 +%s` */
    static const char *const same[] = {"2022-01-22T16:00:00Z",
                                       "2022/1/22 16:00",
                                       "20220122T160000",
                                       "2022012216",
                                       "22.01.2022 16.00",
                                       "22/01/22 4:00 pm",
                                       "Sat, 22 Jan 2022 16:00:00 GMT",
                                       "January 22nd, 2022 4 PM",
                                       "22-JAN-22 1600",
                                       "2022 01 22 16 00",
                                       "2022-01-22 17:00+01:00",
                                       "2022-01-22 15:30 -00:30",
                                       "2022-01-22_21:30 UTC+5.5",
                                       "2022-01-22 15:59:59.93"};
    static const char *const wrong[] = {"",
                                        "2022-13-01",
                                        "2021-02-29",
                                        "2022-01-22 25:00",
                                        "2022-01-22 24:10",
                                        "2022-01-22 16:60",
                                        "2022-01-22 13:00 PM",
                                        "2022-01-22 16:00 CET",
                                        "2022-01",
                                        "12:30:00",
                                        "1642867200",
                                        "2022-01-22-14",
                                        "2022-01-22 16.5",
                                        "1.5",
                                        "3 4 5"};
    for (size_t i = 0; i < SW_LENGTH(same); i++)
        test_check(instant(same[i], SW_DAY_FIRST) == 1642867200, __FILE__, __LINE__, "%s is misread",
                   same[i]);
    for (size_t i = 0; i < SW_LENGTH(wrong); i++)
        test_check(instant(wrong[i], SW_DAY_FIRST) == -1, __FILE__, __LINE__, "%s is accepted", wrong[i]);
    CHECK(instant("2022-01-21 24:00", SW_DAY_FIRST) == 1642809600 &&
          instant("1/22/2022 12:00 AM", SW_MONTH_FIRST) == 1642809600);
}

static void dates_that_strftime_writes(void) {
    static const struct {
        const char *format;
        sw_date_order order;
    } forms[] = {{"%FT%TZ", SW_DAY_FIRST},       {"%Y%m%d%H%M%S", SW_MONTH_FIRST},
                 {"%d.%m.%Y %T", SW_DAY_FIRST},  {"%m/%d/%y %I:%M:%S %p", SW_MONTH_FIRST},
                 {"%y-%m-%d %T", SW_YEAR_FIRST}, {"%A %e %B %Y %T", SW_YEAR_FIRST}};
    sw_random random = {5};
    for (size_t trial = 0; trial < 3000; trial++) {
        const time_t moment = (time_t)sw_random_uniform(&random, 0, 3.1e9);
        const size_t form = trial % SW_LENGTH(forms);
        char text[80];
        struct tm parts;
        strftime(text, sizeof text, forms[form].format, gmtime_r(&moment, &parts));
        REQUIRE(test_check(instant(text, forms[form].order) == moment, __FILE__, __LINE__, "%s is misread",
                           text));
    }
}

TEST_MAIN(TEST(encodings_and_line_ends), TEST(other_bytes_are_named), TEST(numbers), TEST(tables),
          TEST(table_limits), TEST(dates), TEST(dates_that_strftime_writes))
