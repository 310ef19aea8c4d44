/* An EPP client over TLS. */

#include "client/client.h"

#include <arpa/inet.h>
#include <string.h>

#include <libxml/parser.h>
#include <openssl/err.h>
#include <openssl/x509v3.h>

#include "client/pem.h"

#define HEADER_SIZE 4
#define MAX_FRAME ((size_t) 16 * 1024 * 1024)
#define TIMEOUT_SECONDS 60

#define MAX_PLAIN_PASSWORD 16
#define LOGIN_SECURITY_URI "urn:ietf:params:xml:ns:epp:loginSec-1.0"

static void
explain(char *error, const char *what, const char *subject)
{
    unsigned long code = ERR_get_error();
    const char *why =
        ERR_SYSTEM_ERROR(code) ? strerror(ERR_GET_REASON(code)) : ERR_reason_error_string(code);

    snprintf(error, EPP_ERROR_SIZE, "%s %s: %s", what, subject,
             why != NULL ? why : "the connection was closed or timed out");
    ERR_clear_error();
}

static bool
trust(SSL_CTX *context, const char *ca_file, char *error)
{
    STACK_OF(X509) *authorities = NULL;

    if (ca_file != NULL && (authorities = pem_certificates(ca_file, error)) == NULL) {
        return false;
    }

    bool trusted = ca_file != NULL || SSL_CTX_set_default_verify_paths(context) == 1;

    for (int i = 0; trusted && i < sk_X509_num(authorities); i++) {
        trusted =
            X509_STORE_add_cert(SSL_CTX_get_cert_store(context), sk_X509_value(authorities, i));
    }

    if (!trusted) {
        explain(error, "cannot use the CA file", ca_file != NULL ? ca_file : "of the system");
    }

    sk_X509_pop_free(authorities, X509_free);

    return trusted;
}

static bool
identify(SSL_CTX *context, const char *cert_file, const char *key_file, char *error)
{
    STACK_OF(X509) *chain = pem_certificates(cert_file, error);
    X509 *leaf = chain != NULL ? pem_leaf(chain, cert_file, error) : NULL;
    EVP_PKEY *key = leaf != NULL ? pem_key(key_file, error) : NULL;

    if (leaf != NULL) {
        sk_X509_delete_ptr(chain, leaf);
    }

    bool used = key != NULL && SSL_CTX_use_cert_and_key(context, leaf, key, chain, 1) == 1;

    if (key != NULL && !used) {
        explain(error, "cannot use the private key in", key_file);
    }

    EVP_PKEY_free(key);
    X509_free(leaf);
    sk_X509_pop_free(chain, X509_free);

    return used;
}

SSL_CTX *
client_context(const client_options_t *options, char *error)
{
    SSL_CTX *context = SSL_CTX_new(TLS_client_method());
    const char *key_file = options->key_file != NULL ? options->key_file : options->cert_file;

    if (context == NULL) {
        explain(error, "cannot set up", "TLS");
    } else if (trust(context, options->ca_file, error)
               && (options->cert_file == NULL
                   || identify(context, options->cert_file, key_file, error))) {
        SSL_CTX_set_verify(context, SSL_VERIFY_PEER, NULL);
        return context;
    }

    SSL_CTX_free(context);

    return NULL;
}

static bool
name_server(SSL *connection, const char *host)
{
    return X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(connection), host) == 1
           || (SSL_set1_host(connection, host) == 1
               && SSL_set_tlsext_host_name(connection, host) == 1);
}

SSL *
client_connect(SSL_CTX *context, const char *server, char *error)
{
    static const struct timeval timeout = {.tv_sec = TIMEOUT_SECONDS};
    SSL *connection = SSL_new(context);
    BIO *socket = connection != NULL ? BIO_new_connect(server) : NULL;

    if (socket != NULL) {
        SSL_set_bio(connection, socket, socket);
        BIO_set_conn_mode(socket, BIO_SOCK_NODELAY);

        if (BIO_get_conn_port(socket) == NULL) {
            BIO_set_conn_port(socket, "700");
        }
    }

    if (socket != NULL && BIO_do_connect(socket) == 1
        && name_server(connection, BIO_get_conn_hostname(socket))
        && setsockopt(SSL_get_fd(connection), SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout))
               == 0
        && SSL_connect(connection) == 1) {
        ERR_clear_error();
        return connection;
    }

    long verdict = connection != NULL ? SSL_get_verify_result(connection) : X509_V_OK;

    explain(error, "cannot connect to", server);

    if (verdict != X509_V_OK) {
        snprintf(error, EPP_ERROR_SIZE,
                 "cannot trust %s: %s; --ca-file must sign its certificate, which must name the "
                 "host in --server",
                 server, X509_verify_cert_error_string(verdict));
    }

    SSL_free(connection);

    return NULL;
}

bool
client_send(SSL *connection, epp_bytes_t xml, char *error)
{
    uint32_t header = htonl((uint32_t) (HEADER_SIZE + xml.len));
    char *frame = malloc(HEADER_SIZE + xml.len);
    size_t written;
    bool sent = false;

    if (frame != NULL) {
        memcpy(frame, &header, HEADER_SIZE);
        memcpy(frame + HEADER_SIZE, xml.data, xml.len);
        sent = SSL_write_ex(connection, frame, HEADER_SIZE + xml.len, &written) == 1;
        free(frame);
    }

    if (!sent) {
        explain(error, "cannot send to", "the server");
    }

    return sent;
}

static bool
read_exactly(SSL *connection, void *data, size_t len)
{
    for (size_t done = 0, n; done < len; done += n) {
        if (SSL_read_ex(connection, (char *) data + done, len - done, &n) != 1) {
            return false;
        }
    }

    return true;
}

char *
client_receive(SSL *connection, char *error)
{
    uint32_t header = 0;
    size_t len = read_exactly(connection, &header, HEADER_SIZE) ? ntohl(header) : 0;
    char *xml = len > HEADER_SIZE && len <= MAX_FRAME ? calloc(1, len) : NULL;

    if (xml == NULL || !read_exactly(connection, xml, len - HEADER_SIZE)) {
        explain(error, "no answer from", "the server");
        free(xml);
        return NULL;
    }

    return xml;
}

int
client_result(const char *xml)
{
    const char *result = strstr(xml, "result"),
               *code = result != NULL ? strstr(result, "code=") : NULL;

    /* No other attribute comes first, and the one skipped is a quote of either kind. */
    return code != NULL && code[5] != '\0' ? (int) strtol(code + 6, NULL, 10) : 0;
}

static xmlNode *
child_named(xmlNode *parent, const char *name)
{
    xmlNode *child = xmlFirstElementChild(parent);

    while (child != NULL && !xmlStrEqual(child->name, BAD_CAST name)) {
        child = xmlNextElementSibling(child);
    }

    return child;
}

static xmlNode *
add(xmlNode *parent, const char *name, const char *text)
{
    return xmlNewTextChild(parent, NULL, BAD_CAST name, BAD_CAST text);
}

/* RFC 8807: one that is too long for <pw> goes in an extension. */
static bool
add_password(xmlNode *login, const char *password)
{
    if (xmlUTF8Strlen(BAD_CAST password) <= MAX_PLAIN_PASSWORD) {
        return add(login, "pw", password) != NULL;
    }

    if (add(login, "pw", "[LOGIN-SECURITY]") == NULL) {
        return false;
    }

    xmlNode *security = add(add(login->parent, "extension", NULL), "loginSec", NULL);

    xmlSetNs(security,
             security != NULL ? xmlNewNs(security, BAD_CAST LOGIN_SECURITY_URI, NULL) : NULL);

    return add(security, "pw", password) != NULL;
}

/* The greeting's document becomes the login's, which keeps its namespaces and its services. */
static bool
turn_into_login(xmlDoc *doc, const char *id, const char *password)
{
    xmlNode *greeting = child_named(xmlDocGetRootElement(doc), "greeting");
    xmlNode *item = child_named(child_named(greeting, "svcMenu"), "objURI");
    xmlNode *login = add(add(xmlDocGetRootElement(doc), "command", NULL), "login", NULL);

    add(login, "clID", id);

    if (!add_password(login, password)) {
        return false;
    }

    xmlNode *options = add(login, "options", NULL), *services = add(login, "svcs", NULL);

    add(options, "version", "1.0");
    add(options, "lang", "en");

    if (item == NULL || services == NULL) {
        return false;
    }

    for (xmlNode *next; item != NULL; item = next) {
        next = xmlNextElementSibling(item);
        xmlUnlinkNode(item);
        xmlAddChild(services, item);
    }

    xmlUnlinkNode(greeting);
    xmlFreeNode(greeting);

    return true;
}

bool
client_send_login(SSL *connection, const char *greeting, const char *id, const char *password,
                  char *error)
{
    xmlDoc *doc = xmlReadMemory(greeting, (int) strlen(greeting), NULL, NULL,
                                XML_PARSE_NONET | XML_PARSE_NOERROR);
    xmlChar *login = NULL;
    int len = 0;

    if (doc != NULL && turn_into_login(doc, id, password)) {
        xmlDocDumpMemoryEnc(doc, &login, &len, "UTF-8");
    }

    snprintf(error, EPP_ERROR_SIZE, "the server did not send a greeting of RFC 5730");

    bool sent = login != NULL
                && client_send(connection, (epp_bytes_t){(char *) login, (size_t) len}, error);

    xmlFree(login);
    xmlFreeDoc(doc);

    return sent;
}

bool
client_await_login(SSL *connection, const char *id, char *error)
{
    char *answer = client_receive(connection, error);
    int code = answer != NULL ? client_result(answer) : 0;

    if (answer != NULL && code != EPP_OK) {
        snprintf(error, EPP_ERROR_SIZE, "the login of %s got %d; the server's error log says why",
                 id, code);
    }

    free(answer);

    return code == EPP_OK;
}
