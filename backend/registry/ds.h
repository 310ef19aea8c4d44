/*
 * A DS record (RFC 4034 section 5). Domains and networks each store theirs in a message of their
 * own; this is what they have in common, and what is handed to those who publish one.
 */

#ifndef EPP_DS_H
#define EPP_DS_H

#include "protocol/command.h"

typedef struct {
    uint32_t key_tag, algorithm, digest_type;
    const char *digest; /* hexadecimal, in capitals */
} epp_ds_t;

epp_ds_t epp_ds_of_domain(epp_arena_t *arena, const Epp__DelegationSigner *stored);
epp_ds_t epp_ds_of_network(const Epp__ReverseDs *stored);
bool epp_ds_equal(epp_ds_t a, epp_ds_t b);
/* What is wrong with its digest, for which a name server would refuse the whole zone; or NULL. */
const char *epp_ds_fault(epp_arena_t *arena, epp_ds_t ds);

/* The four children that each mapping's <dsData> has. */
epp_ds_t epp_ds_read(epp_txn_t *txn, const xmlNode *element);
void epp_ds_render(epp_ds_t ds, epp_xml_t *xml);

#endif
