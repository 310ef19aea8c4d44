/*
 * The XML gate and the handlers behind it, in both dialects. Beyond what the sanitizers see, a
 * finding is a 2400, a missing response, one that its schema refuses, or a damaged repository.
 *
 * An input is a script. Each step starts with a line "%WHO CODE". WHO is a letter of "peers" below,
 * and CODE is the result that a replay expects, 0 for a greeting. The text up to the next step is a
 * whole frame if it starts with "<epp" or "<?", or with no "<"; otherwise it is what goes inside
 * <command>, with each prefix declared. In it, ${NAME} is the element or attribute of that name in
 * the last response that had one, and ${mark} is a good mark, in base64, for the label "brand".
 *
 * While fuzzing, a script ends at a refusal that it does not expect. That has changed nothing, so
 * the rest would be as in the script without that step.
 *
 * With %P that text is applied as the operator's order, for ClientX. The other steps are in
 * operator.c.
 */

#include "../fuzz.h"
#include "registry/extension.h"
#include "wire/epp_gate.h"

#define MAX_STEPS 40
#define DATE_LENGTH 10
#define COURSES 65536
#define VERIFIED_IN_FULL 16 /* so many scripts of each course, and then one in so many */

#define OLD_NAMESPACES "xmlns='urn:iana:xml:ns:epp' xmlns:host='urn:iana:xml:ns:host'"

typedef struct {
    const char *dialect;
    epp_server_t server;
    epp_gate_t *gate;
} listener_t;

typedef struct {
    listener_t *listener;
    const char *registrar; /* NULL for a guest, who starts each input logged out */
    char letter;
    bool strict;
    epp_session_t *session;
} peer_t;

static epp_admin_t *admin;
static listener_t standard = {.dialect = "std69"}, old = {.dialect = "2001"};

static peer_t peers[] = {
    {&standard, "ClientX", 'X', false, NULL}, {&standard, "ClientY", 'Y', false, NULL},
    {&standard, "ClientX", 'S', true, NULL},  {&standard, NULL, 'G', false, NULL},
    {&old, "ClientX", 'x', false, NULL},      {&old, "ClientY", 'y', false, NULL},
    {&old, NULL, 'g', false, NULL},
};

typedef struct {
    epp_arena_t arena;
    epp_map_t variables; /* of const char ** */
    bool checked, wrote, ended;
    uint32_t course; /* a hash of what its commits did */
} script_t;

static void
set_variable(script_t *script, const xmlChar *name, const xmlNode *text)
{
    if (text == NULL || text->type != XML_TEXT_NODE) {
        return;
    }

    const char **value = epp_map_get(&script->variables, (const char *) name);

    if (value == NULL) {
        value = epp_alloc(&script->arena, sizeof(*value));
        epp_map_add(&script->variables, epp_strdup(&script->arena, (const char *) name), value);
    }

    *value = epp_strdup(&script->arena, (const char *) text->content);
}

/* From the end, so that the first of a name wins. */
static void
remember(script_t *script, xmlNode *element)
{
    for (xmlNode *child = xmlLastElementChild(element); child != NULL;
         child = xmlPreviousElementSibling(child)) {
        remember(script, child);
    }

    for (const xmlAttr *attribute = element->properties; attribute != NULL;
         attribute = attribute->next) {
        set_variable(script, attribute->name, attribute->children);
    }

    set_variable(script, element->name, element->children);
}

/* ${exDay} is the date in ${exDate}, as a domain's renew wants it. */
static void
add_expanded(script_t *script, epp_buffer_t *out, const char *p, const char *end)
{
    const char *open, *close;

    while ((open = memmem(p, (size_t) (end - p), "${", 2)) != NULL
           && (close = memchr(open, '}', (size_t) (end - open))) != NULL) {
        const char *name = epp_memdup(&script->arena, open + 2, (size_t) (close - open - 2));
        bool day = epp_streq(name, "exDay");
        const char **value = epp_map_get(&script->variables, day ? "exDate" : name);

        epp_buffer_add(out, p, (size_t) (open - p));

        if (epp_streq(name, "mark")) {
            epp_buffer_add_text(out, fuzz_setting("EPP_FUZZ_MARK"));
        } else if (value != NULL) {
            epp_buffer_add(out, *value, day ? strnlen(*value, DATE_LENGTH) : strlen(*value));
        }

        p = close + 1;
    }

    epp_buffer_add(out, p, (size_t) (end - p));
}

static void
declare(epp_buffer_t *out, const char *prefix, const char *uri)
{
    if (prefix != NULL && *prefix != '\0') {
        epp_buffer_add_text(out, epp_format(out->arena, " xmlns:%s='%s'", prefix, uri));
    }
}

static const char *
standard_namespaces(void)
{
    static epp_arena_t arena;
    static epp_buffer_t all = {.arena = &arena};

    if (all.len == 0) {
        epp_buffer_add_text(&all, "xmlns='" EPP_NAMESPACE "'");

        for (size_t i = 0; epp_kinds[i] != NULL; i++) {
            declare(&all, epp_kind_prefix(epp_kinds[i]), epp_kinds[i]->uri);
        }

        for (size_t i = 0; epp_extensions[i] != NULL; i++) {
            declare(&all, epp_extensions[i]->prefix, epp_extensions[i]->uri);
        }
    }

    return epp_buffer_text(&all);
}

/* In a block of its own size, so that reading past its end is seen. The caller frees it. */
static epp_bytes_t
make_frame(script_t *script, const peer_t *peer, epp_bytes_t text)
{
    epp_buffer_t out = {.arena = &script->arena};
    bool whole = text.len < 4 || text.data[0] != '<' || text.data[1] == '?' || text.data[1] == '\0'
                 || memcmp(text.data, "<epp", 4) == 0;

    epp_buffer_add_text(
        &out, whole ? ""
                    : epp_format(out.arena, "<epp %s><command>",
                                 peer->listener == &old ? OLD_NAMESPACES : standard_namespaces()));
    add_expanded(script, &out, text.data, text.data + text.len);
    epp_buffer_add_text(&out, whole ? "" : "<clTRID>FUZZ-1</clTRID></command></epp>");

    char *frame = malloc(out.len > 0 ? out.len : 1);

    fuzz_require(frame != NULL, "out of memory");

    return (epp_bytes_t){memcpy(frame, out.data, out.len), out.len};
}

static void
note_course(script_t *script)
{
    const Epp__JournalEntry *entry = admin->last->run.journal;

    for (size_t i = 0; entry != NULL && i < entry->n_changes; i++) {
        script->course = 31 * script->course + (uint8_t) *entry->changes[i]->kind;
        script->course = 31 * script->course + (uint8_t) *entry->changes[i]->action;
    }

    script->course = 31 * script->course + (uint32_t) admin->last->run.writes.n;
    script->course = 31 * script->course + admin->last->run.counters.n;
}

static epp_answer_t
exchange(script_t *script, peer_t *peer, epp_bytes_t text)
{
    epp_bytes_t frame = make_frame(script, peer, text);
    epp_document_t document;
    epp_answer_t answer;

    epp_gate_admit(peer->listener->gate, frame, peer->strict, &document);
    free((void *) frame.data);

    epp_txn_t *txn = epp_command_begin(peer->session, &document);

    epp_admin_drive(admin, txn);
    epp_command_finish(txn, &answer);
    script->wrote |=
        txn->fetched && !txn->read_only && (epp_succeeded(answer.code) || txn->client == NULL);

    note_course(script);
    fuzz_require(answer.code != EPP_COMMAND_FAILED && answer.frame.len > 4, "result %d: %s",
                 answer.code, epp_admin_error(admin));

    answer.frame = (epp_bytes_t){answer.frame.data + 4, answer.frame.len - 4};
    epp_gate_admit(peer->listener->gate, answer.frame, true, &document);
    fuzz_require(document.verdict == EPP_OK, "an invalid response: %s\n%.*s", document.reason,
                 (int) answer.frame.len, answer.frame.data);

    remember(script, xmlDocGetRootElement(document.doc));
    xmlFreeDoc(document.doc);

    return answer;
}

static void
connect_peer(peer_t *peer)
{
    peer->session = epp_session_create(admin->repository, &peer->listener->server,
                                       &(epp_peer_t){.address = "192.0.2.1"});
    fuzz_require(peer->session != NULL, "out of memory");
}

static epp_result_t
apply(epp_txn_t *txn, void *doc)
{
    return epp_order_apply(txn, doc, "ClientX");
}

static epp_result_t
apply_frame(script_t *script, epp_bytes_t text)
{
    epp_bytes_t frame = make_frame(script, &peers[0], text);
    epp_document_t document;

    epp_gate_admit(standard.gate, frame, false, &document);
    free((void *) frame.data);

    epp_result_t result = document.verdict == EPP_OK
                              ? epp_order_run(admin, &fuzz_order, apply, document.doc)
                              : document.verdict;

    xmlFreeDoc(document.doc);

    return result;
}

static void
act_as_operator(script_t *script, const char *head, epp_bytes_t text)
{
    epp_buffer_t line = {.arena = &script->arena};

    if (head[0] == '\0' || strchr("P" FUZZ_OPERATOR_STEPS, head[0]) == NULL) {
        return;
    }

    add_expanded(script, &line, text.data, text.data + text.len);

    epp_result_t result = head[0] == 'P' ? apply_frame(script, text)
                                         : fuzz_operate(admin, head[0], epp_buffer_text(&line));

    note_course(script);
    script->ended = !epp_succeeded(result);
    script->wrote |= epp_succeeded(result) || head[0] == 'D'; /* which may be many commits */
    fuzz_require(script->checked ? epp_succeeded(result) : result != EPP_COMMAND_FAILED, "%%%s: %s",
                 head, epp_admin_error(admin));
}

static void
run_step(script_t *script, const char *head, epp_bytes_t text)
{
    act_as_operator(script, head, text);

    for (peer_t *peer = peers; peer < peers + epp_countof(peers); peer++) {
        if (peer->letter != head[0] || peer->listener->gate == NULL) {
            continue;
        }

        if (peer->session == NULL) {
            connect_peer(peer);
        }

        epp_answer_t answer = exchange(script, peer, text);

        bool expected = (long) answer.code == strtol(head + 1, NULL, 10);

        script->ended = !expected && answer.code >= 2000;
        fuzz_require(!script->checked || expected, "%%%s\n%.*s\ngot %.*s", head, (int) text.len,
                     text.data, (int) answer.frame.len, answer.frame.data);
    }
}

/* Of the result, only the flags and the course are left. */
static script_t
run_script(epp_bytes_t input, bool checked)
{
    script_t script = {.variables.arena = &script.arena, .checked = checked};
    const char *p = input.data, *end = p + input.len, *text;

    for (int steps = 0; steps < MAX_STEPS && !script.ended && p < end
                        && (text = memchr(p, '\n', (size_t) (end - p))) != NULL;
         steps++) {
        const char *next = memmem(text, (size_t) (end - text), "\n%", 2),
                   *stop = next != NULL ? next : end;

        if (*p == '%') {
            run_step(&script, epp_memdup(&script.arena, p + 1, (size_t) (text - p - 1)),
                     (epp_bytes_t){text + 1, stop > text ? (size_t) (stop - text - 1) : 0});
        }

        p = next != NULL ? next + 1 : end;
    }

    for (peer_t *peer = peers; peer < peers + epp_countof(peers); peer++) {
        if (peer->registrar == NULL) {
            epp_session_free(peer->session);
            peer->session = NULL;
        }
    }

    epp_arena_free(&script.arena);

    return script;
}

static void
log_in(const peer_t *peer)
{
    epp_arena_t arena = {0};
    epp_buffer_t out = {.arena = &arena};
    const char *who =
        epp_format(&arena, "<clID>%s</clID><pw>pw-%s</pw><options><version>1.0</version>",
                   peer->registrar, peer->registrar);

    epp_buffer_add_text(&out, epp_format(&arena, "%%%c 1000\n", peer->letter));

    if (peer->listener == &old) {
        epp_buffer_add_text(
            &out,
            epp_format(&arena,
                       "<creds>%s<lang>en-US</lang></options></creds><login><svcs><host:svc/>",
                       who));
    } else {
        epp_buffer_add_text(&out,
                            epp_format(&arena, "<login>%s<lang>en</lang></options><svcs>", who));

        for (size_t i = 0; epp_kinds[i] != NULL; i++) {
            epp_buffer_add_text(&out, epp_format(&arena, "<objURI>%s</objURI>", epp_kinds[i]->uri));
        }

        epp_buffer_add_text(&out, "<svcExtension>");

        for (size_t i = 0; epp_extensions[i] != NULL; i++) {
            epp_buffer_add_text(&out,
                                epp_format(&arena, "<extURI>%s</extURI>", epp_extensions[i]->uri));
        }

        epp_buffer_add_text(&out, "</svcExtension>");
    }

    epp_buffer_add_text(&out, "</svcs></login>");
    run_script((epp_bytes_t){out.data, out.len}, true);
    epp_arena_free(&arena);
}

/* It stays without a gate if its dialect is not built in. */
static void
listen_in(listener_t *listener)
{
    char error[EPP_ERROR_SIZE];

    listener->server = (epp_server_t){.name = "Fuzz",
                                      .dialect = epp_dialect_named(listener->dialect),
                                      .login_attempts = 3,
                                      .certificate_optional = true};
    fuzz_require(epp_dcp_parse(&listener->server.dcp, EPP_ARGS("access=all"), error), "%s", error);

    if (listener->server.dialect != NULL) {
        listener->gate = epp_gate_create(epp_dialect_schema(listener->server.dialect));
        fuzz_require(listener->gate != NULL, "the schema of %s does not compile",
                     listener->dialect);
    }
}

static void
set_up(void)
{
    epp_bytes_t objects = fuzz_read_file("t/fuzz/objects");

    admin = fuzz_connect();
    listen_in(&standard);
    listen_in(&old);

    for (const peer_t *peer = peers; peer < peers + epp_countof(peers); peer++) {
        if (peer->registrar != NULL) {
            log_in(peer);
        }
    }

    run_script(objects, true);
    free((void *) objects.data);
    fuzz_checkpoint(admin);
}

/* Verifying costs more than most scripts, and most scripts write as thousands have before. */
static bool
is_worth_verifying(uint32_t course)
{
    static unsigned seen[COURSES];
    unsigned times = seen[course % COURSES]++;

    return times < VERIFIED_IN_FULL || times % VERIFIED_IN_FULL == 0;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (admin == NULL) {
        set_up();
    }

    script_t script = run_script((epp_bytes_t){(const char *) data, size}, fuzz_replaying);

    if (script.wrote && (fuzz_replaying || is_worth_verifying(script.course))) {
        fuzz_verify(admin);
    }

    if (script.wrote) {
        fuzz_restore(admin);
    }

    return 0;
}
