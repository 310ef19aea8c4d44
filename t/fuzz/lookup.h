/* What the targets for RDAP and WHOIS share. t/fuzz/run has put t/fuzz/objects there for them. */

#ifndef EPP_FUZZ_LOOKUP_H
#define EPP_FUZZ_LOOKUP_H

#include <unistr.h>

#include "fuzz.h"
#include "serve/lookup/public.h"

typedef struct {
    epp_txn_t *(*begin)(epp_directory_t *directory, epp_bytes_t query);
    void (*check)(const epp_lookup_answer_t *answer);
} fuzz_outlet_t;

/* Of the contacts in t/fuzz/objects, and their authInfo. */
static const char *const fuzz_secrets[] = {"Oslo", "bo@example", "Vk4-pw9"};

static void
fuzz_ask(const fuzz_outlet_t *outlet, epp_bytes_t query, long expected)
{
    static epp_admin_t *admin;
    static epp_directory_t *directory;
    epp_lookup_answer_t answer;

    if (admin == NULL) {
        admin = fuzz_connect();
        directory = epp_directory_create(admin->repository);
    }

    epp_txn_t *txn = directory != NULL ? outlet->begin(directory, query) : NULL;

    fuzz_require(txn != NULL, "out of memory");
    epp_admin_drive(admin, txn);
    fuzz_require(epp_lookup_finish(txn, &answer) && answer.status != 503, "%s",
                 epp_admin_error(admin));
    fuzz_require(expected == 0 || (long) answer.status == expected, "%.*s got %u", (int) query.len,
                 query.data, answer.status);
    fuzz_require(u8_check((const uint8_t *) answer.body.data, answer.body.len) == NULL,
                 "the answer is not UTF-8");

    /* A link quotes the query. */
    for (size_t i = 0; i < epp_countof(fuzz_secrets); i++) {
        size_t len = strlen(fuzz_secrets[i]);

        fuzz_require(memmem(answer.body.data, answer.body.len, fuzz_secrets[i], len) == NULL
                         || memmem(query.data, query.len, fuzz_secrets[i], len) != NULL,
                     "the answer gives away %s", fuzz_secrets[i]);
    }

    outlet->check(&answer);
}

/*
 * Each line is the status that a replay expects, a space, and a query. No query bears on the next,
 * so the fuzzer asks only the first, and reaches the others by dropping lines.
 */
static void
fuzz_ask_lines(const fuzz_outlet_t *outlet, const char *text, size_t size)
{
    const size_t head = strlen("200 ");

    for (size_t start = 0, end; start < size && (start == 0 || fuzz_replaying); start = end + 1) {
        const char *newline = memchr(text + start, '\n', size - start);

        end = newline != NULL ? (size_t) (newline - text) : size;

        if (end - start >= head) {
            fuzz_ask(outlet, (epp_bytes_t){text + start + head, end - start - head},
                     fuzz_replaying ? strtol(text + start, NULL, 10) : 0);
        }
    }
}

#endif
