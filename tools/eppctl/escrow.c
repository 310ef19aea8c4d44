/* eppctl escrow deposit, and the rows of both escrow verbs. */

#include "escrow.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

#define MAX_RESEND 65535

/* ---- For both verbs ---- */

int
ctl_open_ryde(const ctl_t *ctl, const char *own, const char *peer, bool outgoing, epp_ryde_t **ryde)
{
    const char *own_path = ctl_option(ctl, own), *peer_path = ctl_option(ctl, peer),
               *passphrase_path = ctl_option(ctl, "passphrase-file");
    epp_ryde_keys_t keys = {.outgoing = outgoing};
    char error[EPP_ERROR_SIZE];

    *ryde = NULL;

    if (own_path == NULL || peer_path == NULL) {
        return own_path == peer_path ? CTL_DONE
                                     : ctl_misuse(ctl, "give both --%s and --%s", peer, own);
    }

    if ((keys.own.data = ctl_read_file(own_path, EPP_SMALL_FILE, false, &keys.own.len)) != NULL
        && (keys.peer.data = ctl_read_file(peer_path, EPP_SMALL_FILE, false, &keys.peer.len))
               != NULL
        && (passphrase_path == NULL
            || (keys.passphrase = ctl_read_secret(passphrase_path, false)) != NULL)
        && (*ryde = epp_ryde_open(&keys, error)) == NULL) {
        ctl_fail("%s", error);
    }

    free((char *) keys.own.data);
    free((char *) keys.peer.data);
    free((char *) keys.passphrase);

    return *ryde != NULL ? CTL_DONE : CTL_FAILED;
}

json_t *
ctl_json_manifest(const epp_manifest_t *manifest)
{
    static const char *const names[] = {
        [EPP_RDE_DOMAIN] = "domains",   [EPP_RDE_HOST] = "hosts",
        [EPP_RDE_CONTACT] = "contacts", [EPP_RDE_REGISTRAR] = "registrars",
        [EPP_RDE_IDN] = "idn_tables",   [EPP_RDE_NNDN] = "reserved",
    };
    json_t *json =
        json_pack("{so so so}", "zone", ctl_json_text(manifest->zone), "id",
                  ctl_json_text(manifest->id), "watermark", ctl_json_time(manifest->watermark));

    for (size_t i = 0; i < sizeof(names) / sizeof(*names); i++) {
        json_object_set_new(json, names[i], json_integer((json_int_t) manifest->counts[i]));
    }

    return json;
}

/* ---- The files of a deposit ---- */

typedef struct {
    const ctl_t *ctl;
    const epp_deposit_t *deposit;
    epp_ryde_t *ryde;
    epp_input_t xml;
    size_t bytes; /* of it, so far */
    epp_bytes_t signature;
} output_t;

typedef struct {
    const char *suffix;
    int (*write)(output_t *output, FILE *file);
} part_t;

static ssize_t
read_with_progress(void *data, char *buffer, size_t size, char *error)
{
    output_t *output = data;
    ssize_t len = output->xml.read(output->xml.data, buffer, size, error);

    output->bytes += len > 0 ? (size_t) len : 0;
    ctl_progress("MB written", output->bytes / 1000000);

    return len;
}

static int
put(epp_bytes_t bytes, FILE *file)
{
    return fwrite(bytes.data, 1, bytes.len, file) == bytes.len
               ? CTL_DONE
               : ctl_fail("cannot write the deposit: %s", strerror(errno));
}

static int
write_xml(output_t *output, FILE *file)
{
    char buffer[65536], error[EPP_ERROR_SIZE];
    int status = CTL_DONE;

    for (ssize_t len; status == CTL_DONE
                      && (len = read_with_progress(output, buffer, sizeof(buffer), error)) != 0;) {
        status = len > 0 ? put((epp_bytes_t){buffer, (size_t) len}, file) : ctl_fail("%s", error);
    }

    return status;
}

static int
write_ryde(output_t *output, FILE *file)
{
    epp_deposit_t deposit = *output->deposit;
    char error[EPP_ERROR_SIZE];

    deposit.xml = (epp_input_t){read_with_progress, output};

    return epp_ryde_seal(output->ryde, &deposit, fileno(file),
                         ctl_option(output->ctl, "armor") != NULL, &output->signature, error)
               ? CTL_DONE
               : ctl_fail("%s", error);
}

static int
write_signature(output_t *output, FILE *file)
{
    return put(output->signature, file);
}

static int
write_report(output_t *output, FILE *file)
{
    return put(output->deposit->report, file);
}

/* All of them or none. The report is the last to appear. */
static int
write_files(output_t *output, const char *folder, json_t *paths)
{
    static const part_t plain[] = {{"xml", write_xml}, {"rep", write_report}, {NULL, NULL}},
                        sealed[] = {{"ryde", write_ryde},
                                    {"sig", write_signature},
                                    {"rep", write_report},
                                    {NULL, NULL}};
    char written[sizeof(sealed) / sizeof(*sealed)][PATH_MAX];
    int status = CTL_DONE;
    size_t n = 0;

    for (const part_t *part = output->ryde != NULL ? sealed : plain;
         part->suffix != NULL && status == CTL_DONE; part++) {
        char *path = written[n];
        FILE *file = NULL;

        if (snprintf(path, PATH_MAX, "%s/%s.%s", folder, output->deposit->name, part->suffix)
            >= PATH_MAX) {
            status = ctl_fail("the folder's name is too long");
        } else if (access(path, F_OK) == 0) {
            status =
                ctl_fail("%s exists; another deposit of that day needs a higher --resend", path);
        } else if ((file = ctl_atomic_open(path, 0600)) == NULL) {
            status = CTL_FAILED;
        } else if ((status = ctl_atomic_close(file, part->write(output, file), false))
                   == CTL_DONE) {
            json_array_append_new(paths, ctl_json_text(written[n++]));
        }
    }

    while (status != CTL_DONE && n > 0) {
        unlink(written[--n]);
    }

    return status;
}

/* ---- The verb ---- */

static void
warn(size_t line, const char *text, void *ctl)
{
    (void) line;
    ctl_fail("%s%s", ctl_option(ctl, "strict") != NULL ? "" : "warning: ", text);
}

static int
deliver(const ctl_t *ctl, const epp_deposit_t *deposit, epp_ryde_t *ryde)
{
    if (deposit->findings > 0 && ctl_option(ctl, "strict") != NULL) {
        return ctl_fail("the deposit would fail ICANN's tests; nothing was written");
    }

    json_t *paths = json_array(), *result = ctl_json_manifest(&deposit->manifest);
    int status = write_files(&(output_t){ctl, deposit, ryde, .xml = deposit->xml},
                             ctl_option(ctl, "output"), paths);

    ctl_progress_end();
    json_object_set_new(result, "warnings", json_integer((json_int_t) deposit->findings));
    json_object_set_new(result, "files", paths);

    if (status == CTL_DONE) {
        ctl_show(ctl, json_incref(result));
    }

    json_decref(result);

    return status;
}

static int
deposit(ctl_t *ctl)
{
    const char *resend = ctl_option_or(ctl, "resend", "0");
    char *end;
    unsigned long number = strtoul(resend, &end, 10);
    epp_deposit_options_t options = {
        .zone = ctl->args[0],
        .folder = ctl_option_or(ctl, "output", ""),
        .dcp = ctl_option_or(ctl, "dcp", ""),
        .resend = (unsigned) number,
        .observer = {warn, ctl},
        .progress = ctl_progress,
    };
    epp_deposit_t *made = NULL;
    epp_ryde_t *ryde;

    if (*options.folder == '\0') {
        return ctl_misuse(ctl, "name a folder with -o");
    }

    if (end == resend || *end != '\0' || number > MAX_RESEND) {
        return ctl_bad_option(ctl, "resend", "it is a number from 0 to 65535");
    }

    int status = ctl_open_ryde(ctl, "sign-with", "encrypt-to", true, &ryde);

    status = status == CTL_DONE ? ctl_connect(ctl) : status;
    status = status == CTL_DONE ? ctl_status(ctl, epp_admin_deposit(ctl->admin, &options, &made))
                                : status;
    status = status == CTL_DONE && made != NULL ? deliver(ctl, made, ryde) : status;

    epp_deposit_free(made);
    epp_ryde_close(ryde);

    return status;
}

/* clang-format off */
#define PASSPHRASE {"passphrase-file", "FILE", "the passphrase of the private key, if it has one"}

const ctl_verb_t ctl_escrow_verbs[] = {
    {"escrow deposit", "ZONE", "Write a full deposit of a zone (RFC 9022), and its report for ICANN.",
     1, 1, CTL_OPTIONS({"output", "FOLDER", "or -o: where the files go"},
                       {"encrypt-to", "FILE", "the agent's public key: write .ryde and .sig, and no .xml"},
                       {"sign-with", "FILE", "the registry's private key"},
                       PASSPHRASE,
                       {"armor", NULL, "write the signature as ASCII"},
                       {"resend", "N", "how many deposits of that day came before this one (0)"},
                       {"dcp", "WORDS", "those of nginx's \"epp_dcp\", with ; between statements"},
                       {"strict", NULL, "write nothing if one of ICANN's tests would fail"}),
     .run = deposit},
    {"escrow import", "FILE [KEY=VALUE...]",
     "Make a repository from a full deposit, with these settings for it and its zones.",
     1, CTL_MANY, CTL_OPTIONS({"check", NULL, "only check the file, and say what an import would do"},
                              {"decrypt-with", "FILE", "the private key that a .ryde file is encrypted to"},
                              {"verify-with", "FILE", "the public key of the registry that signed it"},
                              {"signature", "FILE", "its signature, if that is not the .sig beside it"},
                              PASSPHRASE,
                              {"sandbox", NULL, "make a repository whose clock can be moved"},
                              {"replace", NULL, "remove the repository that is there, once the file is checked"}),
     .run = ctl_import},
    {.words = NULL},
};
/* clang-format on */
