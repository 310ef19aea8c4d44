/* Registrars' passwords. */

#include "registry/registrar/password.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>

#include "core/text.h"

#define MIN_LENGTH 6
#define MAX_LENGTH 128
#define SALT_SIZE 16
#define HASH_SIZE 32
#define BLOCK_SIZE 8
#define MAX_COST 20
#define MAX_MEMORY (UINT64_C(2) << 30)

bool
epp_password_is_valid(const char *password)
{
    return epp_text_is_token(password, MIN_LENGTH, MAX_LENGTH)
           && !epp_streq(password, EPP_PASSWORD_MARKER);
}

Epp__Password *
epp_password_new(epp_txn_t *txn, epp_arena_t *arena)
{
    Epp__Password *stored = epp_record_new(arena, EPP_TYPE(password));

    stored->cost = (uint32_t) txn->config->policy.password_cost;
    stored->salt = (ProtobufCBinaryData){SALT_SIZE, epp_alloc(arena, SALT_SIZE)};
    stored->hash = (ProtobufCBinaryData){HASH_SIZE, epp_calloc(arena, HASH_SIZE)};
    epp_random(txn->repository, stored->salt.data, SALT_SIZE);

    return stored;
}

static bool
derive(const Epp__Password *stored, const char *password, unsigned char *hash)
{
    return stored->cost <= MAX_COST
           && EVP_PBE_scrypt(password, strlen(password), stored->salt.data, stored->salt.len,
                             UINT64_C(1) << stored->cost, BLOCK_SIZE, 1, MAX_MEMORY, hash,
                             HASH_SIZE)
                  == 1;
}

bool
epp_password_hash(Epp__Password *stored, const char *password)
{
    return derive(stored, password, stored->hash.data);
}

bool
epp_password_verify(const Epp__Password *stored, const char *password, bool *matches)
{
    unsigned char hash[HASH_SIZE];
    bool derived = derive(stored, password, hash);

    *matches = derived && stored->hash.len == HASH_SIZE
               && CRYPTO_memcmp(hash, stored->hash.data, HASH_SIZE) == 0;

    return derived;
}
