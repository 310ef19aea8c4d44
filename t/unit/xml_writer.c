/* The XML writer. */

#include "unit.h"

#include "protocol/xml.h"

static epp_xml_t *
writer(void)
{
    epp_xml_t *xml = epp_alloc(&arena, sizeof(*xml));

    epp_xml_init(xml, &arena);

    return xml;
}

TEST(children_take_the_prefix)
{
    epp_xml_t *xml = writer();

    epp_xml_open_in(xml, "a", "urn:a", "top");
    epp_xml_leaf_with(xml, "one", "x", "1", "text");
    epp_xml_leaf(xml, "empty", "");
    epp_xml_open_in(xml, NULL, "urn:b", "other");
    epp_xml_time(xml, "at", 86400);
    epp_xml_close(xml);
    epp_xml_close(xml);

    assert_string_equal(epp_buffer_text(&xml->out),
                        "<a:top xmlns:a=\"urn:a\"><a:one x=\"1\">text</a:one><a:empty/>"
                        "<other xmlns=\"urn:b\"><at>1970-01-02T00:00:00Z</at></other></a:top>");
}

TEST(everything_is_escaped)
{
    epp_xml_t *xml = writer();

    epp_xml_leaf_with(xml, "a", "x", "\"><&", "]]>&amp;é");

    assert_string_equal(epp_buffer_text(&xml->out),
                        "<a x=\"&quot;&gt;&lt;&amp;\">]]&gt;&amp;amp;é</a>");
}

TEST(what_xml_cannot_hold_is_replaced)
{
    epp_xml_t *xml = writer();

    epp_xml_leaf(xml, "a", "\x01|\xff|\xc3");

    assert_string_equal(epp_buffer_text(&xml->out), "<a>\uFFFD|\uFFFD|\uFFFD</a>");
}

TEST(what_is_absent_leaves_no_trace)
{
    epp_xml_t *xml = writer();

    epp_xml_optional(xml, "a", "");
    epp_xml_time(xml, "b", 0);
    epp_xml_wrap(xml, "c", writer());
    epp_xml_leaf_with(xml, "d", "x", "", "");

    assert_string_equal(epp_buffer_text(&xml->out), "<d/>");
}

TEST(one_writer_inside_another)
{
    epp_xml_t *inner = writer(), *outer = writer();

    epp_xml_leaf(inner, "b", repeated("<", 10000));
    epp_xml_wrap(outer, "a", inner);

    assert_string_equal(epp_buffer_text(&outer->out),
                        epp_format(&arena, "<a><b>%s</b></a>", repeated("&lt;", 10000)));
}

RUN(cmocka_unit_test(children_take_the_prefix), cmocka_unit_test(everything_is_escaped),
    cmocka_unit_test(what_xml_cannot_hold_is_replaced),
    cmocka_unit_test(what_is_absent_leaves_no_trace), cmocka_unit_test(one_writer_inside_another))
