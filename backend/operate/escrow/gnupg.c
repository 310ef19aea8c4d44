/* A private GnuPG, through GPGME. */

#include "operate/escrow/gnupg.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/arena.h"

/* Only dirmngr speaks to key servers. At its usual level, compression would take most of the time.
 */
static const char options[] = "disable-dirmngr\n"
                              "no-auto-key-locate\n"
                              "no-auto-key-retrieve\n"
                              "trust-model always\n"
                              "compress-algo zip\n"
                              "compress-level 1\n";

bool
epp_gnupg_did(gpgme_error_t result, const char *doing, char *error)
{
    if (result != 0) {
        snprintf(error, EPP_ERROR_SIZE, "cannot %s: %s", doing, gpgme_strerror(result));
    }

    return result == 0;
}

/* ---- The home ---- */

static int
remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void) status;
    (void) type;
    (void) place;
    remove(path);

    return 0;
}

/*
 * The home has a private key in it, so a child removes it when the other end of the leash closes:
 * also if this process is killed. gpg-agent ends when its home is gone.
 */
static void
keep_home(const char *home, int leash)
{
    char byte;

    setsid();
    signal(SIGHUP, SIG_IGN);
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);

    while (read(leash, &byte, 1) < 0 && errno == EINTR) {
    }

    /* A gpg that has outlived its parent may add a file meanwhile. */
    for (int tries = 0; tries < 10 && access(home, F_OK) == 0; tries++) {
        nftw(home, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    }

    _exit(0);
}

static bool
make_home(epp_gnupg_t *gnupg)
{
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX + 16];
    int ends[2];

    snprintf(gnupg->home, sizeof(gnupg->home), "%s/eppctl-XXXXXX",
             folder != NULL && *folder != '\0' ? folder : "/tmp");

    if (pipe2(ends, O_CLOEXEC) != 0 || mkdtemp(gnupg->home) == NULL) {
        return false;
    }

    if ((gnupg->janitor = fork()) == 0) {
        close(ends[1]);
        keep_home(gnupg->home, ends[0]);
    }

    close(ends[0]);
    gnupg->leash = ends[1];

    if (gnupg->janitor < 0) {
        rmdir(gnupg->home);
        return false;
    }

    snprintf(path, sizeof(path), "%s/gpg.conf", gnupg->home);

    FILE *file = fopen(path, "we");

    return file != NULL && (fputs(options, file) >= 0) + (fclose(file) == 0) == 2;
}

/* ---- Keys ---- */

static gpgme_error_t
give_passphrase(void *data, const char *hint, const char *info, int was_bad, int fd)
{
    const epp_gnupg_t *gnupg = data;

    (void) hint;
    (void) info;

    if (gnupg->passphrase == NULL || was_bad) {
        return gpgme_error(was_bad ? GPG_ERR_BAD_PASSPHRASE : GPG_ERR_NO_PASSPHRASE);
    }

    return gpgme_io_writen(fd, gnupg->passphrase, strlen(gnupg->passphrase)) == 0
                   && gpgme_io_writen(fd, "\n", 1) == 0
               ? 0
               : gpgme_error_from_syserror();
}

static bool
has_key(const gpgme_key_t *keys, const char *fingerprint)
{
    for (; *keys != NULL; keys++) {
        for (gpgme_subkey_t part = (*keys)->subkeys; part != NULL; part = part->next) {
            if (part->fpr != NULL && fingerprint != NULL && epp_streq(part->fpr, fingerprint)) {
                return true;
            }
        }
    }

    return false;
}

static bool
import_keys(epp_gnupg_t *gnupg, epp_bytes_t file, bool secret, gpgme_key_t *keys, char *error)
{
    gpgme_data_t data = NULL;
    gpgme_error_t result = gpgme_data_new_from_mem(&data, file.data, file.len, 0);
    size_t n = 0;

    result = result != 0 ? result : gpgme_op_import(gnupg->context, data);
    gpgme_data_release(data);

    gpgme_import_result_t imported = result == 0 ? gpgme_op_import_result(gnupg->context) : NULL;

    for (gpgme_import_status_t key = imported != NULL ? imported->imports : NULL;
         key != NULL && n < EPP_GNUPG_KEYS; key = key->next) {
        n += key->result == 0 && !has_key(keys, key->fpr)
             && gpgme_get_key(gnupg->context, key->fpr, &keys[n], secret) == 0;
    }

    if (n == 0) {
        snprintf(error, EPP_ERROR_SIZE,
                 "the file of the %s key has none; \"gpg --export%s\" writes one",
                 secret ? "private" : "public", secret ? "-secret-keys" : "");
    }

    return n > 0;
}

/* Before the long work, and not after it. */
static bool
are_fit(const gpgme_key_t *keys, bool to_sign, char *error)
{
    for (; *keys != NULL; keys++) {
        gpgme_key_t key = *keys;

        if (key->expired || key->revoked || !(to_sign ? key->can_sign : key->can_encrypt)) {
            snprintf(error, EPP_ERROR_SIZE, "the key %s %s", key->fpr,
                     key->expired   ? "has expired"
                     : key->revoked ? "is revoked"
                     : to_sign      ? "cannot sign"
                                    : "cannot encrypt");
            return false;
        }
    }

    return true;
}

static gpgme_error_t
start(epp_gnupg_t *gnupg)
{
    gpgme_check_version(NULL);

    gpgme_error_t result = gpgme_engine_check_version(GPGME_PROTOCOL_OpenPGP);

    if (result != 0 || (result = gpgme_new(&gnupg->context)) != 0) {
        return result;
    }

    gpgme_set_offline(gnupg->context, 1);
    gpgme_set_pinentry_mode(gnupg->context, GPGME_PINENTRY_MODE_LOOPBACK);
    gpgme_set_passphrase_cb(gnupg->context, give_passphrase, gnupg);

    return gpgme_ctx_set_engine_info(gnupg->context, GPGME_PROTOCOL_OpenPGP, NULL, gnupg->home);
}

bool
epp_gnupg_open(epp_gnupg_t *gnupg, const epp_ryde_keys_t *keys, char *error)
{
    gnupg->passphrase = keys->passphrase != NULL ? strdup(keys->passphrase) : NULL;

    if (!make_home(gnupg)) {
        return epp_gnupg_did(gpgme_error_from_syserror(), "make a home for GnuPG in TMPDIR", error);
    }

    /* Or what GPGME asks of gpgconf at its start would be asked in the user's home. */
    setenv("GNUPGHOME", gnupg->home, 1);

    return epp_gnupg_did(start(gnupg), "run gpg, of the package gnupg", error)
           && import_keys(gnupg, keys->own, true, gnupg->own, error)
           && import_keys(gnupg, keys->peer, false, gnupg->peer, error)
           && (!keys->outgoing
               || (are_fit(gnupg->own, true, error) && are_fit(gnupg->peer, false, error)));
}

void
epp_gnupg_close(epp_gnupg_t *gnupg)
{
    for (size_t i = 0; i < EPP_GNUPG_KEYS; i++) {
        gpgme_key_unref(gnupg->own[i]);
        gpgme_key_unref(gnupg->peer[i]);
    }

    gpgme_release(gnupg->context);
    free(gnupg->passphrase);

    if (gnupg->janitor > 0) {
        close(gnupg->leash);
        waitpid(gnupg->janitor, NULL, 0);
    }
}

/* ---- Signatures ---- */

gpgme_error_t
epp_gnupg_file(int fd, gpgme_data_t *data)
{
    return lseek(fd, 0, SEEK_SET) == 0 ? gpgme_data_new_from_fd(data, fd)
                                       : gpgme_error_from_syserror();
}

bool
epp_gnupg_verify(epp_gnupg_t *gnupg, const gpgme_key_t *keys, int fd, epp_bytes_t signature,
                 char *error)
{
    gpgme_data_t file = NULL, detached = NULL;
    gpgme_error_t result = epp_gnupg_file(fd, &file);

    result =
        result != 0 ? result : gpgme_data_new_from_mem(&detached, signature.data, signature.len, 0);
    result = result != 0 ? result : gpgme_op_verify(gnupg->context, detached, file, NULL);
    gpgme_data_release(file);
    gpgme_data_release(detached);

    gpgme_signature_t found =
        result == 0 ? gpgme_op_verify_result(gnupg->context)->signatures : NULL;

    for (result = result != 0 ? result : gpgme_error(GPG_ERR_NO_DATA); found != NULL && result != 0;
         found = found->next) {
        result = found->status != 0 || has_key(keys, found->fpr) ? found->status
                                                                 : gpgme_error(GPG_ERR_NO_PUBKEY);
    }

    if (gpgme_err_code(result) == GPG_ERR_NO_PUBKEY) {
        snprintf(error, EPP_ERROR_SIZE, "the signature is by another key than the one given");
        return false;
    }

    return epp_gnupg_did(result, "verify the signature", error);
}
