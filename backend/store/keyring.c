/*
 * The operator's keys, and AES-256-GCM with them. A key file has one key to a line: any text of
 * at least 32 characters, whose SHA-256 is the key. Empty lines and # comments are skipped.
 *
 * Quotes, a comment, white space and a byte-order mark are no part of a key. But repositories have
 * been sealed with such lines as they stand, so each is also a key in that form, which only opens.
 */

#include "store/keyring.h"

#include <errno.h>
#include <stdlib.h>

#include <openssl/evp.h>
#include <openssl/sha.h>

#include "core/file.h"

#define MIN_LINE 32
#define LINE_SIZE 1024 /* a longer line is several keys; it is a part of the stored format */
#define NONCE_SIZE 12
#define TAG_SIZE 16

typedef struct {
    uint32_t id;
    unsigned line;
    bool listed;
    EVP_CIPHER_CTX *cipher; /* keyed once: each use sets only a nonce */
} sealing_key_t;

struct epp_keyring_s {
    size_t n, n_listed;
    sealing_key_t keys[2 * EPP_MAX_KEYS];
};

static const char *
add_key(epp_keyring_t *keyring, const char *text, size_t len, unsigned line, bool listed)
{
    unsigned char secret[SHA256_DIGEST_LENGTH], id[SHA256_DIGEST_LENGTH];

    if (keyring->n_listed + listed > EPP_MAX_KEYS || keyring->n == epp_countof(keyring->keys)) {
        return "there are more than 16 keys";
    }

    sealing_key_t *key = &keyring->keys[keyring->n++];

    *key = (sealing_key_t){.line = line, .listed = listed};
    keyring->n_listed += listed;

    bool added = SHA256((const unsigned char *) text, len, secret) != NULL
                 && SHA256(secret, sizeof(secret), id) != NULL
                 && (key->cipher = EVP_CIPHER_CTX_new()) != NULL
                 && EVP_EncryptInit_ex(key->cipher, EVP_aes_256_gcm(), NULL, secret, NULL) == 1;

    for (size_t i = 0; added && i < sizeof(key->id); i++) {
        key->id = key->id << 8 | id[i];
    }

    OPENSSL_cleanse(secret, sizeof(secret));

    return added ? NULL : "OpenSSL cannot use the key";
}

static const char *
read_line(epp_keyring_t *keyring, const char *line, unsigned number)
{
    char copy[LINE_SIZE];
    size_t len = strlen(line);

    memcpy(copy, line, len + 1);

    while (len > 0 && strchr(" \t\r\n", line[len - 1]) != NULL) {
        len--;
    }

    const char *key = epp_line_trim(copy), *fault = NULL;
    bool is_comment = *key == '\0' || *key == '#';
    bool is_dressed = !is_comment && epp_line_value((char *) key, &key) == NULL
                      && strlen(key) >= MIN_LINE && strlen(key) < len;

    if (is_dressed) {
        fault = add_key(keyring, key, strlen(key), number, true);
    }

    if (fault == NULL && len >= MIN_LINE && *line != '#') {
        fault = add_key(keyring, line, len, number, !is_dressed && !is_comment);
    } else if (fault == NULL && !is_comment) {
        fault = "a key is shorter than 32 characters; \"openssl rand -hex 32\" makes one";
    }

    OPENSSL_cleanse(copy, sizeof(copy));

    return fault;
}

/* Leaves *number at the line that is at fault. */
static const char *
read_keys(epp_keyring_t *keyring, epp_bytes_t file, unsigned *number)
{
    char line[LINE_SIZE];
    const char *fault = NULL;

    for (size_t len; file.len > 0 && fault == NULL; file.data += len, file.len -= len) {
        len = file.len < LINE_SIZE ? file.len : LINE_SIZE - 1;

        const char *end = memchr(file.data, '\n', len);

        len = end != NULL ? (size_t) (end + 1 - file.data) : len;
        memcpy(line, file.data, len);
        line[len] = '\0';
        fault = read_line(keyring, line, *number);
        *number += fault == NULL && end != NULL && len < file.len;
    }

    OPENSSL_cleanse(line, sizeof(line));

    return fault == NULL && keyring->n_listed == 0 ? "the file ends, and holds no key" : fault;
}

epp_keyring_t *
epp_keyring_load(const char *path, char *error)
{
    char why[EPP_ERROR_SIZE];
    size_t len;
    char *file = epp_file_read(path, EPP_SMALL_FILE, true, &len, why);

    if (file == NULL) {
        snprintf(error, EPP_ERROR_SIZE, "cannot use the key file: %.480s", why);
        return NULL;
    }

    unsigned line = 1;
    epp_keyring_t *keyring = calloc(1, sizeof(*keyring));
    const char *fault =
        keyring != NULL ? read_keys(keyring, (epp_bytes_t){file, len}, &line) : strerror(errno);

    if (fault != NULL) {
        snprintf(error, EPP_ERROR_SIZE, "cannot use the key file \"%s\", line %u: %s", path, line,
                 strlen(file) < len ? "it is UTF-16 or no text at all; save it as UTF-8" : fault);
        epp_keyring_free(keyring);
        keyring = NULL;
    }

    OPENSSL_cleanse(file, len);
    free(file);

    return keyring;
}

void
epp_keyring_free(epp_keyring_t *keyring)
{
    for (size_t i = 0; keyring != NULL && i < keyring->n; i++) {
        EVP_CIPHER_CTX_free(keyring->keys[i].cipher);
    }

    free(keyring);
}

bool
epp_keyring_at(const epp_keyring_t *keyring, size_t i, uint32_t *key)
{
    for (size_t j = 0; j < keyring->n; j++) {
        if (keyring->keys[j].listed && i-- == 0) {
            *key = keyring->keys[j].id;
            return true;
        }
    }

    *key = 0;

    return false;
}

void
epp_keyring_prefer(epp_keyring_t *keyring, uint32_t key)
{
    for (size_t i = 0; i < keyring->n; i++) {
        sealing_key_t *form = &keyring->keys[i];

        if (form->id != key || form->listed) {
            continue;
        }

        if (i > 0 && form[-1].line == form->line) {
            form[-1].listed = false;
        }

        form->listed = true;
    }
}

static EVP_CIPHER_CTX *
cipher_of(const epp_keyring_t *keyring, uint32_t key)
{
    for (size_t i = 0; keyring != NULL && i < keyring->n; i++) {
        if (keyring->keys[i].id == key) {
            return keyring->keys[i].cipher;
        }
    }

    return NULL;
}

bool
epp_keyring_has(const epp_keyring_t *keyring, uint32_t key)
{
    return cipher_of(keyring, key) != NULL;
}

uint32_t
epp_keyring_first(const epp_keyring_t *keyring)
{
    uint32_t key;

    epp_keyring_at(keyring, 0, &key);

    return key;
}

static bool
transform(EVP_CIPHER_CTX *cipher, bool sealing, const uint8_t *nonce, const char *owner,
          epp_bytes_t in, uint8_t *out, uint8_t *tag)
{
    int len;

    return EVP_CipherInit_ex(cipher, NULL, NULL, NULL, nonce, sealing) == 1
           && EVP_CipherUpdate(cipher, NULL, &len, (const uint8_t *) owner, (int) strlen(owner))
                  == 1
           && EVP_CipherUpdate(cipher, out, &len, (const uint8_t *) in.data, (int) in.len) == 1
           && (sealing || EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_GCM_SET_TAG, TAG_SIZE, tag) == 1)
           && EVP_CipherFinal_ex(cipher, out + len, &len) == 1
           && (!sealing || EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_GCM_GET_TAG, TAG_SIZE, tag) == 1);
}

epp_result_t
epp_seal(epp_txn_t *txn, const char *owner, epp_bytes_t plain, epp_secret_t **secret)
{
    epp_secret_t *made = epp_new(txn, secret);
    size_t len = NONCE_SIZE + plain.len + TAG_SIZE;
    uint8_t *sealed = epp_alloc(txn->pool, len);

    made->key = txn->config->record->key;
    made->sealed = (ProtobufCBinaryData){len, sealed};
    epp_random(txn->repository, sealed, NONCE_SIZE);

    if (!transform(cipher_of(txn->repository->keyring, made->key), true, sealed, owner, plain,
                   sealed + NONCE_SIZE, sealed + len - TAG_SIZE)) {
        return epp_fault(txn, "OpenSSL could not seal a secret");
    }

    *secret = made;

    return EPP_OK;
}

epp_result_t
epp_unseal(epp_txn_t *txn, const char *owner, const epp_secret_t *secret, epp_bytes_t *plain)
{
    EVP_CIPHER_CTX *cipher = cipher_of(txn->repository->keyring, secret->key);
    uint8_t *sealed = secret->sealed.data;

    if (cipher == NULL) {
        return epp_fault(txn, "the key file lacks key %08x, which sealed a secret of %s",
                         secret->key, owner);
    }

    if (secret->sealed.len >= NONCE_SIZE + TAG_SIZE) {
        epp_bytes_t in = {(char *) sealed + NONCE_SIZE, secret->sealed.len - NONCE_SIZE - TAG_SIZE};
        uint8_t *out = epp_calloc(txn->pool, in.len + 1);

        if (transform(cipher, false, sealed, owner, in, out, sealed + NONCE_SIZE + in.len)) {
            *plain = (epp_bytes_t){(char *) out, in.len};
            return EPP_OK;
        }
    }

    return epp_fault(txn, "a sealed secret of %s is damaged", owner);
}
