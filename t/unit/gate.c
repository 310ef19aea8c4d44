/* The XML gate: what it bounds, mends and refuses. */

#include "unit.h"

#include "wire/epp_gate.h"

#define EPP \
    "<epp xmlns='urn:ietf:params:xml:ns:epp-1.0' xmlns:d='urn:ietf:params:xml:ns:domain-1.0'>"
#define NAME "<d:name>a.example</d:name>"
#define AUTH "<d:authInfo><d:pw>secret</d:pw></d:authInfo>"

static epp_document_t document;
static const char *admitted; /* the document, written out again */

static epp_result_t
admit(const char *xml, bool strict)
{
    epp_gate_t *gate = epp_gate_create("std69.xsd");
    xmlChar *text = NULL;
    int len = 0;

    assert_non_null(gate);
    epp_gate_admit(gate, epp_bytes(xml), strict, &document);

    if (document.doc != NULL) {
        xmlDocDumpMemory(document.doc, &text, &len);
    }

    admitted = epp_memdup(&arena, text, (size_t) len);
    xmlFree(text);
    xmlFreeDoc(document.doc);
    epp_gate_free(gate);

    return document.verdict;
}

static const char *
command(const char *verb, const char *content)
{
    return epp_format(&arena,
                      EPP "<command><%s><d:%s>%s</d:%s></%s><clTRID>ABC</clTRID></command></epp>",
                      verb, verb, content, verb, verb);
}

static const char *
hello(const char *content)
{
    return epp_format(&arena, EPP "<hello>%s</hello></epp>", content);
}

static const char *
nested(size_t depth)
{
    return hello(epp_concat(&arena, repeated("<a>", depth - 2), repeated("</a>", depth - 2)));
}

static const char *
with_attributes(int n)
{
    const char *tag = "<a";

    while (n-- > 0) {
        tag = epp_format(&arena, "%s a%d='>\"'", tag, n);
    }

    return hello(epp_concat(&arena, tag, "/>"));
}

TEST(bounds_are_exact)
{
    assert_int_equal(admit(nested(32), true), EPP_OK);
    assert_int_equal(admit(nested(33), true), EPP_SYNTAX_ERROR);
    assert_int_equal(admit(hello(repeated("<a/>", 4094)), true), EPP_OK);
    assert_int_equal(admit(hello(repeated("<a/>", 4095)), true), EPP_SYNTAX_ERROR);
    assert_int_equal(admit(with_attributes(64), true), EPP_OK);
    assert_int_equal(admit(with_attributes(65), true), EPP_SYNTAX_ERROR);
}

TEST(no_doctype_however_it_is_hidden)
{
    assert_each(
        admit(epp_format(&arena, "%s<!DOCTYPE epp [<!ENTITY e 'x'>]>%s", text, hello("&e;")), true)
                == EPP_SYNTAX_ERROR
            && strstr(document.reason, "DOCTYPE") != NULL,
        "", "\xef\xbb\xbf", "<!-- a -->", "<?pi <!-- ?>");
    assert_int_equal(admit(hello("<![CDATA[<!DOCTYPE a>]]>"), true), EPP_OK);
}

TEST(leaves_are_joined_and_trimmed)
{
    assert_int_equal(
        admit(command("info", "<d:name>\n a<!-- b -->.<![CDATA[example]]> </d:name>"), true),
        EPP_OK);
    assert_non_null(strstr(admitted, NAME));
}

TEST(schema_faults_have_their_codes)
{
    assert_int_equal(admit(command("create", AUTH NAME), true), EPP_SYNTAX_ERROR);
    assert_int_equal(admit(command("create", NAME), true), EPP_PARAMETER_MISSING);
    assert_non_null(strstr(document.reason, "authInfo"));
    assert_null(strstr(document.reason, "urn:"));
    assert_int_equal(admit(command("create", NAME "<d:period unit='y'>0</d:period>" AUTH), true),
                     EPP_VALUE_RANGE_ERROR);
    assert_int_equal(admit(command("create", NAME "<d:period unit='d'>1</d:period>" AUTH), true),
                     EPP_VALUE_SYNTAX_ERROR);
}

TEST(mending_drops_and_sorts)
{
    const char *update =
        command("update", NAME
                "<d:chg><d:registrant/></d:chg><d:rem><d:ns/></d:rem>"
                "<d:add><d:status "
                "s='clientHold'/><d:contact>one</d:contact><d:contact>two</d:contact></d:add>");

    assert_int_not_equal(admit(update, true), EPP_OK);
    assert_int_equal(admit(update, false), EPP_OK);
    assert_non_null(strstr(
        admitted, NAME
        "<d:add><d:contact>one</d:contact><d:contact>two</d:contact><d:status s=\"clientHold\"/>"
        "</d:add><d:chg><d:registrant/></d:chg></d:update>"));
}

TEST(broken_xml_gives_up_its_cltrid_but_no_secret)
{
    assert_int_equal(
        admit(command("create", NAME "<d:authInfo><d:pw>&secret;</d:pw></d:authInfo>"), true),
        EPP_SYNTAX_ERROR);
    assert_string_equal(document.cltrid, "ABC");
    assert_null(strstr(document.reason, "secret"));
}

TEST(every_cut_is_a_syntax_error)
{
    const char *whole =
        "<?xml version='1.0' encoding='UTF-8'?>" EPP "<hello><!-- é --></hello></epp>";

    for (size_t len = 0; len < strlen(whole); len++) {
        assert_int_equal(admit(epp_memdup(&arena, whole, len), false), EPP_SYNTAX_ERROR);
    }
}

RUN(cmocka_unit_test(bounds_are_exact), cmocka_unit_test(no_doctype_however_it_is_hidden),
    cmocka_unit_test(leaves_are_joined_and_trimmed),
    cmocka_unit_test(schema_faults_have_their_codes), cmocka_unit_test(mending_drops_and_sorts),
    cmocka_unit_test(broken_xml_gives_up_its_cltrid_but_no_secret),
    cmocka_unit_test(every_cut_is_a_syntax_error))
