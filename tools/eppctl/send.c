/* eppctl send: one frame over TLS, as a registrar. */

#include <limits.h>

#include <libxml/parser.h>

#include "client/client.h"
#include "ctl.h"

#define MAX_FRAME ((size_t) 16 * 1024 * 1024)

/* An option's value, or else the registrar's file in the folder of credentials, or else NULL. */
static const char *
credential(const ctl_t *ctl, const char *option, const char *suffix, char *path)
{
    if (ctl_option(ctl, option) != NULL || ctl_option(ctl, "credentials") == NULL) {
        return ctl_option(ctl, option);
    }

    return ctl_credential_path(ctl, ctl_option(ctl, "as"), suffix, path);
}

static int
print_answer(const ctl_t *ctl, const char *answer)
{
    int code = client_result(answer);
    xmlDoc *doc = xmlReadMemory(answer, (int) strlen(answer), NULL, NULL,
                                XML_PARSE_NONET | XML_PARSE_NOERROR);

    if (doc == NULL) {
        return ctl_fail("the server's answer is not XML");
    }

    if (ctl_option(ctl, "json") != NULL) {
        ctl_show(ctl, json_pack("{si so}", "code", code, "xml", ctl_json_text(answer)));
    } else {
        xmlDocFormatDump(stdout, doc, 1);
    }

    xmlFreeDoc(doc);

    return epp_succeeded(code) ? CTL_DONE : CTL_FAILED;
}

static int
converse(const ctl_t *ctl, const char *password, epp_bytes_t frame)
{
    char path[PATH_MAX], error[EPP_ERROR_SIZE], *answer = NULL;
    const client_options_t options = {
        .server = ctl_option_or(ctl, "server", "localhost:700"),
        .ca_file = ctl_option(ctl, "ca-file"),
        .cert_file = credential(ctl, "cert", "pem", path),
        .key_file = ctl_option(ctl, "key"),
    };
    SSL_CTX *context = client_context(&options, error);
    SSL *connection = context != NULL ? client_connect(context, options.server, error) : NULL;

    char *greeting = connection != NULL ? client_receive(connection, error) : NULL;

    if (greeting != NULL
        && client_send_login(connection, greeting, ctl_option(ctl, "as"), password, error)
        && client_await_login(connection, ctl_option(ctl, "as"), error)
        && client_send(connection, frame, error)) {
        answer = client_receive(connection, error);
        SSL_shutdown(connection);
    }

    int status = answer != NULL ? print_answer(ctl, answer) : ctl_fail("%s", error);

    free(greeting);
    free(answer);
    SSL_free(connection);
    SSL_CTX_free(context);

    return status;
}

static int
send_frame(ctl_t *ctl)
{
    char path[PATH_MAX];
    const char *password_file =
        ctl_option(ctl, "as") != NULL ? credential(ctl, "password-file", "password", path) : NULL;
    size_t len;

    if (password_file == NULL) {
        return ctl_misuse(ctl, "give --as, and --password-file or --credentials");
    }

    char *password = ctl_read_secret(password_file, false);
    char *frame = password != NULL ? ctl_read_file(ctl->args[0], MAX_FRAME, false, &len) : NULL;
    int status = frame != NULL ? converse(ctl, password, (epp_bytes_t){frame, len}) : CTL_FAILED;

    free(password);
    free(frame);

    return status;
}

/* clang-format off */
const ctl_verb_t ctl_send_verbs[] = {
    {"send", "FILE", "Log in as a registrar, send a frame, and print the answer.\n"
                     "FILE may be -. The exit status is 1 for a result of 2000 or more.",
     1, 1, CTL_OPTIONS(
         {"as",            "ID",        "the registrar"},
         {"server",        "HOST:PORT", "where to connect (localhost:700)"},
         {"ca-file",       "FILE",      "signs the server's certificate (the system's)"},
         {"cert",          "FILE",      "the registrar's certificate"},
         {"key",           "FILE",      "its key, unless that is in the same file"},
         {"password-file", "FILE",      "the registrar's password"},
         {"credentials",   "FOLDER",    "holds ID.pem and ID.password, in place of those"}),
     .run = send_frame},
    {.words = NULL},
};
/* clang-format on */
