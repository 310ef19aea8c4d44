/* libxml2 builds the tree as usual, and each part is cut off it as soon as it has been taken. */

#include "operate/escrow/parse.h"

#include <libxml/SAX2.h>
#include <libxml/parserInternals.h>

#include "operate/escrow/rde.h"
#include "protocol/element.h"

#define CHUNK 8192
#define MAX_DEPTH 16
#define MAX_ATTRIBUTES 64    /* of one element, with its namespaces */
#define MAX_TOKEN (64 << 10) /* a tag or a comment; libxml2's work on one grows with its square */
#define MAX_PART (1 << 20)
#define SPACE " \t\r\n"

typedef struct {
    const epp_deposit_reader_t *reader;
    xmlParserCtxt *context;
    unsigned depth;
    bool in_list, in_contents; /* the list is <contents> or <deletes> */
    int64_t fed, token_at, part_at;
    bool stopped, whole;
} parser_t;

size_t
epp_element_line(const xmlNode *element)
{
    return (size_t) element->_private; /* its own field ends at 65535 */
}

static parser_t *
parser_of(void *context)
{
    parser_t *parser = ((xmlParserCtxt *) context)->_private;

    parser->token_at = parser->fed;

    return parser;
}

static void
refuse_at(parser_t *parser, size_t line, const char *why)
{
    if (!parser->stopped) {
        parser->reader->observer.remark(line, why, parser->reader->observer.data);
    }

    parser->stopped = true;
}

static void
refuse(parser_t *parser, const char *why)
{
    refuse_at(parser, (size_t) xmlSAX2GetLineNumber(parser->context), why);
    xmlStopParser(parser->context);
}

static void
hand_over(parser_t *parser, const xmlNode *element)
{
    if (!parser->stopped
        && !parser->reader->take(element, parser->depth, parser->reader->observer.data)) {
        parser->stopped = true;
    }
}

static void
on_error(void *context, xmlError *error)
{
    parser_t *parser = parser_of(context);
    char text[EPP_ERROR_SIZE];

    if (error->level >= XML_ERR_ERROR && error->message != NULL) {
        const char *why = error->code == XML_ERR_DOCUMENT_END && !parser->whole ? "it is cut short"
                                                                                : error->message;

        snprintf(text, sizeof(text), "this is not well-formed XML: %.*s", (int) strcspn(why, "\n"),
                 why);
        refuse_at(parser, (size_t) error->line, text);
    }
}

static void
on_doctype(void *context, const xmlChar *name, const xmlChar *public_id, const xmlChar *system_id)
{
    (void) name;
    (void) public_id;
    (void) system_id;
    refuse(parser_of(context), "a deposit has no DOCTYPE");
}

static void
on_comment(void *context, const xmlChar *text)
{
    (void) text;
    parser_of(context);
}

static bool
is_in_part(const parser_t *parser)
{
    return parser->depth > (parser->in_list ? 2 : 1);
}

static void
on_text(void *context, const xmlChar *text, int len)
{
    if (is_in_part(parser_of(context))) {
        xmlSAX2Characters(context, text, len);
    }
}

static void
on_start(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
         int n_namespaces, const xmlChar **namespaces, int n_attributes, int n_defaulted,
         const xmlChar **attributes)
{
    parser_t *parser = parser_of(context);
    const xmlNode *parent = parser->context->node;

    parser->part_at = is_in_part(parser) ? parser->part_at : parser->fed;

    if (++parser->depth > MAX_DEPTH || n_namespaces + n_attributes > MAX_ATTRIBUTES) {
        refuse(parser, parser->depth > MAX_DEPTH ? "elements are nested more than 16 deep"
                                                 : "an element has more than 64 attributes");
        return;
    }

    xmlSAX2StartElementNs(context, name, prefix, uri, n_namespaces, namespaces, n_attributes,
                          n_defaulted, attributes);

    xmlNode *element = parser->context->node;

    if (element == parent) {
        refuse(parser, "out of memory");
        return;
    }

    /* NOLINTNEXTLINE(performance-no-int-to-ptr): it is only ever a number */
    element->_private = (void *) (size_t) xmlSAX2GetLineNumber(context);

    if (parser->depth == 1) {
        hand_over(parser, element);

    } else if (parser->depth == 2) {
        parser->in_contents = epp_element_is(element, EPP_RDE_URI, "contents");
        parser->in_list = parser->in_contents || epp_element_is(element, EPP_RDE_URI, "deletes");
    }
}

/* libxml2 refuses white space around a number or a date, which XML Schema allows. */
static bool
trim(xmlNode *element)
{
    xmlNode *node = element->children;

    if (node == NULL || node->next != NULL || node->type != XML_TEXT_NODE
        || node->content == NULL) {
        return true;
    }

    const char *whole = (const char *) node->content, *text = whole + strspn(whole, SPACE);
    size_t len = strlen(text);

    while (len > 0 && strchr(SPACE, text[len - 1]) != NULL) {
        len--;
    }

    if (text == whole && text[len] == '\0') {
        return true;
    }

    xmlNode *trimmed = xmlNewDocTextLen(element->doc, (const xmlChar *) text, (int) len);

    xmlUnlinkNode(node);
    xmlFreeNode(node);

    if (len == 0) {
        xmlFreeNode(trimmed);
        return true;
    }

    return xmlAddChild(element, trimmed) != NULL;
}

static void
on_end(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    parser_t *parser = parser_of(context);
    xmlNode *element = parser->context->node;
    bool is_part = parser->depth == (parser->in_list ? 3 : 2);

    xmlSAX2EndElementNs(context, name, prefix, uri);

    if (!trim(element)) {
        refuse_at(parser, 0, "out of memory");
    }

    /* RFC 8909 5.1.3: a full deposit's <deletes> is ignored. */
    if (is_part && (parser->in_contents || !parser->in_list)) {
        hand_over(parser, element);
    }

    if (is_part || parser->depth == 2) {
        xmlUnlinkNode(element);
        xmlFreeNode(element);
    }

    parser->whole = --parser->depth == 0;
}

static void
feed(parser_t *parser, const char *chunk, ssize_t len)
{
    parser->fed += len;

    if (xmlParseChunk(parser->context, chunk, (int) len, len == 0) != 0) {
        refuse(parser, "this is not XML in an encoding that can be read");

    } else if (parser->fed - parser->token_at > MAX_TOKEN) {
        refuse(parser, "a tag or a comment is longer than 64 KiB");

    } else if (is_in_part(parser) && parser->fed - parser->part_at > MAX_PART) {
        refuse(parser, "an object is longer than 1 MiB");

    } else if (parser->fed > EPP_DEPOSIT_MAX_SIZE) {
        refuse(parser, "the deposit is longer than 64 GiB");
    }
}

static void
ignore(void *data, const char *format, ...)
{
    (void) data;
    (void) format;
}

bool
epp_deposit_parse(epp_input_t source, const epp_deposit_reader_t *reader)
{
    xmlSAXHandler handler = {
        .initialized = XML_SAX2_MAGIC,
        .startDocument = xmlSAX2StartDocument,
        .internalSubset = on_doctype,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .ignorableWhitespace = on_text,
        .cdataBlock = on_text,
        .comment = on_comment,
        .serror = on_error,
    };
    parser_t parser = {reader, .context = xmlCreatePushParserCtxt(&handler, NULL, NULL, 0, NULL)};
    char chunk[CHUNK], error[EPP_ERROR_SIZE];

    if (parser.context == NULL) {
        refuse_at(&parser, 0, "out of memory");
        return false;
    }

    /* Or bytes that cannot be decoded would be reported on standard error too. */
    xmlSetGenericErrorFunc(NULL, ignore);
    xmlCtxtUseOptions(parser.context, XML_PARSE_NONET);
    parser.context->_private = &parser;

    for (ssize_t len = 1; len > 0 && !parser.stopped;) {
        if ((len = source.read(source.data, chunk, sizeof(chunk), error)) < 0) {
            refuse_at(&parser, 0, error);
        } else {
            feed(&parser, chunk, len);
        }
    }

    if (!parser.whole) {
        refuse_at(&parser, 0, "it is cut short");
    }

    xmlFreeDoc(parser.context->myDoc);
    xmlFreeParserCtxt(parser.context);

    return !parser.stopped;
}
