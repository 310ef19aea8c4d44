/* The queues, logs and balances of a dump. An entry without an id comes after the one before it. */

#include <inttypes.h>

#include <libxml/parser.h>

#include "core/text.h"
#include "operate/dump/load.h"
#include "protocol/element.h"

#define MAX_ID (INT64_C(1) << 53)

typedef struct {
    int64_t major, minor;
} entry_id_t;

static entry_id_t *
last_id(epp_load_t *load, const char *key)
{
    entry_id_t *last = epp_map_get(&load->last_ids, key);

    if (last == NULL) {
        last = epp_calloc(&load->arena, sizeof(*last));
        epp_map_add(&load->last_ids, epp_strdup(&load->arena, key), last);
    }

    return last;
}

static epp_result_t
advance(epp_load_t *load, entry_id_t *last, entry_id_t id)
{
    if (id.major >= MAX_ID || id.minor >= MAX_ID || id.major < last->major
        || (id.major == last->major && id.minor <= last->minor)) {
        return epp_bad_line(load,
                            "its id must be above that of the entry before it, and below 2^53");
    }

    *last = id;

    return EPP_OK;
}

/* It goes into responses as it is, so it must be one valid element and nothing else. */
static epp_result_t
check_fragment(epp_load_t *load, const Epp__Fragment *fragment)
{
    const char *xml = fragment->xml, *wrapper = fragment->extension ? "extension" : "resData";
    char error[EPP_ERROR_SIZE];
    xmlDoc *doc = xml[0] == '<' && xml[1] != '?' && xml[1] != '!'
                      ? xmlReadMemory(xml, (int) strlen(xml), NULL, "UTF-8",
                                      XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING)
                      : NULL;
    bool whole =
        doc != NULL && epp_streq(epp_element_uri(xmlDocGetRootElement(doc)), fragment->uri);

    xmlFreeDoc(doc);

    if (!whole) {
        return epp_bad_line(load,
                            "a fragment's xml must be one element in the namespace of its uri");
    }

    const char *frame =
        epp_format(load->txn->pool,
                   "<epp xmlns='" EPP_NAMESPACE "'><response><result code='1301'><msg/></result>"
                   "<%s>%s</%s><trID><svTRID>load</svTRID></trID></response></epp>",
                   wrapper, xml, wrapper);

    return load->options.validate(epp_bytes(frame), error)
               ? EPP_OK
               : epp_bad_line(load, "a fragment is not valid: %s", error);
}

epp_result_t
epp_load_message(epp_load_t *load, epp_line_t *line)
{
    entry_id_t id = {load->serial + 1, 0};

    for (size_t i = 0; i < line->message->n_fragments; i++) {
        EPP_TRY(check_fragment(load, line->message->fragments[i]));
    }

    if (*line->id != '\0' && !epp_digits_parse(line->id, strlen(line->id), &id.major)) {
        return epp_bad_line(load, "a message's id is a decimal number, as text");
    }

    EPP_TRY(advance(load, last_id(load, epp_key(load->txn, EPP_KEY_QUEUE, line->of)), id));
    load->serial = id.major > load->serial ? id.major : load->serial;
    line->id = epp_format(load->txn->pool, "%0*" PRId64, EPP_SERIAL_DIGITS, id.major);

    return EPP_OK;
}

const char *
epp_load_stream(epp_txn_t *txn, const epp_line_t *line, const void **record)
{
    if (line->ledger != NULL) {
        *record = line->ledger;
        return epp_key(txn, EPP_KEY_LEDGER, line->of);
    }

    *record = line->report != NULL ? (const void *) line->report : line->journal;

    return line->report != NULL ? epp_key(txn, EPP_KEY_REPORTS, line->report->domain)
                                : EPP_KEY_JOURNAL;
}

static epp_account_t *
account_of(epp_load_t *load, const char *registrar)
{
    epp_account_t *account = epp_map_get(&load->accounts, registrar);

    if (account == NULL) {
        account = epp_calloc(&load->arena, sizeof(*account));
        epp_map_add(&load->accounts, epp_strdup(&load->arena, registrar), account);
    }

    return account;
}

epp_result_t
epp_load_entry(epp_load_t *load, epp_line_t *line)
{
    const void *record;
    entry_id_t *last = last_id(load, epp_load_stream(load->txn, line, &record)),
               id = {last->major, last->minor + 1};
    const char *dash = strchr(line->id, '-');

    if (*line->id != '\0'
        && (dash == NULL || !epp_digits_parse(line->id, (size_t) (dash - line->id), &id.major)
            || !epp_digits_parse(dash + 1, strlen(dash + 1), &id.minor))) {
        return epp_bad_line(load, "an entry's id is like 1700000000000-0");
    }

    EPP_TRY(advance(load, last, id));
    line->id = epp_format(load->txn->pool, "%" PRId64 "-%" PRId64, id.major, id.minor);

    if (line->ledger != NULL) {
        epp_account_t *account = account_of(load, line->of);

        account->has_ledger = true;
        account->booked += line->ledger->amount;

        if (imaxabs(account->booked) >= MAX_ID) {
            account->booked = 0;
            return epp_bad_line(load, "the ledger's sum is too large");
        }
    }

    return EPP_OK;
}

epp_result_t
epp_load_balance(epp_load_t *load, epp_line_t *line)
{
    epp_account_t *account = account_of(load, line->of);

    EPP_TRY(epp_load_define(load, epp_key(load->txn, "balance:", line->of), NULL));
    account->balance = line->balance->value;
    account->balance_line = load->number;

    return EPP_OK;
}

void
epp_load_settle(epp_load_t *load)
{
    for (uint32_t i = 0; i < load->accounts.n; i++) {
        const epp_account_t *account = load->accounts.items[i].value;

        if (account->has_ledger && account->balance_line != 0
            && account->balance != account->booked) {
            epp_load_note(load, account->balance_line,
                          epp_bad_line(load, "the ledger of %s sums to %" PRId64,
                                       load->accounts.items[i].key, account->booked));
        }
    }
}
