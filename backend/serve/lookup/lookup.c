/* The course of a look-up, which is the same in each protocol. */

#include "serve/lookup/lookup.h"

#include <unictype.h>
#include <unistr.h>

#include "core/dns_name.h"
#include "core/text.h"

#define BY_NAME (EPP_SEEK_DOMAIN | EPP_SEEK_HOST)
#define BY_ADDRESS (EPP_SEEK_NETWORK | EPP_SEEK_GLUE)

typedef struct {
    epp_directory_t *directory;
    const epp_outlet_t *outlet;
    const void *request;
} beginning_t;

static epp_result_t
run(epp_txn_t *txn, void *data)
{
    epp_lookup_t *lookup = data;

    return lookup->verdict != EPP_OK || lookup->seeks == 0 ? lookup->verdict
                                                           : epp_lookup_find(txn, lookup);
}

static void
read_query(epp_txn_t *txn, const void *arg)
{
    const beginning_t *beginning = arg;
    epp_lookup_t *lookup = txn->data = epp_calloc(txn->lasting, sizeof(*lookup));

    lookup->outlet = beginning->outlet;
    lookup->directory = beginning->directory;
    lookup->answer.kind = lookup->answer.name = "";
    lookup->verdict = lookup->outlet->read(txn, lookup, beginning->request);

    if (lookup->verdict != EPP_OK) {
        lookup->refusal = epp_strdup(txn->lasting, txn->run.refusal.reason);
    }

    /* The server has refused it, perhaps to spare Redis. */
    if (lookup->answer.status != 0) {
        epp_txn_conclude(txn, lookup->verdict);
    }
}

static epp_txn_t *
begin_reading(epp_repository_t *repository, epp_handler_pt handler)
{
    epp_txn_t *txn = epp_txn_create(repository, handler, NULL);

    if (txn != NULL) {
        txn->read_only = true;
    }

    return txn;
}

epp_txn_t *
epp_lookup_begin(epp_directory_t *directory, const epp_outlet_t *outlet, const void *request)
{
    epp_txn_t *txn = begin_reading(epp_directory_repository(directory), run);

    if (txn != NULL
        && !epp_txn_guard(txn, read_query, &(beginning_t){directory, outlet, request})) {
        epp_txn_free(txn);
        return NULL;
    }

    return txn;
}

static epp_result_t
read_nothing(epp_txn_t *txn, void *data)
{
    (void) txn;
    (void) data;

    return EPP_OK;
}

epp_txn_t *
epp_ping_begin(epp_repository_t *repository)
{
    return begin_reading(repository, read_nothing);
}

/* Each of these two drops the meanings that the text cannot have, and says why. */
static const char *
read_name(epp_txn_t *txn, epp_lookup_t *lookup)
{
    char name[EPP_NAME_SIZE], error[EPP_ERROR_SIZE];
    const char *fault = epp_name_to_ascii(lookup->text, name, error) ? epp_dns_name_fault(name)
                        : epp_text_is_ascii(lookup->text)            ? "Name is too long"
                                                                     : "Not valid by IDNA2008";

    if (fault != NULL) {
        lookup->seeks &= ~BY_NAME;
    } else {
        lookup->answer.name = epp_strdup(txn->lasting, name);
    }

    return fault;
}

/* RFC 9082 3.1.1: the zone of an IPv6 address is ignored. */
static const char *
read_address(epp_txn_t *txn, epp_lookup_t *lookup)
{
    const char *text = lookup->text;
    size_t len = strcspn(text, strchr(text, ':') != NULL ? "%" : "");
    epp_ip_t ip;
    unsigned bits;

    if (!epp_prefix_parse(epp_memdup(txn->pool, text, len), &ip, &bits)) {
        lookup->seeks &= ~BY_ADDRESS;
        return "Not an IP address";
    }

    lookup->range = epp_range_block(&ip, bits);
    lookup->seeks &= bits == ip.size * 8 ? BY_ADDRESS : EPP_SEEK_NETWORK;

    return "Give one address, and no prefix";
}

epp_result_t
epp_lookup_ask(epp_txn_t *txn, epp_lookup_t *lookup, unsigned seeks, epp_bytes_t text)
{
    const char *fault = NULL;

    lookup->text = epp_memdup(txn->lasting, text.data, text.len);

    if (strlen(lookup->text) < text.len || !epp_text_is_line(lookup->text, 1, EPP_QUERY_MAX)) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                          "The query is empty, or is not one line of UTF-8.");
    }

    lookup->seeks = seeks;

    if (lookup->seeks & BY_ADDRESS) {
        fault = read_address(txn, lookup);
    }

    if (lookup->seeks & BY_NAME) {
        fault = read_name(txn, lookup);
    }

    return lookup->seeks != 0 ? EPP_OK
                              : epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                                           "The query is malformed. %s.", fault);
}

static epp_http_status_t
status_of(epp_result_t result)
{
    switch (result) {
    case EPP_OK:
        return EPP_HTTP_OK;
    case EPP_VALUE_SYNTAX_ERROR:
        return EPP_HTTP_BAD_REQUEST;
    case EPP_OBJECT_MISSING:
        return EPP_HTTP_NOT_FOUND;
    case EPP_UNIMPLEMENTED_COMMAND:
        return EPP_HTTP_NOT_IMPLEMENTED;
    default:
        return EPP_HTTP_UNAVAILABLE;
    }
}

static void
render(epp_txn_t *txn, const void *unused)
{
    epp_lookup_t *lookup = txn->data;
    epp_http_status_t status = status_of(txn->result);
    const char *why = status == EPP_HTTP_OK ? NULL
                      : status == EPP_HTTP_UNAVAILABLE
                          ? "The registry's database cannot be read at the moment. Try again later."
                      : lookup->refusal != NULL ? lookup->refusal
                                                : txn->run.refusal.reason;

    (void) unused;

    if (lookup->answer.status == 0) {
        lookup->answer.status = status;
    }

    lookup->answer.body = lookup->outlet->render(txn, lookup, why);
}

bool
epp_lookup_finish(epp_txn_t *txn, epp_lookup_answer_t *answer)
{
    bool rendered = epp_txn_guard(txn, render, NULL);

    *answer = ((epp_lookup_t *) txn->data)->answer;

    return rendered;
}

size_t
epp_char_read(const char *text, uint32_t *code, bool *disrupts)
{
    int len = u8_mbtouc(code, (const uint8_t *) text, strnlen(text, 4));

    *disrupts = uc_is_general_category_withtable(*code, UC_CATEGORY_MASK_Cc | UC_CATEGORY_MASK_Zl
                                                            | UC_CATEGORY_MASK_Zp)
                || uc_is_property_bidi_control(*code);

    return (size_t) len;
}
