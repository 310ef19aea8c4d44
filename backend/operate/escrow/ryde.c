/*
 * The .ryde file, in both directions, through memory alone. Whoever reads drives the stage before
 * it until that has put something into "pending".
 */

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <stdlib.h>

#include "core/arena.h"
#include "operate/escrow/gnupg.h"

#define CHUNK 65536

struct epp_ryde_s {
    epp_gnupg_t gnupg;
    epp_arena_t arena;
    struct archive *tar;
    gpgme_data_t plain, cipher;

    epp_buffer_t pending; /* of the tar */
    size_t taken;
    int64_t size;
    bool ended; /* nothing more will be pending */
    epp_input_t xml;
    char error[EPP_ERROR_SIZE]; /* of a callback */
    char chunk[CHUNK];
};

epp_ryde_t *
epp_ryde_open(const epp_ryde_keys_t *keys, char *error)
{
    epp_ryde_t *ryde = calloc(1, sizeof(*ryde));

    snprintf(error, EPP_ERROR_SIZE, "out of memory");

    if (ryde == NULL || !epp_gnupg_open(&ryde->gnupg, keys, error)
        || (ryde->tar = keys->outgoing ? archive_write_new() : archive_read_new()) == NULL) {
        epp_ryde_close(ryde);
        return NULL;
    }

    ryde->pending.arena = &ryde->arena;

    return ryde;
}

void
epp_ryde_close(epp_ryde_t *ryde)
{
    if (ryde != NULL) {
        ryde->ended = true;
        epp_gnupg_close(&ryde->gnupg);
        archive_free(ryde->tar);
        gpgme_data_release(ryde->plain);
        gpgme_data_release(ryde->cipher);
        epp_arena_free(&ryde->arena);
        free(ryde);
    }
}

/* Says why, and gives false. The first stage to fail knows best. */
static bool
blame(epp_ryde_t *ryde, const char *what, const char *why, char *error)
{
    if (*ryde->error == '\0') {
        snprintf(ryde->error, sizeof(ryde->error), "%s: %s", what, why != NULL ? why : "it failed");
    }

    memmove(error, ryde->error, EPP_ERROR_SIZE);

    return false;
}

static ssize_t
put_pending(void *data, const void *bytes, size_t len)
{
    epp_ryde_t *ryde = data;

    /* An archive that is freed half-way pads its entry to the full size. */
    if (ryde->ended) {
        errno = EPIPE;
        return -1;
    }

    epp_buffer_add(&ryde->pending, bytes, len);
    ryde->size += (int64_t) len;

    return (ssize_t) len;
}

/* ---- Out ---- */

static la_ssize_t
write_tar(struct archive *tar, void *ryde, const void *bytes, size_t len)
{
    (void) tar;

    return put_pending(ryde, bytes, len);
}

static bool
begin_tar(epp_ryde_t *ryde, const epp_deposit_t *deposit)
{
    struct archive_entry *entry = archive_entry_new();

    if (entry == NULL) {
        return false;
    }

    archive_entry_set_pathname(entry, epp_concat(&ryde->arena, deposit->name, ".xml"));
    archive_entry_set_mode(entry, AE_IFREG | 0600);
    archive_entry_set_size(entry, deposit->size);
    archive_entry_set_mtime(entry, deposit->manifest.watermark - 1, 0); /* not in the future */

    bool begun = archive_write_set_format_pax_restricted(ryde->tar) == ARCHIVE_OK
                 && archive_write_open(ryde->tar, ryde, NULL, write_tar, NULL) == ARCHIVE_OK
                 && archive_write_header(ryde->tar, entry) == ARCHIVE_OK;

    archive_entry_free(entry);

    return begun;
}

static bool
pack_more(epp_ryde_t *ryde)
{
    ssize_t len = ryde->xml.read(ryde->xml.data, ryde->chunk, CHUNK, ryde->error);

    if (len != 0) {
        return len > 0 && archive_write_data(ryde->tar, ryde->chunk, (size_t) len) == len;
    }

    ryde->ended = archive_write_close(ryde->tar) == ARCHIVE_OK;

    return ryde->ended;
}

static ssize_t
read_tar(void *data, void *buffer, size_t size)
{
    epp_ryde_t *ryde = data;

    while (ryde->taken == ryde->pending.len && !ryde->ended) {
        ryde->taken = ryde->pending.len = 0;

        if (!pack_more(ryde)) {
            blame(ryde, "cannot make the tar", archive_error_string(ryde->tar), ryde->error);
            errno = EIO;
            return -1;
        }
    }

    size_t len = ryde->pending.len - ryde->taken < size ? ryde->pending.len - ryde->taken : size;

    memcpy(buffer, ryde->pending.data + ryde->taken, len);
    ryde->taken += len;

    return (ssize_t) len;
}

static gpgme_error_t
encrypt_tar(epp_ryde_t *ryde, const char *name, int fd)
{
    static struct gpgme_data_cbs reader = {.read = read_tar};
    gpgme_error_t result = gpgme_data_new_from_cbs(&ryde->plain, &reader, ryde);

    result = result != 0
                 ? result
                 : gpgme_data_set_file_name(ryde->plain, epp_concat(&ryde->arena, name, ".tar"));
    result = result != 0 ? result : epp_gnupg_file(fd, &ryde->cipher);

    return result != 0 ? result
                       : gpgme_op_encrypt(ryde->gnupg.context, ryde->gnupg.peer,
                                          GPGME_ENCRYPT_ALWAYS_TRUST, ryde->plain, ryde->cipher);
}

static gpgme_error_t
sign(epp_ryde_t *ryde, int fd, epp_bytes_t *signature)
{
    gpgme_ctx_t context = ryde->gnupg.context;
    gpgme_data_t file = NULL, detached = NULL;
    gpgme_error_t result = epp_gnupg_file(fd, &file);

    for (const gpgme_key_t *key = ryde->gnupg.own; result == 0 && *key != NULL; key++) {
        result = gpgme_signers_add(context, *key);
    }

    result = result != 0 ? result : gpgme_data_new(&detached);
    result = result != 0 ? result : gpgme_op_sign(context, file, detached, GPGME_SIG_MODE_DETACH);
    gpgme_data_release(file);

    size_t len = 0;
    char *bytes = detached != NULL ? gpgme_data_release_and_get_mem(detached, &len) : NULL;

    *signature =
        bytes != NULL ? (epp_bytes_t){epp_memdup(&ryde->arena, bytes, len), len} : epp_bytes("");
    gpgme_free(bytes);

    return result;
}

bool
epp_ryde_seal(epp_ryde_t *ryde, const epp_deposit_t *deposit, int fd, bool armor,
              epp_bytes_t *signature, char *error)
{
    ryde->xml = deposit->xml;

    if (!begin_tar(ryde, deposit)) {
        return blame(ryde, "cannot make the tar", archive_error_string(ryde->tar), error);
    }

    gpgme_error_t result = encrypt_tar(ryde, deposit->name, fd);

    if (result != 0 || !ryde->ended) {
        return blame(ryde, "cannot write the .ryde file", gpgme_strerror(result), error);
    }

    gpgme_set_armor(ryde->gnupg.context, armor);

    /* The last step is rde-02. */
    return epp_gnupg_did(sign(ryde, fd, signature), "sign", error)
           && epp_gnupg_verify(&ryde->gnupg, ryde->gnupg.own, fd, *signature, error);
}

/* ---- In ---- */

static la_ssize_t
decrypt_more(struct archive *tar, void *data, const void **bytes)
{
    epp_ryde_t *ryde = data;
    gpgme_error_t started = 0, result = 0;

    (void) tar;

    for (ryde->pending.len = 0; ryde->pending.len == 0 && !ryde->ended;) {
        ryde->ended =
            gpgme_wait_ext(ryde->gnupg.context, &started, &result, 0) != NULL || started != 0;
    }

    if (started != 0 || result != 0) {
        blame(ryde, "cannot decrypt it", gpgme_strerror(started != 0 ? started : result),
              ryde->error);
    } else if (ryde->size > EPP_DEPOSIT_MAX_SIZE) {
        blame(ryde, "its tar is too large", "the limit is 64 GiB", ryde->error);
    }

    *bytes = ryde->pending.data;

    return *ryde->error == '\0' ? (la_ssize_t) ryde->pending.len : -1;
}

/* ARCHIVE_EOF if there is no other. */
static int
find_xml(epp_ryde_t *ryde)
{
    struct archive_entry *entry;
    int result;

    while ((result = archive_read_next_header(ryde->tar, &entry)) == ARCHIVE_OK
           || result == ARCHIVE_WARN) {
        const char *name = archive_entry_pathname(entry),
                   *suffix = name != NULL ? strrchr(name, '.') : NULL;

        if (archive_entry_filetype(entry) != AE_IFREG || suffix == NULL
            || strcasecmp(suffix, ".xml") != 0) {
            continue;
        }

        if (archive_entry_size(entry) > EPP_DEPOSIT_MAX_SIZE) {
            blame(ryde, "its XML is too large", "the limit is 64 GiB", ryde->error);
            return ARCHIVE_FATAL;
        }

        return ARCHIVE_OK;
    }

    return result;
}

/* GnuPG gives its verdict on the message only at the end of it. */
static bool
read_rest(epp_ryde_t *ryde, char *error)
{
    int result = find_xml(ryde);
    const void *ignored;

    if (result != ARCHIVE_EOF) {
        return blame(ryde, "its tar",
                     result == ARCHIVE_OK ? "it has a second .xml file"
                                          : archive_error_string(ryde->tar),
                     error);
    }

    while (decrypt_more(ryde->tar, ryde, &ignored) > 0) {
    }

    return *ryde->error == '\0' || blame(ryde, "", "", error);
}

static ssize_t
read_xml(void *data, char *buffer, size_t size, char *error)
{
    epp_ryde_t *ryde = data;
    la_ssize_t len = archive_read_data(ryde->tar, buffer, size);

    if (len < 0) {
        blame(ryde, "its tar", archive_error_string(ryde->tar), error);
        return -1;
    }

    return len > 0 || read_rest(ryde, error) ? len : -1;
}

bool
epp_ryde_unseal(epp_ryde_t *ryde, int fd, epp_bytes_t signature, epp_input_t *xml, char *error)
{
    static struct gpgme_data_cbs writer = {.write = put_pending};
    gpgme_ctx_t context = ryde->gnupg.context;

    if (!epp_gnupg_verify(&ryde->gnupg, ryde->gnupg.peer, fd, signature, error)) {
        return false;
    }

    /* Some registries encrypt without an integrity packet. The signature has done its job. */
    gpgme_error_t result = gpgme_set_ctx_flag(context, "ignore-mdc-error", "1");

    result = result != 0 ? result : epp_gnupg_file(fd, &ryde->cipher);
    result = result != 0 ? result : gpgme_data_new_from_cbs(&ryde->plain, &writer, ryde);
    result = result != 0 ? result : gpgme_op_decrypt_start(context, ryde->cipher, ryde->plain);

    if (!epp_gnupg_did(result, "decrypt it", error)) {
        return false;
    }

    archive_read_support_format_tar(ryde->tar);

    int found = archive_read_open(ryde->tar, ryde, NULL, decrypt_more, NULL) == ARCHIVE_OK
                    ? find_xml(ryde)
                    : ARCHIVE_FATAL;

    *xml = (epp_input_t){read_xml, ryde};

    return found == ARCHIVE_OK
           || blame(ryde, "its tar",
                    found == ARCHIVE_EOF ? "it has no .xml file" : archive_error_string(ryde->tar),
                    error);
}
