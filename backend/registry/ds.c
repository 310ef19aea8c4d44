/* DS records, whoever has them. */

#include <inttypes.h>

#include "core/text.h"
#include "registry/ds.h"

#define MAX_DIGEST 64 /* bytes */

epp_ds_t
epp_ds_of_domain(epp_arena_t *arena, const Epp__DelegationSigner *stored)
{
    return (epp_ds_t){
        stored->key_tag, stored->algorithm, stored->digest_type,
        epp_text_upper(arena, epp_text_hex(arena, stored->digest.data, stored->digest.len))};
}

epp_ds_t
epp_ds_of_network(const Epp__ReverseDs *stored)
{
    return (epp_ds_t){stored->key_tag, stored->algorithm, stored->digest_type, stored->digest};
}

bool
epp_ds_equal(epp_ds_t a, epp_ds_t b)
{
    return a.key_tag == b.key_tag && a.algorithm == b.algorithm && a.digest_type == b.digest_type
           && epp_streq(a.digest, b.digest);
}

const char *
epp_ds_fault(epp_arena_t *arena, epp_ds_t ds)
{
    /* In bytes, for the types that IANA has assigned. */
    static const size_t sizes[] = {[1] = 20, [2] = 32, [3] = 32, [4] = 48, [5] = 32, [6] = 32};
    size_t size = strlen(ds.digest) / 2;

    if (ds.digest_type == 0) {
        return "The digest type 0 is reserved";
    }

    if (ds.digest_type >= epp_countof(sizes)) {
        return size > 0 && size <= MAX_DIGEST
                   ? NULL
                   : epp_format(arena, "A digest has 1 to %d bytes", MAX_DIGEST);
    }

    return size == sizes[ds.digest_type]
               ? NULL
               : epp_format(arena, "A digest of type %" PRIu32 " has %zu hexadecimal digits",
                            ds.digest_type, 2 * sizes[ds.digest_type]);
}

epp_ds_t
epp_ds_read(epp_txn_t *txn, const xmlNode *element)
{
    return (epp_ds_t){epp_child_number(txn, element, "keyTag"),
                      epp_child_number(txn, element, "alg"),
                      epp_child_number(txn, element, "digestType"),
                      epp_text_upper(txn->pool, epp_token(txn, epp_child(element, "digest")))};
}

void
epp_ds_render(epp_ds_t ds, epp_xml_t *xml)
{
    epp_xml_number(xml, "keyTag", ds.key_tag);
    epp_xml_number(xml, "alg", ds.algorithm);
    epp_xml_number(xml, "digestType", ds.digest_type);
    epp_xml_leaf(xml, "digest", ds.digest);
}
