/* Reading a deposit of any length, with one of its parts in memory at a time. */

#ifndef EPP_PARSE_H
#define EPP_PARSE_H

#include <libxml/xmlschemas.h>

#include "operate.h"

typedef struct {
    /*
     * Takes the root, before its children; each of those but <contents> and <deletes>; and each
     * child of <contents>. Texts are joined and trimmed. False ends the reading.
     */
    bool (*take)(const xmlNode *element, unsigned depth, void *data);
    /* Is told why the reading has ended, unless take() ended it. */
    epp_observer_t observer;
} epp_deposit_reader_t;

/* Whether it came to the end. */
bool epp_deposit_parse(epp_input_t source, const epp_deposit_reader_t *reader);
size_t epp_element_line(const xmlNode *element);

/* ---- schema.c ---- */

/* Zeroed, it is closed. */
typedef struct {
    xmlSchemaValidCtxt *context;
    const xmlNode *culprit;
    char reason[EPP_ERROR_SIZE];
} epp_validator_t;

bool epp_validator_open(epp_validator_t *validator);
/* By schemas/escrow/. If not, it has the first culprit and the reason. */
bool epp_validator_accepts(epp_validator_t *validator, const xmlNode *object);
void epp_validator_close(epp_validator_t *validator);

#endif
