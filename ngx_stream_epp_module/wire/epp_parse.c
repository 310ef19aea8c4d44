/* Decoding and parsing, after a look for what would make libxml2 slow. */

#include <strings.h>

#include <libxml/parserInternals.h>

#include "epp_stages.h"

#define EPP_KEPT_SIZE 32768
#define EPP_MAX_ELEMENTS 4096
#define EPP_MAX_ATTRIBUTES 64 /* on one element, with its namespaces */

/* No XML_PARSE_NOERROR: newer libxml2 would then skip the error handler too. */
#define EPP_PARSE_OPTIONS \
    (XML_PARSE_NONET | XML_PARSE_NOCDATA | XML_PARSE_IGNORE_ENC)

static bool
epp_starts_with(const char *p, const char *end, const char *text)
{
    return (size_t) (end - p) >= strlen(text)
           && memcmp(p, text, strlen(text)) == 0;
}


static const char *
epp_find(const char *p, const char *end, const char *text)
{
    /*
     * memmem() first builds a table, which costs more than these short
     * searches.
     */

    while ((p = memchr(p, text[0], (size_t) (end - p))) != NULL
           && !epp_starts_with(p, end, text))
    {
        p++;
    }

    return p != NULL ? p : end;
}


static xmlCharEncoding
epp_declared_encoding(const char *p, const char *end)
{
    static const char *const same_as_utf8[] = {"UTF-8", "UTF8", "US-ASCII",
                                               "ASCII", "UTF-16"};

    size_t len = 0;

    end = epp_starts_with(p, end, "<?xml") ? epp_find(p, end, "?>") : p;
    p = epp_find(p, end, "encoding");

    while (p < end && *p != '"' && *p != '\'') {
        p++;
    }

    if (p == end) {
        return XML_CHAR_ENCODING_UTF8;
    }

    for (p++; p + len < end && p[len] != p[-1]; len++) { /* void */
    }

    /* Some libraries declare UTF-16 whatever they write. */

    for (size_t i = 0; i < sizeof(same_as_utf8) / sizeof(char *); i++) {
        if (len == strlen(same_as_utf8[i])
            && strncasecmp(p, same_as_utf8[i], len) == 0) {
            return XML_CHAR_ENCODING_UTF8;
        }
    }

    if (len == strlen("ISO-8859-1") && strncasecmp(p, "ISO-8859-1", len) == 0) {
        return XML_CHAR_ENCODING_8859_1;
    }

    return XML_CHAR_ENCODING_ERROR;
}


/* XML 1.0, appendix F. It skips a byte order mark. */
static xmlCharEncoding
epp_detect_encoding(epp_bytes_t *xml)
{
    static const struct {
        char            bytes[3];
        size_t          len, skip;
        xmlCharEncoding encoding;
    } marks[] = {
        {"\xef\xbb\xbf", 3, 3, XML_CHAR_ENCODING_UTF8},
        {"\xff\xfe", 2, 2, XML_CHAR_ENCODING_UTF16LE},
        {"\xfe\xff", 2, 2, XML_CHAR_ENCODING_UTF16BE},
        {"<\0", 2, 0, XML_CHAR_ENCODING_UTF16LE},
        {"\0<", 2, 0, XML_CHAR_ENCODING_UTF16BE},
    };

    for (size_t i = 0; i < sizeof(marks) / sizeof(marks[0]); i++) {
        if (xml->len >= marks[i].len
            && memcmp(xml->data, marks[i].bytes, marks[i].len) == 0)
        {
            xml->data += marks[i].skip;
            xml->len -= marks[i].skip;

            return marks[i].encoding;
        }
    }

    return epp_declared_encoding(xml->data, xml->data + xml->len);
}


/* NULL if the bytes are not in that encoding. */
static xmlBuffer *
epp_to_utf8(epp_bytes_t xml, xmlCharEncoding encoding)
{
    xmlBuffer              *in = xmlBufferCreateSize(xml.len + 1);
    xmlBuffer              *out = xmlBufferCreateSize(2 * xml.len + 16);
    xmlCharEncodingHandler *handler = xmlGetCharEncodingHandler(encoding);

    if (in == NULL || out == NULL || handler == NULL
        || xmlBufferAdd(in, (const xmlChar *) xml.data, (int) xml.len) != 0
        || xmlCharEncInFunc(handler, out, in) < 0 || xmlBufferLength(in) != 0)
    {
        xmlBufferFree(out);
        out = NULL;
    }

    xmlBufferFree(in);

    return out;
}


static size_t
epp_count_attributes(const char *p, const char *end)
{
    size_t n = 0;
    char   quote = '\0';

    for (; p < end && *p != '<' && (*p != '>' || quote != '\0'); p++) {
        if (*p == quote) {
            quote = '\0';
        } else if (quote == '\0' && (*p == '"' || *p == '\'')) {
            quote = *p;
            n++;
        }
    }

    return n;
}


/*
 * libxml2 is quadratic in one element's attributes, and goes on parsing after
 * an error. So tags are counted everywhere, even in what looks like a comment.
 */
static bool
epp_is_tame(epp_bytes_t xml, epp_document_t *document)
{
    size_t      elements = 0;
    const char *p = xml.data, *end = p + xml.len, *text_until = p;

    /* With either, libxml2 would guess at another encoding. */

    if (xml.len == 0 || memchr(p, '\0', xml.len) != NULL
        || strchr("< \t\r\n", *p) == NULL)
    {
        return epp_gate_refuse(document, EPP_SYNTAX_ERROR,
                               "The frame is not XML in UTF-8 or UTF-16");
    }

    while ((p = memchr(p, '<', (size_t) (end - p))) != NULL && ++p < end) {
        if (*p == '/' || *p == '?' || (*p == '!' && p < text_until)) {
            continue;
        }

        if (epp_starts_with(p, end, "!--")) {
            text_until = epp_find(p + 3, end, "--");
        } else if (epp_starts_with(p, end, "![CDATA[") && elements > 0) {
            text_until = epp_find(p, end, "]]>");
        } else if (*p == '!') {
            return epp_gate_refuse(document, EPP_SYNTAX_ERROR,
                                   "A DOCTYPE is not allowed");
        } else if (++elements > EPP_MAX_ELEMENTS) {
            return epp_gate_refuse(document, EPP_SYNTAX_ERROR,
                                   "A frame has at most %d elements",
                                   EPP_MAX_ELEMENTS);
        } else if (epp_count_attributes(p, end) > EPP_MAX_ATTRIBUTES) {
            return epp_gate_refuse(
                document, EPP_SYNTAX_ERROR,
                "An element has at most %d attributes and namespaces",
                EPP_MAX_ATTRIBUTES);
        }
    }

    return true;
}


/* libxml2's own messages quote the input, which may be a password. */
static const char *
epp_parse_hint(int code)
{
    switch (code) {
    case XML_ERR_INVALID_CHAR:
    case XML_ERR_INVALID_ENCODING:
        return "a character is not UTF-8, or not allowed in XML";
    case XML_ERR_TAG_NAME_MISMATCH:
        return "an end tag does not match its start tag";
    case XML_ERR_TAG_NOT_FINISHED:
    case XML_ERR_GT_REQUIRED:
        return "a tag or an element is not closed";
    case XML_ERR_ATTRIBUTE_NOT_STARTED:
        return "an attribute's value needs quotes";
    case XML_ERR_NAME_REQUIRED:
    case XML_ERR_ENTITYREF_SEMICOL_MISSING:
    case XML_ERR_UNDECLARED_ENTITY:
        return "write & as &amp; and < as &lt;";
    case XML_ERR_RESERVED_XML_NAME:
        return "the XML declaration must come first";
    case XML_ERR_DOCUMENT_END:
        return "something follows the root element";
    case XML_NS_ERR_UNDEFINED_NAMESPACE:
        return "a namespace prefix is not declared";
    default:
        return "check the markup there";
    }
}


static void
epp_note_parse_error(void *data, epp_xml_error_t *error)
{
    epp_document_t *document = ((xmlParserCtxt *) data)->_private;

    if (document->verdict == EPP_OK && error->level >= XML_ERR_ERROR) {
        epp_gate_refuse(document,
                        error->code == XML_ERR_NO_MEMORY ? EPP_COMMAND_FAILED
                                                         : EPP_SYNTAX_ERROR,
                        "The XML is not well-formed at line %d, column %d: %s",
                        error->line, error->int2, epp_parse_hint(error->code));
    }
}


/* The screening can be led astray by a processing instruction; this cannot. */
static void
epp_stop_at_doctype(void *data, const xmlChar *name, const xmlChar *public_id,
                    const xmlChar *system_id)
{
    xmlParserCtxt *parser = data;

    epp_gate_refuse(parser->_private, EPP_SYNTAX_ERROR,
                    "A DOCTYPE is not allowed");
    xmlStopParser(parser);
}


#if LIBXML_VERSION < 21200

/*
 * These releases try to grow a memory buffer at every tag near its end, but not
 * a string.
 */
static xmlDoc *
epp_read(xmlParserCtxt *parser, epp_bytes_t xml)
{
    xmlDoc         *doc = NULL;
    xmlChar        *text = xmlStrndup(BAD_CAST xml.data, (int) xml.len);
    xmlParserInput *input =
        text != NULL ? xmlNewStringInputStream(parser, text) : NULL;

    if (input == NULL) {
        xmlFree(text);
        return NULL;
    }

    input->free = (xmlParserInputDeallocate) xmlFree;
    xmlCtxtUseOptions(parser, EPP_PARSE_OPTIONS);

    if (inputPush(parser, input) >= 0 && xmlParseDocument(parser) == 0) {
        doc = parser->myDoc;
        parser->myDoc = NULL;
    }

    xmlCtxtReset(parser);

    return doc;
}


#else

static xmlDoc *
epp_read(xmlParserCtxt *parser, epp_bytes_t xml)
{
    return xmlCtxtReadMemory(parser, xml.data, (int) xml.len, NULL, NULL,
                             EPP_PARSE_OPTIONS);
}


#endif

static void
epp_parse_utf8(xmlParserCtxt **kept, epp_bytes_t xml, epp_document_t *document)
{
    xmlParserCtxt *parser = *kept != NULL ? *kept : xmlNewParserCtxt();

    if (parser != NULL) {
        parser->_private = document;
        parser->sax->serror = epp_note_parse_error;
        parser->sax->internalSubset = epp_stop_at_doctype;

        document->doc = epp_read(parser, xml);
    }

    /* A parser keeps every name it ever saw, and the room that its largest
     * frame took. */

    if (parser != NULL
        && (document->verdict != EPP_OK || xml.len > EPP_KEPT_SIZE
            || xmlDictGetUsage(parser->dict) > EPP_KEPT_SIZE))
    {
        xmlFreeParserCtxt(parser);
        parser = NULL;
    }

    *kept = parser;

    if (document->verdict != EPP_OK) {
        xmlFreeDoc(document->doc);
        document->doc = NULL;

    } else if (document->doc == NULL) {
        epp_gate_refuse(document, EPP_COMMAND_FAILED, "out of memory");
    }
}


/* Only one that needs no parser to be read. */
static void
epp_salvage_cltrid(epp_bytes_t xml, epp_document_t *document)
{
    const char *end = xml.data + xml.len,
               *p = epp_find(xml.data, end, "clTRID>"), *stop;

    p += p < end ? strlen("clTRID>") : 0;
    stop = epp_find(p, end, "</");

    if (stop < end && (size_t) (stop - p) < sizeof(document->cltrid)) {
        memcpy(document->cltrid, p, (size_t) (stop - p));
        document->cltrid[stop - p] = '\0';
    }

    if (strpbrk(document->cltrid, "<&") != NULL) {
        document->cltrid[0] = '\0';
    }
}


bool
epp_gate_parse(xmlParserCtxt **parser, epp_bytes_t xml,
               epp_document_t *document)
{
    xmlBuffer      *decoded = NULL;
    xmlCharEncoding encoding = epp_detect_encoding(&xml);

    if (encoding != XML_CHAR_ENCODING_UTF8) {
        decoded = encoding != XML_CHAR_ENCODING_ERROR
                      ? epp_to_utf8(xml, encoding)
                      : NULL;

        if (decoded == NULL) {
            epp_salvage_cltrid(xml, document);

            return epp_gate_refuse(document, EPP_SYNTAX_ERROR,
                                   "The frame is not in UTF-8 or UTF-16");
        }

        xml.data = (const char *) xmlBufferContent(decoded);
        xml.len = (size_t) xmlBufferLength(decoded);
    }

    if (epp_is_tame(xml, document)) {
        epp_parse_utf8(parser, xml, document);
    }

    if (document->doc == NULL) {
        epp_salvage_cltrid(xml, document);
    }

    xmlBufferFree(decoded);

    return document->doc != NULL;
}
