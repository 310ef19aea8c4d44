/* A scratch file, under AES in counter mode, which is its own inverse. */

#include "operate/escrow/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <openssl/rand.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool
fail(const char *verb, const char *what, char *error)
{
    snprintf(error, EPP_ERROR_SIZE, "cannot %s %.400s: %s", verb, what, strerror(errno));

    return false;
}

static bool
begin_ciphers(epp_spool_t *spool)
{
    unsigned char key[32], counter[16] = {0};
    bool begun = RAND_priv_bytes(key, sizeof(key)) == 1
                 && (spool->writer = EVP_CIPHER_CTX_new()) != NULL
                 && (spool->reader = EVP_CIPHER_CTX_new()) != NULL
                 && EVP_EncryptInit(spool->writer, EVP_aes_256_ctr(), key, counter) == 1
                 && EVP_EncryptInit(spool->reader, EVP_aes_256_ctr(), key, counter) == 1;

    OPENSSL_cleanse(key, sizeof(key));

    return begun;
}

bool
epp_spool_open(epp_spool_t *spool, const char *folder, char *error)
{
    char path[PATH_MAX];

    snprintf(path, sizeof(path), "%s/.deposit.XXXXXX", folder);

    int fd = mkostemp(path, O_CLOEXEC);

    if (fd < 0 || unlink(path) != 0 || (spool->file = fdopen(fd, "w+")) == NULL) {
        return fail("write in", folder, error);
    }

    return begin_ciphers(spool) || fail("encrypt", "the scratch file", error);
}

static bool
apply(EVP_CIPHER_CTX *cipher, char *text, size_t len)
{
    unsigned char *bytes = (unsigned char *) text;
    int done;

    return len <= INT_MAX && EVP_EncryptUpdate(cipher, bytes, &done, bytes, (int) len) == 1;
}

bool
epp_spool_write(epp_spool_t *spool, char *text, size_t len, char *error)
{
    spool->size += (int64_t) len;

    return len == 0
           || (apply(spool->writer, text, len) && fwrite(text, 1, len, spool->file) == len
               && fflush(spool->file) == 0)
           || fail("write", "the scratch file", error);
}

ssize_t
epp_spool_read(epp_spool_t *spool, char *buffer, size_t size, char *error)
{
    if (!spool->reading) {
        spool->reading = true;
        rewind(spool->file);
    }

    size_t len = fread(buffer, 1, size, spool->file);

    if (ferror(spool->file) || !apply(spool->reader, buffer, len)) {
        fail("read", "the scratch file", error);
        return -1;
    }

    return (ssize_t) len;
}

void
epp_spool_close(epp_spool_t *spool)
{
    if (spool->file != NULL) {
        fclose(spool->file);
    }

    EVP_CIPHER_CTX_free(spool->writer);
    EVP_CIPHER_CTX_free(spool->reader);
}
