/* The one XML writer. */

#include "protocol/xml.h"

#include <assert.h>
#include <inttypes.h>

#include "core/text.h"

static void
put(epp_xml_t *xml, const char *markup)
{
    epp_buffer_add_text(&xml->out, markup);
}

static bool
is_plain(char c)
{
    return c >= ' ' && c < 0x7f && c != '<' && c != '>' && c != '&' && c != '"';
}

static void
put_escaped(epp_xml_t *xml, const char *text)
{
    static const char *const entities[0x80] = {
        ['<'] = "&lt;", ['>'] = "&gt;", ['&'] = "&amp;", ['"'] = "&quot;"};

    for (;;) {
        size_t len = 0;

        while (is_plain(text[len])) {
            len++;
        }

        epp_buffer_add(&xml->out, text, len);
        text += len;

        if (*text == '\0') {
            return;
        }

        len = epp_char_size(text);

        if (len == 0) {
            put(xml, "\uFFFD");
            text++;
            continue;
        }

        if (len == 1 && entities[(unsigned char) *text] != NULL) {
            put(xml, entities[(unsigned char) *text]);
        } else {
            epp_buffer_add(&xml->out, text, len);
        }

        text += len;
    }
}

static void
end_tag(epp_xml_t *xml)
{
    if (xml->in_tag) {
        put(xml, ">");
        xml->in_tag = false;
    }
}

static void
put_name(epp_xml_t *xml, const char *prefix, const char *name)
{
    if (prefix != NULL) {
        put(xml, prefix);
        put(xml, ":");
    }

    put(xml, name);
}

static void
put_value(epp_xml_t *xml, const char *value)
{
    put(xml, "=\"");
    put_escaped(xml, value);
    put(xml, "\"");
}

void
epp_xml_init(epp_xml_t *xml, epp_arena_t *arena)
{
    xml->out = (epp_buffer_t){.arena = arena};
    xml->depth = 0;
    xml->in_tag = false;
}

void
epp_xml_declaration(epp_xml_t *xml)
{
    put(xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
}

void
epp_xml_open_in(epp_xml_t *xml, const char *prefix, const char *uri, const char *name)
{
    assert(xml->depth < EPP_XML_DEPTH);

    end_tag(xml);
    put(xml, "<");
    put_name(xml, prefix, name);

    if (uri != NULL) {
        put(xml, " ");
        put_name(xml, prefix != NULL ? "xmlns" : NULL, prefix != NULL ? prefix : "xmlns");
        put_value(xml, uri);
    }

    xml->open[xml->depth].prefix = xml->open[xml->depth].inner = prefix;
    xml->open[xml->depth].name = name;
    xml->depth++;
    xml->in_tag = true;
}

void
epp_xml_open(epp_xml_t *xml, const char *name)
{
    epp_xml_open_in(xml, xml->depth > 0 ? xml->open[xml->depth - 1].inner : NULL, NULL, name);
}

void
epp_xml_children_in(epp_xml_t *xml, const char *prefix)
{
    assert(xml->depth > 0);

    xml->open[xml->depth - 1].inner = prefix;
}

void
epp_xml_attribute(epp_xml_t *xml, const char *name, const char *value)
{
    assert(xml->in_tag);

    put(xml, " ");
    put(xml, name);
    put_value(xml, value);
}

void
epp_xml_text(epp_xml_t *xml, const char *text)
{
    if (*text != '\0') {
        end_tag(xml);
        put_escaped(xml, text);
    }
}

void
epp_xml_close(epp_xml_t *xml)
{
    assert(xml->depth > 0);

    xml->depth--;

    if (xml->in_tag) {
        put(xml, "/>");
        xml->in_tag = false;
        return;
    }

    put(xml, "</");
    put_name(xml, xml->open[xml->depth].prefix, xml->open[xml->depth].name);
    put(xml, ">");
}

void
epp_xml_leaf_with(epp_xml_t *xml, const char *name, const char *attribute, const char *value,
                  const char *text)
{
    epp_xml_open(xml, name);

    if (*value != '\0') {
        epp_xml_attribute(xml, attribute, value);
    }

    epp_xml_text(xml, text);
    epp_xml_close(xml);
}

void
epp_xml_leaf(epp_xml_t *xml, const char *name, const char *text)
{
    epp_xml_leaf_with(xml, name, "", "", text);
}

void
epp_xml_optional(epp_xml_t *xml, const char *name, const char *text)
{
    if (*text != '\0') {
        epp_xml_leaf(xml, name, text);
    }
}

void
epp_xml_time(epp_xml_t *xml, const char *name, int64_t time)
{
    char text[EPP_TIME_SIZE];

    if (time != 0) {
        epp_xml_leaf(xml, name, epp_time_format(time, text));
    }
}

void
epp_xml_number(epp_xml_t *xml, const char *name, int64_t number)
{
    epp_xml_leaf(xml, name, epp_format(xml->out.arena, "%" PRId64, number));
}

void
epp_xml_include(epp_xml_t *xml, epp_bytes_t written)
{
    if (written.len > 0) {
        end_tag(xml);
        epp_buffer_add(&xml->out, written.data, written.len);
    }
}

void
epp_xml_wrap(epp_xml_t *xml, const char *name, const epp_xml_t *inner)
{
    if (inner->out.len > 0) {
        epp_xml_open(xml, name);
        epp_xml_include(xml, epp_xml_bytes(inner));
        epp_xml_close(xml);
    }
}
