/* What a run of a handler asks of its transaction beside reads and writes: ids, and refusals. */

#include "store/txn.h"

const char *
epp_txn_new_id(epp_txn_t *txn, char letter)
{
    if (txn->run.ids == txn->ids.n_names) {
        EPP_PUSH(txn->lasting, &txn->ids, names,
                 epp_unique_id(txn->repository, txn->lasting, letter));
    }

    char *id = epp_strdup(txn->pool, txn->ids.names[txn->run.ids++]);

    id[0] = letter;

    return id;
}

epp_trid_t *
epp_txn_trid(epp_txn_t *txn)
{
    epp_trid_t *trid = epp_new(txn, transaction_id);

    trid->client = txn->cltrid;
    trid->server = txn->svtrid;

    return trid;
}

void
epp_txn_explain(epp_txn_t *txn, const char *element, const char *value, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    txn->run.refusal = (epp_refusal_t){element, value, epp_vformat(txn->pool, format, args)};
    va_end(args);
}

void
epp_txn_diagnose(epp_txn_t *txn, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    txn->run.diagnosis = epp_vformat(txn->pool, format, args);
    va_end(args);
}
