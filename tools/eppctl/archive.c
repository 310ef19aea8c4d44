/* Archive files: what the verbs that write one share, and reading one of the journal. */

#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ctl.h"

#define LINE_START "{\"id\": \""

int
ctl_archive_open(ctl_t *ctl, int64_t *until, FILE **file)
{
    const char *path = ctl->args[0];

    if (ctl_option(ctl, "until") == NULL) {
        return ctl_misuse(ctl, "say what is old, as in --until 90d");
    }

    if (access(path, F_OK) == 0) {
        return ctl_fail("%s exists, and an archive is never replaced", path);
    }

    int status = ctl_time_range(ctl, &(int64_t){0}, until);

    return status == CTL_DONE && (*file = ctl_atomic_open(path, 0640)) == NULL ? CTL_FAILED
                                                                               : status;
}

int
ctl_archive_show(ctl_t *ctl, size_t entries)
{
    ctl_show(ctl, json_pack("{so sI}", "file", ctl_json_text(ctl->args[0]), "entries",
                            (json_int_t) entries));

    return CTL_DONE;
}

/* The lines of one entry follow each other, and start with its id. */
static size_t
count_entries(FILE *file)
{
    char *line = NULL, last[sizeof(epp_position_t)] = "";
    size_t size = 0, n = 0;

    while (getline(&line, &size, file) > 0) {
        const char *id = line + strlen(LINE_START);

        if (strncmp(line, LINE_START, strlen(LINE_START)) == 0
            && (n == 0 || strncmp(id, last, strlen(last)) != 0)) {
            snprintf(last, sizeof(last), "%.*s", (int) strcspn(id, "\"") + 1, id);
            n++;
        }
    }

    free(line);

    return n;
}

/* It is known by its number of entries, since it may have been moved or renamed. */
static FILE *
open_if_it_is(const char *path, const epp_archive_t *archive)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "r") : NULL;

    if (file != NULL
        && (count_entries(file) != archive->entries || fseek(file, 0, SEEK_SET) != 0)) {
        fclose(file);
        file = NULL;
    }

    return file;
}

static FILE *
find(const ctl_t *ctl, const epp_archive_t *archive)
{
    const char *place = ctl_option(ctl, "archive"), *slash = strrchr(archive->path, '/');
    FILE *file = NULL;
    char path[PATH_MAX];

    if (place != NULL) {
        snprintf(path, sizeof(path), "%s/%s", place, slash != NULL ? slash + 1 : archive->path);
        file = open_if_it_is(path, archive);
    }

    file = file != NULL ? file : open_if_it_is(archive->path, archive);

    return file != NULL || place == NULL ? file : open_if_it_is(place, archive);
}

/* The reverse of what log.c writes. NULL if it is damaged. */
static Epp__JournalEntry *
entry_of(json_t *line)
{
    static const char *const of_entry[] = {"actor", "cltrid", "svtrid"};
    json_t *change = json_copy(line);
    json_t *entry =
        json_pack("{sO* s[o]}", "committed_at", json_object_get(line, "time"), "changes", change);
    char error[EPP_ERROR_SIZE];

    for (size_t i = 0; i < sizeof(of_entry) / sizeof(of_entry[0]); i++) {
        json_object_set(entry, of_entry[i], json_object_get(line, of_entry[i]));
        json_object_del(change, of_entry[i]);
    }

    json_object_del(change, "id");
    json_object_del(change, "time");

    char *text = json_dumps(entry, 0);
    void *record = text != NULL ? ctl_json_read((epp_bytes_t){text, strlen(text)},
                                                &epp__journal_entry__descriptor, error)
                                : NULL;

    free(text);
    json_decref(entry);

    return record;
}

static void
offer(const epp_archive_t *archive, const char *text)
{
    json_t *line = json_loads(text, 0, NULL);
    const char *id = json_string_value(json_object_get(line, "id"));
    Epp__JournalEntry *entry = id != NULL ? entry_of(line) : NULL;

    archive->visit(id != NULL ? id : "", entry, archive->data);
    protobuf_c_message_free_unpacked((ProtobufCMessage *) entry, NULL);
    json_decref(line);
}

/* Parsing is slow. A line that has an escape, or has been cut, could be anything. */
static bool
may_matter(const epp_archive_t *archive, const char *line, size_t len)
{
    for (const char *const *word = archive->words; *word != NULL; word++) {
        if (strstr(line, *word) != NULL) {
            return true;
        }
    }

    return strchr(line, '\\') != NULL || strstr(line, "\"damaged\"") != NULL || len < 2
           || strcmp(line + len - 2, "}\n") != 0;
}

bool
ctl_read_archive(const epp_archive_t *archive, void *ctl)
{
    FILE *file = find(ctl, archive);
    char *line = NULL;
    size_t size = 0, n = 0;

    if (file == NULL) {
        return false;
    }

    for (ssize_t len; (len = getline(&line, &size, file)) > 0; n++) {
        if (n == 0 || may_matter(archive, line, (size_t) len)) {
            offer(archive, line);
        }
    }

    if (ferror(file)) {
        archive->visit("", NULL, archive->data);
    }

    free(line);
    fclose(file);

    return true;
}
