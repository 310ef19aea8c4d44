/* What the parts of eppctl share. */

#ifndef CTL_H
#define CTL_H

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "epp.h"

enum {
    CTL_DONE,
    CTL_FAILED,
    CTL_USAGE
}; /* the exit status */

#define CTL_CONFIG "/etc/eppctl.conf"
#define CTL_MANY 1000 /* arguments */
#define CTL_MAX_KIND 16
#define CTL_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))

typedef struct ctl_s ctl_t;

typedef struct {
    const char *name;
    const char *value; /* what to call its value; NULL for a switch */
    const char *help;
} ctl_option_t;

/*
 * One row serves the parser and the help text. Its "run" is called, or else its "transact" is run.
 * An argument or an option's value that it calls NAME, ZONE or HOST is a name in the DNS; see
 * arguments.c.
 */
typedef struct {
    const char *words;     /* "zone add" */
    const char *arguments; /* "NAME [KEY=VALUE...]" */
    const char *help;
    int min, max;                /* arguments */
    const ctl_option_t *options; /* end with one that has no name */
    const epp_scope_t *settings; /* those that its help lists */

    /* A handler, given the ctl_t. What it leaves with ctl_result() is shown after the commit. */
    epp_handler_pt transact;
    /* Returns the exit status. */
    int (*run)(ctl_t *ctl);
} ctl_verb_t;

#define CTL_OPTIONS(...) ((const ctl_option_t[]){__VA_ARGS__, {NULL, NULL, NULL}})
#define CTL_SCOPE(scope) (&(const epp_scope_t){scope})

struct ctl_s {
    const ctl_verb_t *verb;
    const char **args; /* end with a NULL */
    json_t *options;   /* from the command line, the environment and the file, in that order */
    json_t *origins;   /* of those that are not from the command line */
    json_t *names;     /* holds the arguments that were rewritten */
    json_t *changes;   /* with --json: committed, and not yet shown */
    json_t *result;
    void *data; /* the verb's own */

    epp_keyring_t *keyring;
    epp_repository_t *repository;
    epp_admin_t *admin;

    json_t *rows; /* of a table, until its columns are measured */
    int *widths;
    size_t n_rows;
    void (*put_row)(const json_t *row); /* for people, in place of columns */
};

/* ---- verbs.c: the table of each noun's verbs, each of which ends with a row without words ---- */

extern const ctl_verb_t *const ctl_nouns[];

/* ---- options.c ---- */

extern const ctl_option_t ctl_global_options[];

/* Finds the verb, its arguments and the options. Returns -1 to go on, or else the exit status. */
int ctl_parse(ctl_t *ctl, char **argv);
/* NULL if it was not given; "" for a switch that was. */
const char *ctl_option(const ctl_t *ctl, const char *name);
const char *ctl_option_or(const ctl_t *ctl, const char *name, const char *otherwise);
/* The verb's first word, in room for CTL_MAX_KIND. Returns "kind". */
char *ctl_kind(const ctl_t *ctl, char *kind);
/* Of any verb; or NULL. */
const ctl_option_t *ctl_find_option(const char *name, size_t len);

/* ---- config.c and arguments.c. Each returns the exit status. ---- */

int ctl_read_defaults(ctl_t *ctl);
/* Refuses an option's value, and says where it came from. */
int ctl_bad_option(const ctl_t *ctl, const char *name, const char *cause);
int ctl_convert_names(ctl_t *ctl);

/* ---- help.c ---- */

/* The first with the noun that "words" start with; NULL if there is no such noun. */
const ctl_verb_t *ctl_first_verb(const char *words);
/* Lists the verbs that start with "noun"; all for "". */
void ctl_help_commands(FILE *out, const char *noun);
void ctl_help_overview(FILE *out, const char *noun);
void ctl_help_verb(FILE *out, const ctl_verb_t *verb);

/* ---- main.c ---- */

/* Print "eppctl: …", and give CTL_FAILED and CTL_USAGE. */
int ctl_fail(const char *format, ...) CTL_PRINTF(1);
int ctl_misuse(const ctl_t *ctl, const char *format, ...) CTL_PRINTF(2);
/* Ends the process if an allocation has failed. */
void *ctl_checked(void *memory) __attribute__((returns_nonnull));
/* Sets ctl->admin, or says why not. Returns the exit status, as do the next two. */
int ctl_connect(ctl_t *ctl);
/* Says why a call on ctl->admin failed, if it did. */
int ctl_status(const ctl_t *ctl, epp_result_t result);
/* Connects, runs a handler, and shows its result. */
int ctl_transact(ctl_t *ctl, epp_handler_pt handler);

/* ---- repository.c ---- */

/* Does the work on objects that a change of the configuration has left. Returns the exit status. */
int ctl_follow_up(ctl_t *ctl, const char *what_is_done);

/* ---- output.c: for people, as JSON or as CSV. Each takes over the JSON that it is given. ---- */

bool ctl_is_for_people(const ctl_t *ctl);
/* Keeps an object, or an array of rows, for ctl_transact() to show, and gives EPP_OK. */
epp_result_t ctl_result(ctl_t *ctl, json_t *object);
/* JSON also gets the "changes" so far. main() shows those of a verb that shows nothing. */
void ctl_show(const ctl_t *ctl, json_t *object);
/* A row of a table. All rows have the same keys. */
void ctl_row(ctl_t *ctl, json_t *row);
void ctl_rows_end(ctl_t *ctl);
/* Writes text so that a terminal shows it, and does not obey it. */
void ctl_put_text(FILE *out, const char *text);

/* ---- record.c ---- */

/* As ctl_json_record(); for people, with amounts as money and without internal fields. */
json_t *ctl_record(const ctl_t *ctl, epp_txn_t *txn, const void *record);
json_t *ctl_readable_record(epp_txn_t *txn, const void *record);
/* What a list and a show start with. */
json_t *ctl_summary(const epp_view_t *view);

/* ---- json.c ---- */

/* Bytes that are not UTF-8 become question marks. */
json_t *ctl_json_text(const char *text);
/* From a list that ends with a NULL. */
json_t *ctl_json_texts(const char *const *texts);
json_t *ctl_json_time(int64_t time);
json_t *ctl_json_hex(const unsigned char *bytes, size_t len);
/* A record's fields that are set. A secret shows only that it is there. */
json_t *ctl_json_record(const void *record);
/* All of it. Clears *whole if it has fields that this release does not know. */
json_t *ctl_json_exact(const void *record, bool *whole);
bool ctl_json_is_time(const ProtobufCFieldDescriptor *field);
/* Every setting of a scope, with its value. */
json_t *ctl_json_settings(epp_scope_t scope, const Epp__Settings *stored);

/* ---- json_read.c and dump_read.c ---- */

/* NULL, and why, on failure. It is for protobuf_c_message_free_unpacked() to free. */
void *ctl_json_read(epp_bytes_t text, const ProtobufCMessageDescriptor *type, char *error);
/* Reads and checks a whole dump, without Redis. */
epp_load_t *ctl_dump_read(FILE *file, epp_repository_t *repository, const epp_observer_t *observer,
                          size_t *faults);

/* ---- files.c. A path may be "-". Each says why it failed. ---- */

/* As epp_file_read(). */
char *ctl_read_file(const char *path, size_t max, bool has_lines, size_t *len);
/* The first line. One that is in doubt gets a warning, or a refusal if it is to be stored. */
char *ctl_read_secret(const char *path, bool is_new);

typedef struct {
    const char *path;
    size_t n;
} ctl_remarks_t;

/* An epp_observer_t's remark(), given a ctl_remarks_t. It prints the first few. */
void ctl_remark(size_t line, const char *text, void *remarks);

/* ---- atomic_file.c: one file at a time, which appears whole and on disk, or not at all ---- */

/* NULL, having said why. A file that it replaces passes on its mode. */
FILE *ctl_atomic_open(const char *path, unsigned mode);
/* Gives the file its name if "status" is CTL_DONE, and else drops it. Returns the exit status. */
int ctl_atomic_close(FILE *file, int status, bool replace);

/* ---- ca.c. A "path" has room for PATH_MAX. ---- */

/* NAME.SUFFIX in the folder that --credentials names. Returns "path". */
const char *ctl_credential_path(const ctl_t *ctl, const char *name, const char *suffix, char *path);
/* Makes a registrar's certificate and key, and says where in "path". Returns the exit status. */
int ctl_issue(const ctl_t *ctl, const char *id, char *path);

/* ---- progress.c ---- */

/* Shows "1200 domains" now and then, if standard error is a terminal. */
void ctl_progress(const char *what, size_t done);
/* Wipes it, so that something else can be printed. */
void ctl_progress_end(void);

/* ---- history.c and archive.c ---- */

/* clang-format off */
#define CTL_ARCHIVE {"archive", "PATH", "an archive of the journal that was moved, or a folder of them"}
/* clang-format on */

/* Gathers the past of the first argument, and runs a handler with that as ctl->data. */
int ctl_inquire(ctl_t *ctl, epp_handler_pt handler);
bool ctl_read_archive(const epp_archive_t *archive, void *ctl);
/* For a verb that moves what is older than --until into the new file that its argument names. */
int ctl_archive_open(ctl_t *ctl, int64_t *until, FILE **file);
int ctl_archive_show(ctl_t *ctl, size_t entries);

/* ---- log.c ---- */

/* clang-format off */
#define CTL_SINCE {"since", "TIME", "from this date or time in UTC, or from so long ago, as 7d"}
#define CTL_UNTIL {"until", "TIME", "up to and with this date or time, or up to so long ago"}
/* clang-format on */

/* An epp_watcher_pt that adds to ctl->changes. */
void ctl_note_changes(const Epp__JournalEntry *entry, void *ctl);
/* It frees the line. */
void ctl_put_json_line(FILE *out, json_t *line);
/* Connects, and reads those two options: 0 and INT64_MAX without them. Returns the exit status. */
int ctl_time_range(ctl_t *ctl, int64_t *since, int64_t *until);

#endif
