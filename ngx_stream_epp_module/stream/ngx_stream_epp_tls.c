/*
 * Client certificates: insisting on them, and telling libepp which one a client
 * has.
 */

#include "ngx_stream_epp_module.h"

#define NGX_STREAM_EPP_VERIFY_ON 1

#if (nginx_version < 1025005)
typedef ngx_stream_ssl_conf_t ngx_stream_ssl_srv_conf_t;
#endif


static ngx_int_t
ngx_stream_epp_tls_check_listener(ngx_conf_t *cf, ngx_stream_conf_ctx_t *ctx,
                                  ngx_uint_t ssl, int type)
{
    ngx_stream_epp_srv_conf_t *escf =
        ctx->srv_conf[ngx_stream_epp_module.ctx_index];
    ngx_stream_ssl_srv_conf_t *sscf =
        ctx->srv_conf[ngx_stream_ssl_module.ctx_index];
    ngx_stream_core_srv_conf_t *cscf =
        ctx->srv_conf[ngx_stream_core_module.ctx_index];

    if (escf->store == NULL) {
        return NGX_OK;
    }

    if (type != SOCK_STREAM) {
        ngx_log_error(NGX_LOG_EMERG, cf->log, 0,
                      "\"epp\" cannot listen on \"udp\" in %s:%ui",
                      cscf->file_name, cscf->line);
        return NGX_ERROR;
    }

    if (!escf->allow_unverified
        && (!ssl || sscf->verify != NGX_STREAM_EPP_VERIFY_ON))
    {
        ngx_log_error(
            NGX_LOG_EMERG, cf->log, 0,
            "\"epp\" needs \"listen ... ssl\" and \"ssl_verify_client on\", "
            "or else \"epp_allow_unverified_clients on\", in %s:%ui",
            cscf->file_name, cscf->line);
        return NGX_ERROR;
    }

    return NGX_OK;
}


#if (nginx_version < 1025005)


ngx_int_t
ngx_stream_epp_tls_check(ngx_conf_t *cf)
{
    ngx_stream_listen_t         *ls;
    ngx_stream_core_main_conf_t *cmcf;

    cmcf = ngx_stream_conf_get_module_main_conf(cf, ngx_stream_core_module);
    ls = cmcf->listen.elts;

    for (ngx_uint_t i = 0; i < cmcf->listen.nelts; i++) {
        if (ngx_stream_epp_tls_check_listener(cf, ls[i].ctx, ls[i].ssl,
                                              ls[i].type)
            != NGX_OK)
        {
            return NGX_ERROR;
        }
    }

    return NGX_OK;
}


#else


ngx_int_t
ngx_stream_epp_tls_check(ngx_conf_t *cf)
{
    ngx_stream_conf_addr_t      *addr;
    ngx_stream_conf_port_t      *port;
    ngx_stream_core_srv_conf_t **cscf;
    ngx_stream_core_main_conf_t *cmcf;

    cmcf = ngx_stream_conf_get_module_main_conf(cf, ngx_stream_core_module);

    for (ngx_uint_t p = 0; cmcf->ports != NULL && p < cmcf->ports->nelts; p++) {
        port = (ngx_stream_conf_port_t *) cmcf->ports->elts + p;

        for (ngx_uint_t a = 0; a < port->addrs.nelts; a++) {
            addr = (ngx_stream_conf_addr_t *) port->addrs.elts + a;
            cscf = addr->servers.elts;

            for (ngx_uint_t s = 0; s < addr->servers.nelts; s++) {
                if (ngx_stream_epp_tls_check_listener(cf, cscf[s]->ctx,
                                                      addr->opt.ssl, port->type)
                    != NGX_OK)
                {
                    return NGX_ERROR;
                }
            }
        }
    }

    return NGX_OK;
}


#endif


/*
 * A session keeps none of the issuers that the client sent, so a chain that is
 * incomplete now proves nothing. Only what time can change is held against it.
 */
static int
ngx_stream_epp_tls_still_good(int ok, X509_STORE_CTX *check)
{
    int error = X509_STORE_CTX_get_error(check);

    return ok
           || (error != X509_V_ERR_CERT_HAS_EXPIRED
               && error != X509_V_ERR_CERT_REVOKED
               && error != X509_V_ERR_CRL_HAS_EXPIRED);
}


/*
 * OpenSSL verifies nothing when a session is resumed, and with TLS 1.3 each
 * resumption gives a ticket for the next.
 */
static ngx_int_t
ngx_stream_epp_tls_verify_again(ngx_connection_t *c, X509 *cert)
{
    int             error = X509_V_ERR_OUT_OF_MEM;
    SSL_CTX        *server = SSL_get_SSL_CTX(c->ssl->connection);
    X509_STORE_CTX *check = X509_STORE_CTX_new();

    if (check != NULL
        && X509_STORE_CTX_init(check, SSL_CTX_get_cert_store(server), cert,
                               SSL_get_peer_cert_chain(c->ssl->connection)))
    {
        X509_STORE_CTX_set_verify_cb(check, ngx_stream_epp_tls_still_good);
        error = X509_verify_cert(check) > 0 ? X509_V_OK
                                            : X509_STORE_CTX_get_error(check);
    }

    X509_STORE_CTX_free(check);
    ERR_clear_error();

    if (error == X509_V_OK) {
        return NGX_OK;
    }

    ngx_log_error(NGX_LOG_INFO, c->log, 0,
                  "client SSL certificate verify error in a resumed session: "
                  "(%d:%s)",
                  error, X509_verify_cert_error_string(error));
    ngx_ssl_remove_cached_session(c->ssl->session_ctx,
                                  SSL_get0_session(c->ssl->connection));

    return NGX_ERROR;
}


ngx_int_t
ngx_stream_epp_tls_peer(ngx_connection_t *c, epp_peer_t *peer)
{
    X509     *cert;
    ngx_int_t rc;
    struct tm expiry;

    ngx_memzero(peer, sizeof(epp_peer_t));
    ngx_memcpy(peer->address, c->addr_text.data,
               ngx_min(c->addr_text.len, sizeof(peer->address) - 1));

    if (c->ssl == NULL) {
        return NGX_OK;
    }

    /* Or a session would count until the client answered its close_notify. */
    c->ssl->no_wait_shutdown = 1;

    cert = SSL_get_peer_certificate(c->ssl->connection);
    if (cert == NULL) {
        return NGX_OK;
    }

    peer->has_certificate =
        X509_digest(cert, EVP_sha256(), peer->fingerprint, NULL) == 1;

    if (ASN1_TIME_to_tm(X509_get0_notAfter(cert), &expiry) == 1) {
        peer->certificate_expires = timegm(&expiry);
    }

    rc = SSL_session_reused(c->ssl->connection)
             ? ngx_stream_epp_tls_verify_again(c, cert)
             : NGX_OK;

    X509_free(cert);

    return peer->has_certificate ? rc : NGX_ERROR;
}
