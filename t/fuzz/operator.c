/*
 * The operator's steps in a script of the target "commands". With %T a week passes, and with %E a
 * year. %A approves the domain in the next line, and %O sets the KEY=VALUE there. %D carries out
 * the order there: one of the verbs below, and its words.
 */

#include "fuzz.h"

#define MAX_WORDS 8

const epp_order_t fuzz_order = {.reason = "Fuzz", .case_type = "urs", .case_id = "1"};

static epp_result_t
approve(epp_txn_t *txn, void *name)
{
    return epp_review_decide(txn, "domain", name, true, "");
}

static epp_result_t
configure(epp_txn_t *txn, void *setting)
{
    return epp_repository_set(txn, EPP_ARGS(setting));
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

    return epp_streq(verb, "restore")    ? epp_order_restore_domain(txn, words[1])
           : words[2] == NULL            ? EPP_SYNTAX_ERROR
           : epp_streq(verb, "transfer") ? epp_order_transfer_domain(txn, words[1], words[2])
           : epp_streq(verb, "set")      ? epp_order_set_domain(txn, words[1], words + 2)
                                         : EPP_SYNTAX_ERROR;
}

static epp_result_t
decide(epp_txn_t *txn, void *data)
{
    const char *const *words = data;

    return (epp_streq(words[0], "allocate") ? epp_application_allocate
                                            : epp_application_reject)(txn, words[1], "");
}

static epp_result_t
order(epp_admin_t *admin, char *line)
{
    const char *words[MAX_WORDS + 1] = {0};

    for (size_t i = 0; i < MAX_WORDS && line != NULL; i++) {
        words[i] = strsep(&line, " ");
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
        return epp_order_move(
            admin, &fuzz_order,
            &(epp_move_t){.from = words[1], .to = words[2], .progress = fuzz_no_progress});
    }

    return epp_streq(verb, "allocate") || epp_streq(verb, "reject")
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
    case 'A':
        return epp_admin_run(admin, approve, line);
    case 'O':
        /* A high cost of passwords would only slow the run down. */
        return strstr(line, "cost") == NULL ? epp_admin_run(admin, configure, line) : EPP_OK;
    default:
        return order(admin, line);
    }
}
