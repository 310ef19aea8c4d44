/*
 * The stages of the XML gate, in their order. One that fails gives its verdict.
 */

#ifndef EPP_STAGES_H
#define EPP_STAGES_H

#include <string.h>

#include <libxml/parser.h>

#include "epp_gate.h"

#if LIBXML_VERSION >= 21200
typedef const xmlError epp_xml_error_t;
#else
typedef xmlError epp_xml_error_t;
#endif

/* "parser" is kept from one frame to the next; it may be NULL before and after.
 */
bool epp_gate_parse(xmlParserCtxt **parser, epp_bytes_t xml,
                    epp_document_t *document);
bool epp_gate_normalise(epp_document_t *document);
bool epp_gate_mend(epp_document_t *document);

/* Returns false, for a stage to return. */
bool epp_gate_refuse(epp_document_t *document, epp_result_t verdict,
                     const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/*
 * Whether a node is an element with one of these local names, which end with a
 * NULL.
 */
bool epp_gate_is(const xmlNode *node, const char *const *names);

#define EPP_NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

#endif
