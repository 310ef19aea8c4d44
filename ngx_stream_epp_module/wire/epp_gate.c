/* The XML gate, and its last stage: validation against the schemas. */

#include <stdarg.h>
#include <stdlib.h>

#include <libxml/parserInternals.h>
#include <libxml/xmlschemas.h>

#include "epp_stages.h"

struct epp_gate_s {
    xmlSchema          *schema;
    xmlSchemaValidCtxt *validator;
    xmlParserCtxt      *parser;
};

/* The files of schemas/: a name, its text, and so on, and a NULL. */
extern const char *const epp_schema_files[];

static xmlParserInput *
epp_load_schema(const char *url, const char *id, xmlParserCtxt *parser)
{
    for (const char *const *file = epp_schema_files;
         url != NULL && *file != NULL; file += 2)
    {
        if (strcmp(*file, url) == 0) {
            return xmlNewStringInputStream(parser, BAD_CAST file[1]);
        }
    }

    return NULL;
}


static void
epp_ignore_error(void *data, const char *format, ...)
{
}


epp_gate_t *
epp_gate_create(const char *schema)
{
    epp_gate_t             *gate;
    xmlSchemaParserCtxt    *parser;
    xmlExternalEntityLoader usual;

    xmlInitParser();

    gate = calloc(1, sizeof(epp_gate_t));
    parser = xmlSchemaNewParserCtxt(schema);

    if (gate != NULL && parser != NULL) {
        usual = xmlGetExternalEntityLoader();
        xmlSetExternalEntityLoader(epp_load_schema);
        gate->schema = xmlSchemaParse(parser);
        xmlSetExternalEntityLoader(usual);
    }

    xmlSchemaFreeParserCtxt(parser);

    if (gate == NULL || gate->schema == NULL
        || (gate->validator = xmlSchemaNewValidCtxt(gate->schema)) == NULL)
    {
        epp_gate_free(gate);
        return NULL;
    }

    /* Or bytes that cannot be decoded would be reported on standard error. */
    xmlSetGenericErrorFunc(NULL, epp_ignore_error);

    return gate;
}


void
epp_gate_free(epp_gate_t *gate)
{
    if (gate != NULL) {
        xmlFreeParserCtxt(gate->parser);
        xmlSchemaFreeValidCtxt(gate->validator);
        xmlSchemaFree(gate->schema);
        free(gate);
    }
}


bool
epp_gate_refuse(epp_document_t *document, epp_result_t verdict,
                const char *format, ...)
{
    va_list args;

    va_start(args, format);
    vsnprintf(document->reason, sizeof(document->reason), format, args);
    va_end(args);

    document->verdict = verdict;

    return false;
}


bool
epp_gate_is(const xmlNode *node, const char *const *names)
{
    if (node == NULL || node->type != XML_ELEMENT_NODE) {
        return false;
    }

    while (*names != NULL && strcmp((const char *) node->name, *names) != 0) {
        names++;
    }

    return *names != NULL;
}


static epp_result_t
epp_verdict_for(epp_xml_error_t *error)
{
    switch (error->code) {
    case XML_SCHEMAV_CVC_COMPLEX_TYPE_4: /* an attribute */
        return EPP_PARAMETER_MISSING;

    case XML_SCHEMAV_ELEMENT_CONTENT:
        return strstr(error->message, "Missing child") != NULL
                   ? EPP_PARAMETER_MISSING
                   : EPP_SYNTAX_ERROR;

    case XML_SCHEMAV_CVC_MININCLUSIVE_VALID:
    case XML_SCHEMAV_CVC_MAXINCLUSIVE_VALID:
    case XML_SCHEMAV_CVC_MINEXCLUSIVE_VALID:
    case XML_SCHEMAV_CVC_MAXEXCLUSIVE_VALID:
        return EPP_VALUE_RANGE_ERROR;

    case XML_SCHEMAV_CVC_DATATYPE_VALID_1_2_1:
    case XML_SCHEMAV_CVC_DATATYPE_VALID_1_2_2:
    case XML_SCHEMAV_CVC_DATATYPE_VALID_1_2_3:
    case XML_SCHEMAV_CVC_ENUMERATION_VALID:
    case XML_SCHEMAV_CVC_FRACTIONDIGITS_VALID:
    case XML_SCHEMAV_CVC_LENGTH_VALID:
    case XML_SCHEMAV_CVC_MAXLENGTH_VALID:
    case XML_SCHEMAV_CVC_MINLENGTH_VALID:
    case XML_SCHEMAV_CVC_PATTERN_VALID:
        return EPP_VALUE_SYNTAX_ERROR;

    default:
        return EPP_SYNTAX_ERROR;
    }
}


/* libxml2's message on one line, without the "{urn:…}" before each name. */
static void
epp_copy_reason(const char *message, char *reason, size_t size)
{
    const char *end = reason + size - 1, *brace;

    for (; *message != '\0' && reason < end; message++) {
        if (strncmp(message, "{urn:", 5) == 0
            && (brace = strchr(message, '}')) != NULL) {
            message = brace;
        } else if (*message != '\n') {
            *reason++ = *message;
        }
    }

    *reason = '\0';
}


static void
epp_note_schema_error(void *data, epp_xml_error_t *error)
{
    epp_document_t *document = data;
    const xmlNode  *node = error->node;

    if (document->verdict != EPP_OK || error->message == NULL) {
        return;
    }

    document->verdict = epp_verdict_for(error);
    document->culprit =
        node != NULL && node->type != XML_ELEMENT_NODE ? node->parent : node;

    if (document->verdict == EPP_VALUE_SYNTAX_ERROR
        && epp_element_is_secret(document->culprit)
        && strstr(error->message, "has a length of") == NULL)
    {
        epp_gate_refuse(
            document, document->verdict,
            "The value or an attribute is not as the schema wants it");

    } else {
        epp_copy_reason(error->message, document->reason,
                        sizeof(document->reason));
    }
}


void
epp_gate_admit(epp_gate_t *gate, epp_bytes_t xml, bool strict,
               epp_document_t *document)
{
    *document = (epp_document_t){.verdict = EPP_OK};

    if (!epp_gate_parse(&gate->parser, xml, document)
        || !epp_gate_normalise(document)
        || (!strict && !epp_gate_mend(document)))
    {
        return;
    }

    xmlSchemaSetValidStructuredErrors(gate->validator, epp_note_schema_error,
                                      document);

    if (xmlSchemaValidateDoc(gate->validator, document->doc) != 0
        && document->verdict == EPP_OK)
    {
        epp_gate_refuse(document, EPP_SYNTAX_ERROR,
                        "The frame is not valid by the schemas");
    }
}
