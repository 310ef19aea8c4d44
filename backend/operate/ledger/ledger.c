/* Reading a ledger. */

#include "operate/ledger/ledger.h"

#include "core/dns_name.h"
#include "core/money.h"
#include "core/text.h"

epp_result_t
epp_ledger_open(epp_txn_t *txn, void *data)
{
    epp_ledger_t *ledger = data;
    Epp__Carried *carried = NULL;
    epp_result_t result = EPP_OK;

    EPP_GATHER(result, epp_txn_get(txn, epp_key(txn, EPP_KEY_CARRIED, ledger->registrar),
                                   EPP_TYPE(carried), &carried));
    EPP_GATHER(result,
               epp_stream_end(txn, epp_key(txn, EPP_KEY_LEDGER, ledger->registrar), &ledger->end));

    carried = carried != NULL ? carried : epp_new(txn, carried);
    snprintf(ledger->through.id, sizeof(ledger->through.id), "%s", carried->through);
    ledger->carried = carried->balance;
    ledger->carried_at = carried->booked_at;
    ledger->overtaken = false;

    return result;
}

bool
epp_ledger_is_empty(const epp_ledger_t *ledger)
{
    return *ledger->end.id == '\0' && *ledger->through.id == '\0';
}

/* It asks Redis itself, since a held snapshot keeps the record but not the entries that went. */
static epp_result_t
require_unarchived(epp_admin_t *admin, epp_ledger_t *ledger, epp_arena_t *arena)
{
    redisReply *stored = epp_admin_command(admin, "GET %s" EPP_KEY_CARRIED "%s",
                                           admin->repository->tag, ledger->registrar);
    const Epp__Carried *carried = NULL;

    if (stored == NULL) {
        return EPP_COMMAND_FAILED;
    }

    if (stored->type == REDIS_REPLY_STRING && stored->len >= EPP_STAMP_SIZE) {
        carried = epp_record_unpack(
            arena, EPP_TYPE(carried),
            (epp_bytes_t){stored->str + EPP_STAMP_SIZE, stored->len - EPP_STAMP_SIZE});
    }

    freeReplyObject(stored);
    ledger->overtaken = !epp_streq(carried != NULL ? carried->through : "", ledger->through.id);

    return !ledger->overtaken
               ? EPP_OK
               : epp_admin_fail(admin, EPP_USE_ERROR,
                                "the ledger of %s was archived while it was read; try again",
                                ledger->registrar);
}

static epp_result_t
read_entries(epp_admin_t *admin, epp_ledger_t *ledger, epp_stream_t *stream, epp_arena_t *arena)
{
    Epp__LedgerEntry *first = epp_record_new(arena, EPP_TYPE(ledger_entry));

    first->booked_at = ledger->carried_at;
    first->amount = ledger->carried;
    first->operation = EPP_BROUGHT_FORWARD;

    if (*ledger->through.id != '\0') {
        EPP_TRY(stream->visit(admin, ledger->through.id, first, stream->data));
    }

    EPP_TRY(epp_stream_read(admin, stream, &ledger->end));

    return require_unarchived(admin, ledger, arena);
}

epp_result_t
epp_ledger_read(epp_admin_t *admin, epp_ledger_t *ledger, epp_entry_pt visit, void *data)
{
    epp_arena_t arena = {0};
    epp_stream_t stream = {epp_concat(&arena, EPP_KEY_LEDGER, ledger->registrar),
                           EPP_TYPE(ledger_entry), visit, data, ledger->through};
    epp_result_t result = read_entries(admin, ledger, &stream, &arena);

    epp_arena_free(&arena);

    return result;
}

bool
epp_booking_is_carried(const Epp__LedgerEntry *entry)
{
    return epp_streq(entry->operation, EPP_BROUGHT_FORWARD);
}

const char *
epp_booking_zone(const Epp__LedgerEntry *entry)
{
    const char *dot = strchr(entry->object, '.');
    bool is_payment =
        epp_word_index("deposit|withdrawal", entry->operation, strlen(entry->operation)) >= 0;

    return dot != NULL && !is_payment && epp_dns_name_fault(dot + 1) == NULL ? dot + 1 : NULL;
}

epp_statement_line_t
epp_booking_line(epp_arena_t *arena, const Epp__LedgerEntry *entry, int64_t balance, int decimals)
{
    epp_statement_line_t line = {.object = "",
                                 .svtrid = "",
                                 .amount = "",
                                 .balance = epp_money_format(arena, balance, decimals)};

    if (entry != NULL) {
        line.time = entry->booked_at;
        line.operation = entry->operation;
        line.object = entry->object;
        line.svtrid = entry->svtrid;
        line.amount = epp_money_format(arena, entry->amount, decimals);
    }

    return line;
}

epp_result_t
epp_booking_damaged(epp_admin_t *admin, const char *registrar, const char *id)
{
    return epp_admin_fail(admin, EPP_COMMAND_FAILED, "entry %s of the ledger of %s is damaged", id,
                          registrar);
}
