/* The one XML writer. It escapes all text, and an element has its parent's prefix. */

#ifndef EPP_XML_H
#define EPP_XML_H

#include "core/arena.h"

#define EPP_URI(name) "urn:ietf:params:xml:ns:" name
#define EPP_NAMESPACE EPP_URI("epp-1.0")

#define EPP_XML_DEPTH 10

typedef struct {
    epp_buffer_t out;
    unsigned depth;
    bool in_tag; /* attributes may still follow */
    struct {
        const char *prefix, *name, *inner;
    } open[EPP_XML_DEPTH];
} epp_xml_t;

void epp_xml_init(epp_xml_t *xml, epp_arena_t *arena);
void epp_xml_declaration(epp_xml_t *xml);

void epp_xml_open(epp_xml_t *xml, const char *name);
/* With another prefix, or none if NULL; declared here unless "uri" is NULL. */
void epp_xml_open_in(epp_xml_t *xml, const char *prefix, const char *uri, const char *name);
/* The children of the open element get this prefix, which is declared already. */
void epp_xml_children_in(epp_xml_t *xml, const char *prefix);
void epp_xml_attribute(epp_xml_t *xml, const char *name, const char *value);
void epp_xml_text(epp_xml_t *xml, const char *text);
void epp_xml_close(epp_xml_t *xml);

/* Whole elements. */
void epp_xml_leaf(epp_xml_t *xml, const char *name, const char *text);
/* The attribute is left out if its value is empty. */
void epp_xml_leaf_with(epp_xml_t *xml, const char *name, const char *attribute, const char *value,
                       const char *text);
/* Nothing for an empty text. */
void epp_xml_optional(epp_xml_t *xml, const char *name, const char *text);
/* Nothing for 0. */
void epp_xml_time(epp_xml_t *xml, const char *name, int64_t time);
void epp_xml_number(epp_xml_t *xml, const char *name, int64_t number);

/* What another writer wrote. */
void epp_xml_include(epp_xml_t *xml, epp_bytes_t written);
/* The same, inside an element; nothing if it wrote nothing. */
void epp_xml_wrap(epp_xml_t *xml, const char *name, const epp_xml_t *inner);

static inline epp_bytes_t
epp_xml_bytes(const epp_xml_t *xml)
{
    return (epp_bytes_t){xml->out.data, xml->out.len};
}

#endif
