/*
 * The operator's steps in a script of the target "commands". With %T a week passes, and with %E a
 * year. %O sets the KEY=VALUE in the next line. %D carries out the order or decision there: one of
 * the verbs below, and its words, in which a + is a space.
 */

#include "core/text.h"
#include "fuzz.h"

#define MAX_WORDS 8

const epp_order_t fuzz_order = {.reason = "Fuzz", .case_type = "urs", .case_id = "1"};

static epp_result_t
configure(epp_txn_t *txn, void *setting)
{
    return epp_repository_set(txn, EPP_ARGS(setting));
}

static epp_result_t
set(epp_admin_t *admin, char *setting)
{
    /* A high cost of passwords would only slow the run down. */
    EPP_TRY(strstr(setting, "cost") == NULL ? epp_admin_run(admin, configure, setting) : EPP_OK);

    return epp_admin_adopt_hosts(admin, NULL);
}

static epp_result_t
order_in_one_commit(epp_txn_t *txn, void *data)
{
    const char *const *words = data, *verb = words[0];

    if (epp_streq(verb, "lock") || epp_streq(verb, "unlock")) {
        return epp_order_lock_domain(txn, words[1], epp_streq(verb, "lock"));
    }

    if (epp_streq(verb, "approve") || epp_streq(verb, "cancel")) {
        return epp_order_settle_transfer(txn, "domain", words[1], epp_streq(verb, "approve"));
    }

    if (epp_streq(verb, "restore")) {
        return epp_order_restore_domain(txn, words[1]);
    }

    if (words[2] == NULL) {
        return EPP_SYNTAX_ERROR;
    }

    if ((epp_streq(verb, "add") || epp_streq(verb, "remove")) && words[3] != NULL) {
        return epp_object_set_status(txn, words[1], words[2], words[3], epp_streq(verb, "add"), "");
    }

    return epp_streq(verb, "transfer") ? epp_order_transfer_domain(txn, words[1], words[2])
           : epp_streq(verb, "set")    ? epp_order_set_domain(txn, words[1], words + 2)
                                       : EPP_SYNTAX_ERROR;
}

static epp_result_t
decide(epp_txn_t *txn, void *data)
{
    const char *const *words = data, *verb = words[0];

    if (epp_streq(verb, "allocate") || epp_streq(verb, "reject")) {
        return (epp_streq(verb, "allocate") ? epp_application_allocate
                                            : epp_application_reject)(txn, words[1], "");
    }

    if (words[2] == NULL) {
        return EPP_SYNTAX_ERROR;
    }

    return epp_streq(verb, "zone")
               ? epp_zone_set(txn, words[1], words + 2)
               : epp_review_decide(txn, words[1], words[2], epp_streq(verb, "accept"), "");
}

/* FROM TO, and then perhaps "zone" and a zone, or "names" and domains. */
static epp_result_t
move(epp_admin_t *admin, const char *const *words)
{
    epp_move_t move = {.from = words[0], .to = words[1], .progress = fuzz_no_progress};

    if (words[2] != NULL && epp_streq(words[2], "zone")) {
        move.zone = words[3];
    } else if (words[2] != NULL) {
        for (move.names = words + 3; move.names[move.n_names] != NULL; move.n_names++) {
        }
    }

    return epp_order_move(admin, &fuzz_order, &move);
}

static epp_result_t
order(epp_admin_t *admin, char *line)
{
    const char *words[MAX_WORDS + 1] = {0};

    for (size_t i = 0; i < MAX_WORDS && line != NULL; i++) {
        char *word = strsep(&line, " ");

        for (char *plus = word; (plus = strchr(plus, '+')) != NULL;) {
            *plus = ' ';
        }

        words[i] = word;
    }

    if (words[1] == NULL) {
        return EPP_SYNTAX_ERROR;
    }

    const char *verb = words[0];
    epp_deletion_order_t how = {epp_streq(verb, "purge"), true, fuzz_no_progress};

    if (epp_streq(verb, "delete") || how.purge) {
        return epp_order_delete_domain(admin, &fuzz_order, words[1], &how);
    }

    if (epp_streq(verb, "unlink")) {
        return epp_order_delete_host(admin, &fuzz_order, words[1], &how);
    }

    if (epp_streq(verb, "move") && words[2] != NULL) {
        return move(admin, words + 1);
    }

    return epp_word_index("allocate|reject|accept|deny|zone", verb, strlen(verb)) >= 0
               ? epp_admin_run(admin, decide, words)
               : epp_order_run(admin, &fuzz_order, order_in_one_commit, words);
}

epp_result_t
fuzz_operate(epp_admin_t *admin, char step, const char *text)
{
    char line[512];

    snprintf(line, sizeof(line), "%.*s", (int) strcspn(text, "\n"), text);

    switch (step) {
    case 'T':
        return epp_admin_advance_clock(admin, "7d", NULL);
    case 'E':
        return epp_admin_advance_clock(admin, "366d", NULL);
    case 'O':
        return set(admin, line);
    default:
        return order(admin, line);
    }
}
