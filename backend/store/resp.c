/* Writing requests in Redis's protocol, straight into the transaction's arena. */

#include <openssl/sha.h>

#include "core/text.h"
#include "store/exchange.h"

static void
header(epp_buffer_t *out, char type, int64_t n)
{
    epp_buffer_add(out, &type, 1);
    epp_buffer_add_number(out, n);
    epp_buffer_add(out, "\r\n", 2);
}

void
epp_resp_array(epp_buffer_t *out, int64_t n)
{
    header(out, '*', n);
}

void
epp_resp_bytes(epp_buffer_t *out, epp_bytes_t bytes)
{
    header(out, '$', (int64_t) bytes.len);
    epp_buffer_add(out, bytes.data, bytes.len);
    epp_buffer_add(out, "\r\n", 2);
}

void
epp_resp_number(epp_buffer_t *out, int64_t number)
{
    char digits[24];
    epp_buffer_t text = {.data = digits, .size = sizeof(digits)};

    epp_buffer_add_number(&text, number);
    epp_resp_bytes(out, (epp_bytes_t){digits, text.len});
}

void
epp_resp_key(epp_buffer_t *out, const epp_repository_t *repository, const char *key)
{
    header(out, '$', (int64_t) (strlen(repository->tag) + strlen(key)));
    epp_buffer_add_text(out, repository->tag);
    epp_buffer_add_text(out, key);
    epp_buffer_add(out, "\r\n", 2);
}

static const char *
text_of(epp_txn_t *txn, const epp_script_t *script)
{
    if (script->flags == NULL) {
        return script->text;
    }

    return epp_format(txn->pool, "#!lua flags=%s%s", script->flags,
                      script->text + strcspn(script->text, "\n"));
}

void
epp_resp_script(epp_txn_t *txn, epp_script_t *script, int64_t n_keys, int64_t n_args)
{
    if (script->sha1[0] == '\0') {
        unsigned char digest[SHA_DIGEST_LENGTH] = {0};
        const char *text = text_of(txn, script);

        SHA1((const unsigned char *) text, strlen(text), digest);
        memcpy(script->sha1, epp_text_hex(txn->pool, digest, sizeof(digest)), sizeof(script->sha1));
    }

    epp_resp_array(&txn->request, 3 + n_keys + n_args);
    epp_resp_bytes(&txn->request, epp_bytes(txn->send_script ? "EVAL" : "EVALSHA"));
    epp_resp_bytes(&txn->request,
                   epp_bytes(txn->send_script ? text_of(txn, script) : script->sha1));
    epp_resp_number(&txn->request, n_keys);
}

epp_script_part_t
epp_part_new(epp_arena_t *arena)
{
    return (epp_script_part_t){.keys.arena = arena, .args.arena = arena};
}

void
epp_part_key(epp_txn_t *txn, epp_script_part_t *part, const char *key)
{
    epp_resp_key(&part->keys, txn->repository, key);
    part->n_keys++;
}

void
epp_part_arg(epp_script_part_t *part, epp_bytes_t arg)
{
    epp_resp_bytes(&part->args, arg);
    part->n_args++;
}

void
epp_part_number(epp_script_part_t *part, int64_t number)
{
    epp_resp_number(&part->args, number);
    part->n_args++;
}

void
epp_part_command(epp_txn_t *txn, epp_script_part_t *part, const char *const *args,
                 const epp_bytes_t *last)
{
    int64_t n = 0;

    while (args[2 + n] != NULL) {
        n++;
    }

    epp_part_key(txn, part, args[1]);
    epp_part_arg(part, epp_bytes(args[0]));
    epp_part_number(part, n + (last != NULL));

    for (int64_t i = 0; i < n; i++) {
        epp_part_arg(part, epp_bytes(args[2 + i]));
    }

    if (last != NULL) {
        epp_part_arg(part, *last);
    }

    part->n++;
}
