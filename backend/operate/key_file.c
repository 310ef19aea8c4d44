/* Making a key file, and adding to one. */

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>
#include <openssl/evp.h>
#include <openssl/rand.h>

#include "operate.h"
#include "store/keyring.h"

static size_t
count_keys(const epp_keyring_t *keyring)
{
    size_t n = 0;

    for (uint32_t key; epp_keyring_at(keyring, n, &key);) {
        n++;
    }

    return n;
}

/* "lead" ends a last line that was left open. */
static bool
write_key(const char *path, int flags, const char *lead, char *error)
{
    unsigned char secret[32], line[64];
    int fd = RAND_bytes(secret, sizeof(secret)) == 1
                 ? open(path, O_WRONLY | O_CLOEXEC | flags, 0600)
                 : -1;

    EVP_EncodeBlock(line, secret, sizeof(secret));

    bool written = fd >= 0 && dprintf(fd, "%s%s\n", lead, line) > 0 && fsync(fd) == 0;

    if (!written) {
        snprintf(error, EPP_ERROR_SIZE, "cannot write the key file \"%s\": %s", path,
                 strerror(errno));
    }

    if (fd >= 0) {
        close(fd);
    }

    return written;
}

bool
epp_keyring_generate(const char *path, char *error)
{
    return write_key(path, O_CREAT | O_EXCL, "", error);
}

bool
epp_keyring_extend(const char *path, uint32_t *key, char *error)
{
    epp_keyring_t *before = epp_keyring_load(path, error), *after = NULL;

    if (before != NULL && count_keys(before) == EPP_MAX_KEYS) {
        snprintf(error, EPP_ERROR_SIZE, "the key file has %d keys; remove an old one first",
                 EPP_MAX_KEYS);
    } else if (before != NULL && write_key(path, O_APPEND, "\n", error)) {
        after = epp_keyring_load(path, error);
    }

    bool extended = after != NULL && epp_keyring_at(after, count_keys(after) - 1, key);

    epp_keyring_free(before);
    epp_keyring_free(after);

    return extended;
}
