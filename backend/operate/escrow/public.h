/* Escrow deposits (RFC 8909 and 9022), out and in. A part of operate.h, which includes it last. */

#ifndef EPP_ESCROW_PUBLIC_H
#define EPP_ESCROW_PUBLIC_H

#include <sys/types.h>

/* A stream of bytes. A read gives how many, 0 at the end, or -1 and why. */
typedef struct {
    ssize_t (*read)(void *data, char *buffer, size_t size, char *error);
    void *data;
} epp_input_t;

/* The kinds of object in a deposit. */
typedef enum {
    EPP_RDE_DOMAIN,
    EPP_RDE_HOST,
    EPP_RDE_CONTACT,
    EPP_RDE_REGISTRAR,
    EPP_RDE_IDN,
    EPP_RDE_NNDN,
    EPP_RDE_PARAMS,
    EPP_RDE_POLICY,
    EPP_RDE_HEADER,
    EPP_RDE_KINDS
} epp_rde_kind_t;

typedef struct {
    const char *zone, *id;
    int64_t watermark;
    size_t counts[EPP_RDE_KINDS];
} epp_manifest_t;

/* ---- Out ---- */

typedef struct {
    const char *zone;
    const char *folder; /* for a scratch file, which has no name and is encrypted */
    const char *dcp;    /* the words of nginx's "epp_dcp", with ";" between statements */
    unsigned resend;
    epp_observer_t observer; /* is told of all that would fail one of ICANN's cases */
    epp_progress_pt progress;
} epp_deposit_options_t;

typedef struct {
    epp_manifest_t manifest;
    const char *name; /* of its files, without a suffix */
    size_t findings;
    epp_input_t xml; /* it can be read once */
    int64_t size;
    epp_bytes_t report; /* for ICANN */
} epp_deposit_t;

/* Of a zone and those below it, at one instant. The caller frees *deposit, whatever the result. */
epp_result_t epp_admin_deposit(epp_admin_t *admin, const epp_deposit_options_t *options,
                               epp_deposit_t **deposit);
void epp_deposit_free(epp_deposit_t *deposit);

/* ---- In ---- */

#define EPP_DEPOSIT_MAX_SIZE (INT64_C(64) << 30)

typedef struct {
    epp_load_options_t load;
    const char *const *settings; /* of the repository or of its zones */
    bool sandbox;
} epp_import_options_t;

/* Something in a deposit that the repository does not get as it stands. */
typedef struct {
    const char *what;
    const char *first; /* the object that it first happened to */
    size_t count;
} epp_skipped_t;

typedef struct {
    size_t faults; /* with any, nothing else counts */
    epp_load_t *load;
    epp_manifest_t manifest;
    const Epp__Config *config;
    const epp_skipped_t *skipped;
    size_t n_skipped;
    size_t due_soon; /* objects that time will change within 30 days */
} epp_import_t;

/* Reads and checks a whole deposit, without Redis. NULL when memory is short. */
epp_import_t *epp_import_read(epp_repository_t *repository, epp_input_t xml,
                              const epp_import_options_t *options);
void epp_import_free(epp_import_t *import);

/* ---- The .ryde file: a tar of the XML as an OpenPGP message, with a detached signature ---- */

typedef struct epp_ryde_s epp_ryde_t;

typedef struct {
    epp_bytes_t own;  /* a private key, which signs what goes out and decrypts what comes in */
    epp_bytes_t peer; /* a public key, which encrypts and verifies */
    const char *passphrase; /* of the former; or NULL */
    bool outgoing;
} epp_ryde_keys_t;

/* NULL, and why, unless the keys can do their parts. */
epp_ryde_t *epp_ryde_open(const epp_ryde_keys_t *keys, char *error);
void epp_ryde_close(epp_ryde_t *ryde);

/* Writes to an empty file, which it also reads. The signature lasts as long as "ryde". */
bool epp_ryde_seal(epp_ryde_t *ryde, const epp_deposit_t *deposit, int fd, bool armor,
                   epp_bytes_t *signature, char *error);
/* Verifies the file. Reading *xml then decrypts it, and fails at its end unless all was sound. */
bool epp_ryde_unseal(epp_ryde_t *ryde, int fd, epp_bytes_t signature, epp_input_t *xml,
                     char *error);

#endif
