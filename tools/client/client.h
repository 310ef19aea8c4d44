/* An EPP client over TLS, for the tools. */

#ifndef CLIENT_H
#define CLIENT_H

#include <openssl/ssl.h>

#include "epp.h"

typedef struct {
    const char *server;               /* host:port */
    const char *ca_file;              /* NULL for the system's */
    const char *cert_file, *key_file; /* NULL for none; NULL if the key is with the certificate */
} client_options_t;

/* Each gives NULL or false, and the reason in "error", on failure. */
SSL_CTX *client_context(const client_options_t *options, char *error);
/* Connects, blocking, and checks the server's certificate against its name. */
SSL *client_connect(SSL_CTX *context, const char *server, char *error);
bool client_send(SSL *connection, epp_bytes_t xml, char *error);
/* The XML of the next frame, ending with a NUL. The caller frees it. */
char *client_receive(SSL *connection, char *error);
/* Asks for all that the greeting offers. */
bool client_send_login(SSL *connection, const char *greeting, const char *id, const char *password,
                       char *error);
bool client_await_login(SSL *connection, const char *id, char *error);

/* The result code of a response; 0 for anything else. */
int client_result(const char *xml);

#endif
