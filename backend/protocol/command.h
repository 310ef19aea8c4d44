/* A session, a command on its way through it, and the response that it builds up. */

#ifndef EPP_COMMAND_H
#define EPP_COMMAND_H

#include "protocol/element.h"
#include "protocol/xml.h"

/* The first four are in the order of EPP_REVIEW_WORDS. A restore comes as an extended update. */
typedef enum {
    EPP_CREATE,
    EPP_UPDATE,
    EPP_RENEW,
    EPP_DELETE,
    EPP_TRANSFER,
    EPP_RESTORE,
    EPP_CHECK,
    EPP_INFO,
    EPP_VERBS
} epp_verb_t;

extern const char *const epp_verb_names[EPP_VERBS];

/* EPP_VERBS if there is none of that name. */
epp_verb_t epp_verb_named(const char *name);

typedef struct epp_command_s epp_command_t;
typedef struct epp_kind_s epp_kind_t;

typedef epp_result_t (*epp_command_pt)(epp_command_t *cmd);

/* A bit for each row of the table of kinds, and of extensions. */
typedef struct {
    uint32_t kinds, extensions;
} epp_services_t;

/* What a login offers. */
typedef struct {
    const char *id, *password;
    const char *new_password; /* "" to keep the old one */
    epp_services_t services;  /* those that the client named */
} epp_credentials_t;

struct epp_session_s {
    epp_repository_t *repository;
    const epp_server_t *server;
    epp_peer_t peer;
    unsigned failed_logins;

    /* After login. */
    epp_lease_t *lease;
    epp_client_t client;
    epp_services_t services;
    uint64_t version; /* of the configuration under which "client" was last looked up */
};

struct epp_command_s {
    epp_txn_t *txn;
    epp_session_t *session;
    epp_document_t document;

    /* Set by the dialect's route(). */
    const char *name;
    epp_command_pt handler; /* NULL if the answer needs no transaction */
    bool greets;
    const xmlNode *verb_element; /* <check> */
    const xmlNode *element;      /* <domain:check> */
    const xmlNode *extension;    /* <extension> */
    const xmlNode *culprit;      /* for a refusal that is about an element as it was sent */
    const epp_kind_t *kind;
    epp_verb_t verb;

    void *state; /* the handler's own, kept from one run to the next */

    /* New in each run. */
    epp_request_t *request;
    epp_command_pt instead; /* set by an extension that makes it another command */
    epp_object_t *object;   /* as the command leaves it */
    bool authorized;        /* the client may see all of it */
    epp_xml_t values, queue, data,
        extensions;     /* in <result>; <msgQ>; in <resData>; in <extension> */
    epp_xml_t warnings; /* in <extension>, even with a refusal */
};

/* How commands and responses are spelled. */
struct epp_dialect_s {
    const char *name, *schema;
    /* Finds the handler, or gives the whole answer. It has no configuration and cannot read. */
    epp_command_pt route;
    /* Each renders an <epp> element. A greeting may have to do without a configuration. */
    void (*greet)(epp_command_t *cmd, epp_xml_t *xml);
    void (*respond)(epp_command_t *cmd, epp_result_t result, epp_xml_t *xml);
};

/* Refuses a command for an element as it was sent. */
#define epp_refuse_element(cmd, code, element, ...) \
    ((cmd)->culprit = (element), epp_refuse((cmd)->txn, code, NULL, NULL, __VA_ARGS__))

#endif
