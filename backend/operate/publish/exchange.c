/* Signed requests to the name server, and what its refusals mean. */

#include "operate/publish/exchange.h"

#include <errno.h>
#include <inttypes.h>
#include <netdb.h>
#include <unistd.h>

#include "core/text.h"

#define FUDGE 300 /* seconds by which the clocks may differ */

/* The fields of a TSIG record, and its errors. */
enum {
    ALGORITHM = 0,
    MAC = 3,
    ERROR = 5,
    FIELDS = 7
};

enum {
    BADSIG = 16,
    BADKEY,
    BADTIME
};

const ldns_rr_type epp_dns_types[EPP_RR_TYPES] = {
    [EPP_RR_NS] = LDNS_RR_TYPE_NS,       [EPP_RR_DS] = LDNS_RR_TYPE_DS,
    [EPP_RR_A] = LDNS_RR_TYPE_A,         [EPP_RR_AAAA] = LDNS_RR_TYPE_AAAA,
    [EPP_RR_CNAME] = LDNS_RR_TYPE_CNAME,
};

static const struct timeval connect_timeout = {.tv_sec = 5}, answer_timeout = {.tv_sec = 60};

void *
epp_checked(void *memory)
{
    if (memory == NULL) {
        fputs("out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }

    return memory;
}

bool
epp_endpoint_parse(const char *text, epp_endpoint_t *endpoint)
{
    const char *host = text + (*text == '['), *colon = strchr(text, ':');
    bool bare = *text != '[' && colon != strrchr(text, ':'); /* an IPv6 address alone */
    size_t len = strspn(host, *text == '[' || bare ? EPP_LETTERS EPP_DIGITS "_.:%"
                                                   : EPP_LETTERS EPP_DIGITS "_.-");
    const char *rest = host + len;
    int64_t port = LDNS_PORT;

    if (len == 0 || len >= sizeof(endpoint->host) || (*text == '[' && *rest++ != ']')
        || (*rest != '\0' && (*rest != ':' || !epp_digits_parse(rest + 1, strlen(rest + 1), &port)))
        || port < 1 || port > UINT16_MAX) {
        return false;
    }

    snprintf(endpoint->host, sizeof(endpoint->host), "%.*s", (int) len, host);
    snprintf(endpoint->port, sizeof(endpoint->port), "%" PRIu16, (uint16_t) port);
    snprintf(endpoint->name, sizeof(endpoint->name),
             memchr(host, ':', len) != NULL ? "[%s]:%s" : "%s:%s", endpoint->host, endpoint->port);

    return true;
}

epp_result_t
epp_dns_fail(const epp_dns_t *dns, epp_result_t code, const char *format, ...)
{
    char text[EPP_ERROR_SIZE];
    va_list args;

    va_start(args, format);
    vsnprintf(text, sizeof(text), format, args);
    va_end(args);

    return epp_admin_fail(dns->admin, code, "the name server at %s %s",
                          dns->publication->server.name, text);
}

static epp_result_t
dial(const epp_dns_t *dns, int *fd)
{
    const epp_endpoint_t *server = &dns->publication->server;
    struct addrinfo *found;
    int error = getaddrinfo(server->host, server->port,
                            &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);

    if (error != 0) {
        return epp_dns_fail(dns, EPP_COMMAND_FAILED, "cannot be found: %s", gai_strerror(error));
    }

    for (const struct addrinfo *at = found; at != NULL && *fd < 0; at = at->ai_next) {
        errno = ETIMEDOUT;
        *fd = ldns_tcp_connect2((const struct sockaddr_storage *) at->ai_addr, at->ai_addrlen,
                                connect_timeout);
        error = errno == EINPROGRESS ? ETIMEDOUT : errno;
    }

    freeaddrinfo(found);

    if (*fd < 0) {
        return epp_dns_fail(dns, EPP_COMMAND_FAILED, "cannot be reached: %s", strerror(error));
    }

    setsockopt(*fd, SOL_SOCKET, SO_SNDTIMEO, &answer_timeout, sizeof(answer_timeout));

    return EPP_OK;
}

ldns_pkt *
epp_dns_request(const epp_dns_t *dns, ldns_pkt_opcode opcode, ldns_rr_type type)
{
    ldns_pkt *request = epp_checked(ldns_pkt_query_new(
        epp_checked(ldns_dname_new_frm_str(dns->publication->zone)), type, LDNS_RR_CLASS_IN, 0));

    ldns_pkt_set_opcode(request, opcode);
    ldns_pkt_set_random_id(request);

    return request;
}

static epp_result_t
send_request(const epp_dns_t *dns, ldns_pkt *request, int *fd)
{
    const epp_tsig_key_t *key = &dns->publication->key;

    if (ldns_pkt_tsig_sign(request, key->name, key->secret, FUDGE, key->algorithm, NULL)
        != LDNS_STATUS_OK) {
        return epp_admin_fail(dns->admin, EPP_DNS_REFUSED,
                              "cannot sign with the key \"%s\"; check its name and its secret",
                              key->name);
    }

    EPP_TRY(dial(dns, fd));

    ldns_buffer *wire = epp_checked(ldns_buffer_new(LDNS_MAX_PACKETLEN));
    bool sent = ldns_pkt2buffer_wire(wire, request) == LDNS_STATUS_OK
                && ldns_tcp_send_query(wire, *fd, NULL, 0) > 0;

    ldns_buffer_free(wire);

    return sent ? EPP_OK : epp_dns_fail(dns, EPP_COMMAND_FAILED, "did not take the request");
}

static const ldns_rdf *
tsig_field(const ldns_pkt *message, size_t field)
{
    const ldns_rr *tsig = ldns_pkt_tsig(message);

    return tsig != NULL && ldns_rr_rd_count(tsig) >= FIELDS - 1 ? ldns_rr_rdf(tsig, field) : NULL;
}

static epp_result_t
explain(const epp_dns_t *dns, const ldns_pkt *request, const ldns_pkt *answer)
{
    const char *key = dns->publication->key.name, *zone = dns->publication->zone;
    const char *deed = ldns_pkt_get_opcode(request) == LDNS_PACKET_UPDATE ? "update" : "transfer";
    const ldns_rdf *error = tsig_field(answer, ERROR);
    ldns_pkt_rcode rcode = ldns_pkt_get_rcode(answer);
    const ldns_lookup_table *known = ldns_lookup_by_id(ldns_rcodes, (int) rcode);

    switch (error != NULL ? ldns_rdf2native_int16(error) : 0) {
    case BADSIG:
        return epp_dns_fail(dns, EPP_DNS_REFUSED,
                            "has another secret for the key \"%s\" (BADSIG); give both one key",
                            key);
    case BADKEY:
        return epp_dns_fail(dns, EPP_DNS_REFUSED,
                            "does not take the key \"%s\" (BADKEY); check the key's name and "
                            "algorithm, and that the ACL of %s lets it %s the zone from here",
                            key, zone, deed);
    case BADTIME:
        return epp_dns_fail(dns, EPP_DNS_REFUSED,
                            "has a clock that is more than %d s from this one (BADTIME); set both",
                            FUDGE);
    default:
        break;
    }

    switch (rcode) {
    case LDNS_RCODE_NOTAUTH:
    case LDNS_RCODE_NOTZONE:
        return epp_dns_fail(dns, EPP_DNS_REFUSED,
                            "does not serve the zone %s (%s); add the zone to its configuration",
                            zone, known->name);
    case LDNS_RCODE_REFUSED:
        return epp_dns_fail(dns, EPP_DNS_REFUSED,
                            "refuses to %s %s (REFUSED); check that it is the zone's primary, and "
                            "that the ACL allows it to the key \"%s\"",
                            deed, zone, key);
    case LDNS_RCODE_SERVFAIL:
        return epp_dns_fail(dns, EPP_COMMAND_FAILED,
                            "failed to %s %s (SERVFAIL); see in its log whether the zone is loaded",
                            deed, zone);
    default:
        return epp_dns_fail(dns, EPP_DNS_REFUSED, "will not %s %s (%s); its log says why", deed,
                            zone, known != NULL ? known->name : "an unknown code");
    }
}

/* Each signature covers the one before it. "before" is the request, or else the last message. */
static bool
is_signed(const epp_dns_t *dns, ldns_pkt *answer, const uint8_t *wire, size_t size,
          const ldns_pkt *before)
{
    const epp_tsig_key_t *key = &dns->publication->key;
    const ldns_rdf *mac = tsig_field(before, MAC);

    /* ldns would take any algorithm, and has no room for a signature that is shorter. */
    return tsig_field(answer, MAC) != NULL
           && ldns_rdf_size(tsig_field(answer, MAC)) == ldns_rdf_size(mac)
           && ldns_dname_compare(tsig_field(answer, ALGORITHM), tsig_field(before, ALGORITHM)) == 0
           && ldns_pkt_tsig_verify_next(answer, wire, size, key->name, key->secret, mac,
                                        ldns_pkt_qr(before));
}

static epp_result_t
receive(const epp_dns_t *dns, int fd, const ldns_pkt *request, const ldns_pkt *before,
        ldns_pkt **answer)
{
    size_t size;
    uint8_t *wire = ldns_tcp_read_wire_timeout(fd, &size, answer_timeout);
    epp_result_t result = EPP_OK;

    if (wire == NULL) {
        result = epp_dns_fail(dns, EPP_COMMAND_FAILED, "did not answer");

    } else if (ldns_wire2pkt(answer, wire, size) != LDNS_STATUS_OK || !ldns_pkt_qr(*answer)
               || ldns_pkt_id(*answer) != ldns_pkt_id(request)) {
        result = epp_dns_fail(dns, EPP_COMMAND_FAILED, "sent something that is no answer");

    } else if (ldns_pkt_get_rcode(*answer) != LDNS_RCODE_NOERROR) {
        result = explain(dns, request, *answer);

    } else if (!is_signed(dns, *answer, wire, size, before)) {
        result = epp_dns_fail(dns, EPP_DNS_REFUSED, "did not sign its answer with the key \"%s\"",
                              dns->publication->key.name);
    }

    free(wire);

    return result;
}

epp_result_t
epp_dns_exchange(const epp_dns_t *dns, ldns_pkt *request, epp_answer_pt take, void *data)
{
    int fd = -1;
    ldns_pkt *last = NULL;
    epp_result_t result = send_request(dns, request, &fd);

    for (bool more = result == EPP_OK; more; more = result == EPP_AGAIN) {
        ldns_pkt *answer = NULL;

        result = receive(dns, fd, request, last != NULL ? last : request, &answer);

        if (result == EPP_OK && take != NULL) {
            result = take(answer, data);
        }

        ldns_pkt_free(last);
        last = answer;
    }

    if (fd >= 0) {
        close(fd);
    }

    ldns_pkt_free(last);
    ldns_pkt_free(request);

    return result;
}
