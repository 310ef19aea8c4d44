/* Copies of contacts, for a registrar that gains an object without them. */

#include <inttypes.h>

#include <openssl/sha.h>

#include "core/text.h"
#include "mappings/contact/contact.h"

#define ID_BYTES 8 /* an id has at most 16 characters */
#define MAX_TRIES 8

/*
 * The id follows from the occasion, so that an info which comes before the commit shows the one
 * that will be stored. Sets *copy if that copy is there already.
 */
static epp_result_t
name_copy(epp_txn_t *txn, const epp_object_t *contact, const epp_handover_t *handover,
          const char **id, epp_object_t **copy)
{
    for (int i = 0;; i++) {
        /* In the end, one that nobody can have taken beforehand. */
        const char *seed =
            epp_format(txn->pool, "%s %s %" PRId64 " %d %s", handover->occasion, contact->id,
                       contact->updated_at, i, i < MAX_TRIES ? "" : txn->svtrid);
        unsigned char hash[SHA256_DIGEST_LENGTH];

        if (SHA256((const unsigned char *) seed, strlen(seed), hash) == NULL) {
            return epp_fault(txn, "OpenSSL could not name the copy of a contact");
        }

        *id = epp_text_hex(txn->pool, hash, ID_BYTES);
        EPP_TRY(epp_object_get(txn, &epp_contact_kind, *id, copy));

        if (*copy == NULL || epp_streq((*copy)->sponsor, handover->registrar)) {
            return EPP_OK;
        }
    }
}

/* Its data alone: no authInfo, no statuses, and no organization, whose id is unique. */
static epp_result_t
make_copy(epp_txn_t *txn, const epp_object_t *contact, const char *id, epp_handover_t *handover)
{
    epp_object_t *copy = epp_new(txn, object);

    handover->copied++;
    copy->name = id;
    copy->id = epp_txn_new_id(txn, epp_contact_kind.letter);
    copy->sponsor = copy->creator = handover->registrar;
    copy->created_at = handover->when;
    copy->contact = epp_record_copy(txn->pool, contact->contact);
    copy->contact->organization = NULL;

    epp_object_journal(txn, copy, "create", handover->when < txn->now ? handover->when : 0)
        ->detail = epp_concat(txn->pool, "a copy of ", contact->name);

    return epp_object_save(txn, copy);
}

static epp_result_t
find_own(epp_txn_t *txn, const char *linked, epp_handover_t *handover, const char **id)
{
    epp_object_t *contact, *copy;

    *id = linked;
    EPP_TRY(epp_object_find(txn, &epp_contact_kind, linked, &contact));

    if (contact == NULL || epp_streq(contact->sponsor, handover->registrar)
        || (handover->only_of != NULL && !epp_streq(contact->sponsor, handover->only_of))) {
        return EPP_OK;
    }

    EPP_TRY(name_copy(txn, contact, handover, id, &copy));

    return copy == NULL ? make_copy(txn, contact, *id, handover) : EPP_OK;
}

epp_result_t
epp_contact_links_copy(epp_txn_t *txn, epp_contact_link_t *const *links, size_t n,
                       epp_handover_t *handover)
{
    const char **ids = epp_calloc(txn->pool, n * sizeof(*ids));
    epp_result_t result = EPP_OK;

    for (size_t i = 0; i < n; i++) {
        EPP_GATHER(result, find_own(txn, links[i]->id, handover, &ids[i]));
    }

    for (size_t i = 0; result == EPP_OK && i < n; i++) {
        handover->relinked += !epp_streq(links[i]->id, ids[i]);
        links[i]->id = ids[i];
    }

    return result;
}
