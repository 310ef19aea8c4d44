/* Validating the objects of a deposit, by the schemas that are built in. */

#include <libxml/parserInternals.h>
#include <string.h>

#include "operate/escrow/parse.h"

/* Each has a name, its text, and so on, and a NULL. */
extern const char *const epp_schema_files[], *const epp_escrow_files[];

static xmlParserInput *
load_file(const char *url, const char *id, xmlParserCtxt *parser)
{
    bool is_epp = url != NULL && strncmp(url, "../", 3) == 0;

    (void) id;

    for (const char *const *file = is_epp ? epp_schema_files : epp_escrow_files;
         url != NULL && *file != NULL; file += 2) {
        if (strcmp(*file, is_epp ? url + 3 : url) == 0) {
            xmlParserInput *input = xmlNewStringInputStream(parser, (const xmlChar *) file[1]);

            if (input != NULL) {
                input->filename = (char *) xmlStrdup((const xmlChar *) url); /* for its imports */
            }

            return input;
        }
    }

    return NULL;
}

/* Without the "{urn:…}" that libxml2 puts before each name. */
static void
note_error(void *data, xmlError *error)
{
    epp_validator_t *validator = data;
    const xmlNode *node = error->node;
    size_t len = 0;

    if (*validator->reason != '\0' || error->message == NULL) {
        return;
    }

    for (const char *p = error->message; *p != '\0' && len + 1 < sizeof(validator->reason); p++) {
        if (strncmp(p, "{urn:", 5) == 0 && strchr(p, '}') != NULL) {
            p = strchr(p, '}');
        } else if (*p != '\n') {
            validator->reason[len++] = *p;
        }
    }

    validator->reason[len] = '\0';
    validator->culprit = node != NULL && node->type == XML_ELEMENT_NODE ? node : validator->culprit;
}

static xmlSchema *
compile(void)
{
    xmlExternalEntityLoader usual = xmlGetExternalEntityLoader();
    xmlSchemaParserCtxt *parser = xmlSchemaNewParserCtxt("rde-1.0.xsd");

    xmlSetExternalEntityLoader(load_file);
    xmlSchema *schema = parser != NULL ? xmlSchemaParse(parser) : NULL;
    xmlSetExternalEntityLoader(usual);
    xmlSchemaFreeParserCtxt(parser);

    return schema;
}

bool
epp_validator_open(epp_validator_t *validator)
{
    static xmlSchema *schema; /* compiling takes longer than reading a small deposit */

    schema = schema != NULL ? schema : compile();
    validator->context = schema != NULL ? xmlSchemaNewValidCtxt(schema) : NULL;
    xmlSchemaSetValidStructuredErrors(validator->context, note_error, validator);

    return validator->context != NULL;
}

bool
epp_validator_accepts(epp_validator_t *validator, const xmlNode *object)
{
    validator->culprit = object;
    *validator->reason = '\0';

    return xmlSchemaValidateOneElement(validator->context, (xmlNode *) object) == 0;
}

void
epp_validator_close(epp_validator_t *validator)
{
    xmlSchemaFreeValidCtxt(validator->context);
}
