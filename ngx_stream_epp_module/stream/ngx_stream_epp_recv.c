/*
 * For TLS, nginx reads until the socket says EAGAIN, which is a third of a
 * command's system calls. For a plain socket it knows that a short read has
 * emptied it, and that epoll will tell of more. This does so for TLS too.
 */

#include "ngx_stream_epp_module.h"

/* Far less than OpenSSL asks of the socket. */
#define NGX_STREAM_EPP_SHORT_READ 4096


static ngx_uint_t
ngx_stream_epp_can_tell_short_read(ngx_connection_t *c)
{
#if (NGX_HAVE_EPOLLRDHUP)

    /* The kernel's TLS gives one record at a time, whatever has come. */

    return ngx_use_epoll_rdhup && !c->read->pending_eof && c->ssl != NULL
           && SSL_get_read_ahead(c->ssl->connection)
           && !BIO_get_ktls_recv(SSL_get_rbio(c->ssl->connection))
           && !SSL_has_pending(c->ssl->connection);
#else
    return 0;
#endif
}


ssize_t
ngx_stream_epp_recv(ngx_connection_t *c, u_char *buf, size_t size)
{
    if (!ngx_stream_epp_can_tell_short_read(c)) {
        return c->recv(c, buf, size);
    }

    SSL     *ssl = c->ssl->connection;
    BIO     *bio = SSL_get_rbio(ssl);
    size_t   rest;
    ssize_t  n;
    uint64_t before = BIO_number_read(bio);

    /*
     * nginx stops when the buffer is full, so it is given room for one byte,
     * and then for the rest of that record. It would ask the kernel how much is
     * left, unless it has a number.
     */

    c->read->available = NGX_MAX_INT32_VALUE;

    n = c->recv(c, buf, 1);
    rest = n > 0 ? ngx_min((size_t) SSL_pending(ssl), size - 1) : 0;

    if (rest > 0) {
        n = c->recv(c, buf + 1, rest);
        n += n > 0;
    }

    c->read->available = -1;

    if (n > 0 && !SSL_has_pending(ssl)
        && BIO_number_read(bio) - before < NGX_STREAM_EPP_SHORT_READ)
    {
        c->read->ready = 0;
    }

    return n;
}
