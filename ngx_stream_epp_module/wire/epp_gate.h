/* The XML gate: from a client's bytes to a document that has been validated. */

#ifndef EPP_GATE_H
#define EPP_GATE_H

#include "serve.h"

typedef struct epp_gate_s epp_gate_t;

/* Compiles a file of schemas/, all of which are built in. NULL on failure. */
epp_gate_t *epp_gate_create(const char *schema);
void        epp_gate_free(epp_gate_t *gate);

/*
 * Unless "strict", it first mends the slips of common clients. The caller frees
 * document->doc.
 */
void epp_gate_admit(epp_gate_t *gate, epp_bytes_t xml, bool strict,
                    epp_document_t *document);

#endif
