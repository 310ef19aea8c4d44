/* The XML of a table: parsing it, and reading its attributes. */

#include <libxml/SAX2.h>
#include <libxml/parserInternals.h>

#include "core/text.h"
#include "operate/idn/lgr.h"

#define SPACE " \t\r\n"

/* libxml2 keeps an element's line in 16 bits, and a table of Chinese has more. */
static void
start_element(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
              int n_namespaces, const xmlChar **namespaces, int n_attributes, int n_defaulted,
              const xmlChar **attributes)
{
    xmlParserCtxt *parser = data;
    const epp_idn_draft_t *draft = parser->_private;
    size_t *line = epp_alloc(draft->arena, sizeof(*line));

    xmlSAX2StartElementNs(data, name, prefix, uri, n_namespaces, namespaces, n_attributes,
                          n_defaulted, attributes);
    *line = (size_t) xmlSAX2GetLineNumber(data);

    if (parser->node != NULL) {
        parser->node->_private = line;
    }
}

static void
refuse_doctype(void *data, const xmlChar *name, const xmlChar *public, const xmlChar *system)
{
    xmlParserCtxt *parser = data;
    epp_idn_draft_t *draft = parser->_private;

    (void) name;
    (void) public;
    (void) system;

    draft->line = (size_t) xmlSAX2GetLineNumber(data);
    epp_idn_refuse(draft, "a table has no DOCTYPE");
    xmlStopParser(parser);
}

static void
note_error(void *data, xmlError *error)
{
    epp_idn_draft_t *draft = data;

    if (error->level >= XML_ERR_ERROR && draft->faults == 0) {
        draft->line = (size_t) error->line;
        epp_idn_refuse(draft, "this is not well-formed XML: %.*s",
                       (int) strcspn(error->message, "\n"), error->message);
    }
}

xmlDoc *
epp_lgr_parse(epp_idn_draft_t *draft, epp_bytes_t file)
{
    xmlParserCtxt *parser = xmlNewParserCtxt();
    xmlStructuredErrorFunc handler = xmlStructuredError;
    void *handler_data = xmlStructuredErrorContext;
    xmlDoc *document = NULL;

    if (parser != NULL) {
        parser->_private = draft;
        parser->sax->startElementNs = start_element;
        parser->sax->internalSubset = refuse_doctype;
        xmlSetStructuredErrorFunc(draft, (xmlStructuredErrorFunc) note_error);
        document =
            xmlCtxtReadMemory(parser, file.data, (int) file.len, NULL, NULL, XML_PARSE_NONET);
        xmlSetStructuredErrorFunc(handler_data, handler);
        xmlFreeParserCtxt(parser);
    }

    if (draft->faults == 0 && document == NULL) {
        epp_idn_refuse(draft, "this is not well-formed XML");
    }

    if (draft->faults > 0) {
        xmlFreeDoc(document);
        return NULL;
    }

    return document;
}

bool
epp_lgr_is(const xmlNode *element, const char *name)
{
    return epp_element_is(element, EPP_URI("lgr-1.0"), name);
}

static void
go_to(epp_lgr_t *lgr, const xmlNode *element)
{
    lgr->draft->line = element->_private != NULL ? *(const size_t *) element->_private : 0;
}

bool
epp_lgr_refuse(epp_lgr_t *lgr, const xmlNode *element, const char *format, ...)
{
    va_list args;

    va_start(args, format);

    const char *why = epp_vformat(lgr->draft->arena, format, args);

    va_end(args);
    go_to(lgr, element);

    return epp_idn_refuse(lgr->draft, "<%s>: %s", epp_element_name(element),
                          epp_text_clip(lgr->draft->arena, why, 200));
}

bool
epp_lgr_unknown(epp_lgr_t *lgr, const xmlNode *element)
{
    return epp_lgr_refuse(lgr, element, "this element is not implemented in <%s>",
                          epp_element_name(element->parent));
}

bool
epp_lgr_expect(epp_lgr_t *lgr, const xmlNode *element, const char *attributes)
{
    go_to(lgr, element);

    for (const xmlAttr *attribute = element->properties; attribute != NULL;
         attribute = attribute->next) {
        const char *name = (const char *) attribute->name;

        if (attribute->ns == NULL && epp_word_index(attributes, name, strlen(name)) < 0
            && epp_word_index("comment|ref", name, strlen(name)) < 0) {
            return epp_lgr_refuse(lgr, element, "the attribute \"%s\" is not implemented here",
                                  name);
        }
    }

    return true;
}

bool
epp_lgr_expect_leaf(epp_lgr_t *lgr, const xmlNode *element, const char *attributes)
{
    const xmlNode *child = epp_child(element, NULL);

    return child != NULL ? epp_lgr_unknown(lgr, child) : epp_lgr_expect(lgr, element, attributes);
}

char *
epp_lgr_value(epp_lgr_t *lgr, const xmlNode *element, const char *name)
{
    xmlChar *value =
        name != NULL ? xmlGetNoNsProp(element, (const xmlChar *) name) : xmlNodeGetContent(element);
    char *copy = value != NULL ? epp_strdup(lgr->draft->arena, (const char *) value) : NULL;

    xmlFree(value);

    return copy != NULL ? epp_line_trim(copy) : NULL;
}

char *
epp_lgr_next(char **value)
{
    if (*value != NULL) {
        *value += strspn(*value, SPACE);
    }

    return *value != NULL && **value != '\0' ? strsep(value, SPACE) : NULL;
}

bool
epp_lgr_word(epp_lgr_t *lgr, const xmlNode *element, const char *name, size_t min, size_t max,
             epp_word_t *word)
{
    char *value = epp_lgr_value(lgr, element, name);
    uint32_t points[EPP_IDN_MAX_SEQUENCE];
    bool good = value != NULL;
    size_t n = 0;

    for (const char *text; good && (text = epp_lgr_next(&value)) != NULL; n++) {
        good = n < max && epp_idn_read_point(&text, &points[n]) && *text == '\0';
    }

    if (!good || n < min) {
        epp_lgr_refuse(lgr, element, "\"%s\" must have %s, such as 00E4", name,
                       max == 1 ? "a code point"
                                : epp_format(lgr->draft->arena, "up to %zu code points", max));
        return false;
    }

    *word =
        (epp_word_t){(uint32_t *) epp_memdup(lgr->draft->arena, points, n * sizeof(*points)), n};

    return true;
}
