/* A stored record as people read it. JSON has it as it is. */

#include "ctl.h"

/* The registry's own book-keeping. */
static bool
is_internal(const json_t *object, const char *key)
{
    static const char *const keys[] = {"clear_org", "reset", "extended", "attached_after",
                                       "request"};

    for (size_t i = 0; i < sizeof(keys) / sizeof(keys[0]); i++) {
        if (strcmp(key, keys[i]) == 0) {
            return true;
        }
    }

    /* A name server's id, beside its name. */
    return strcmp(key, "host") == 0 && json_is_string(json_object_get(object, key))
           && json_object_get(object, "name") != NULL;
}

/* What a held request asks for by a flag, the reviewer must still see. */
static void
spell_out(json_t *object, const char *flag, const char *key, const char *text)
{
    if (json_is_true(json_object_get(object, flag))) {
        json_object_set_new(object, key, json_string(text));
    }
}

static void
rewrite(epp_txn_t *txn, json_t *value)
{
    const json_t *amount = json_object_get(value, "amount");
    const char *key;
    json_t *item;
    void *next;

    if (json_is_integer(amount)) {
        json_object_set_new(value, "amount",
                            json_string(epp_amount_text(txn, json_integer_value(amount))));
    }

    spell_out(value, "clear_org", "org", "(removed)");
    spell_out(value, "reset", "seconds", "(default)");

    for (size_t i = 0; i < json_array_size(value); i++) {
        rewrite(txn, json_array_get(value, i));
    }

    json_object_foreach_safe(value, next, key, item)
    {
        if (is_internal(value, key)) {
            json_object_del(value, key);
        } else {
            rewrite(txn, item);
        }
    }
}

json_t *
ctl_readable_record(epp_txn_t *txn, const void *record)
{
    json_t *object = ctl_json_record(record);

    rewrite(txn, object);

    return object;
}

json_t *
ctl_record(const ctl_t *ctl, epp_txn_t *txn, const void *record)
{
    return ctl_option(ctl, "json") != NULL ? ctl_json_record(record)
                                           : ctl_readable_record(txn, record);
}

json_t *
ctl_summary(const epp_view_t *view)
{
    const Epp__Network *network = view->record->network; /* whose name is only its ROID */

    return json_pack("{so ss so so}", network != NULL ? "range" : "name",
                     ctl_json_text(network != NULL ? network->range : view->record->name), "roid",
                     view->roid, "sponsor", ctl_json_text(view->record->sponsor), "status",
                     ctl_json_texts(view->statuses));
}
