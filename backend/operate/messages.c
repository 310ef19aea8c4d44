/* The operator's hand on registrars' queues. */

#include <inttypes.h>

#include "core/text.h"
#include "operate/link/admin.h"
#include "registry/registrar/queue.h"
#include "registry/registrar/registrar.h"

#define MAX_MESSAGE 4000
#define PAGE 200

epp_result_t
epp_registrar_tell(epp_txn_t *txn, const char *id, const char *text)
{
    const char *one[] = {id, NULL}, **ids = one;
    epp_registrar_t *registrar;

    if (!epp_text_is_line(text, 1, MAX_MESSAGE)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                          "A message is one line of 1 to %d characters of UTF-8", MAX_MESSAGE);
    }

    EPP_TRY(id != NULL ? epp_registrar_load(txn, id, &registrar) : epp_registrar_ids(txn, &ids));

    for (; *ids != NULL; ids++) {
        epp_message_send(txn, *ids, epp_message_new(txn, txn->now, text));
    }

    Epp__Change *change = epp_txn_journal(txn, "message", "registrar", id != NULL ? id : "");

    change->registrar = change->name;
    change->detail = text;

    return EPP_OK;
}

typedef struct {
    const char *registrar;
    int64_t first; /* the lowest id to read */
    size_t n;
    int64_t ids[PAGE];
    epp_message_t *messages[PAGE];
} page_t;

static epp_result_t
read_page(epp_txn_t *txn, void *data)
{
    page_t *page = data;
    const char *from = epp_format(txn->pool, "[%0*" PRId64, EPP_SERIAL_DIGITS, page->first);
    epp_registrar_t *registrar;
    epp_items_t entries = {0};
    epp_result_t result = epp_registrar_require(txn, page->registrar, &registrar);

    EPP_GATHER(result,
               epp_txn_query(txn, EPP_PEEK,
                             EPP_ARGS("ZRANGEBYLEX", epp_key(txn, EPP_KEY_QUEUE, page->registrar),
                                      from, "+", "LIMIT", "0", epp_format(txn->pool, "%d", PAGE)),
                             &entries));
    EPP_TRY(result);

    for (page->n = 0; page->n < entries.n; page->n++) {
        EPP_TRY(epp_queue_entry(txn, page->registrar, entries.items[page->n], &page->ids[page->n],
                                &page->messages[page->n]));
    }

    return EPP_OK;
}

epp_result_t
epp_admin_each_message(epp_admin_t *admin, const char *registrar, epp_message_pt visit, void *data)
{
    page_t page = {.registrar = registrar};

    do {
        EPP_TRY(epp_admin_query(admin, read_page, &page));

        for (size_t i = 0; i < page.n; i++) {
            visit(page.ids[i], page.messages[i], data);
            page.first = page.ids[i] + 1;
        }
    } while (page.n == PAGE);

    return EPP_OK;
}
