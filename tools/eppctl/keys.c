/* eppctl key. */

#include "ctl.h"

static json_t *
id_of(uint32_t key)
{
    return json_sprintf("%08x", key);
}

static int
add(ctl_t *ctl)
{
    const char *path = ctl_option(ctl, "secret-file");
    char error[EPP_ERROR_SIZE];
    uint32_t key;

    if (path == NULL) {
        return ctl_misuse(ctl, "give --secret-file");
    }

    if (!epp_keyring_extend(path, &key, error)) {
        return ctl_fail("%s", error);
    }

    ctl_show(ctl, json_pack("{so}", "key", id_of(key)));

    return CTL_DONE;
}

static epp_result_t
list(epp_txn_t *txn, void *data)
{
    ctl_t *ctl = data;
    json_t *rows = json_array();
    uint32_t key;

    epp_keyring_prefer(ctl->keyring, epp_config_record(txn)->key);

    for (size_t i = 0; epp_keyring_at(ctl->keyring, i, &key); i++) {
        json_array_append_new(rows, json_pack("{so sb}", "key", id_of(key), "seals",
                                              key == epp_config_record(txn)->key));
    }

    return ctl_result(ctl, rows);
}

static epp_result_t
use(epp_txn_t *txn, void *data)
{
    return epp_key_use(txn, ((ctl_t *) data)->args[0]);
}

static int
reseal(ctl_t *ctl)
{
    int status = ctl_connect(ctl);
    size_t n = 0;

    if (status == CTL_DONE) {
        epp_result_t result = epp_admin_reseal(ctl->admin, ctl_progress, &n);

        ctl_progress_end();
        status = ctl_status(ctl, result);
    }

    if (status == CTL_DONE) {
        ctl_show(ctl, json_pack("{sI}", "resealed", (json_int_t) n));
    }

    return status;
}

/* clang-format off */
const ctl_verb_t ctl_key_verbs[] = {
    {"key add", "", "Add a new key to the key file. Nothing is sealed with it yet.",
     .run = add},
    {"key list", "", "List the keys in the order of the key file, and say which one seals.",
     .transact = list},
    {"key use", "KEY", "Seal with this key from now on. Every nginx must have loaded it first.",
     1, 1, .transact = use},
    {"key reseal", "", "Seal everything with the current key, so that the others can go.",
     .run = reseal},
    {.words = NULL},
};
/* clang-format on */
