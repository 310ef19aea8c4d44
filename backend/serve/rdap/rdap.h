/* What the files of RDAP share (RFC 9082 and RFC 9083). */

#ifndef EPP_RDAP_H
#define EPP_RDAP_H

#include "serve/lookup/lookup.h"
#include "serve/rdap/json.h"

#define EPP_RDAP_TYPE "application/rdap+json"
#define EPP_URL_UNRESERVED "-._~"

/* An answer that is being rendered. */
typedef struct {
    epp_txn_t *txn;
    const epp_lookup_t *lookup;
    epp_buffer_t *out;
    bool icann; /* it follows the gTLD profile */
} epp_rdap_t;

/* ---- answer.c ---- */

epp_bytes_t epp_rdap_render(epp_txn_t *txn, const epp_lookup_t *lookup, const char *why);

/* ---- objects.c ---- */

/* The members of an object, without its braces. */
void epp_rdap_object(const epp_rdap_t *rdap, const epp_entry_t *entry, bool topmost);
/* The member "events", with nothing but the time of the answer. */
void epp_rdap_last_update(const epp_rdap_t *rdap);
/* A link from "value", as an item of "links". */
void epp_rdap_link(epp_buffer_t *out, const char *value, const char *rel, const char *href,
                   const char *type);

/* ---- card.c ---- */

/* The member "vcardArray" (RFC 7095). */
void epp_rdap_card(epp_buffer_t *out, const epp_card_t *card);
/*
 * The member "redacted" (RFC 9537) for the cards of an entry, which is the JSON at the path "root".
 * False if nothing is withheld.
 */
bool epp_rdap_redactions(const epp_rdap_t *rdap, const epp_entry_t *entry, const char *root);

#endif
