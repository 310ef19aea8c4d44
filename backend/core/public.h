/* The part of the public interface that all the rest builds on: results, names, files and times. */

#ifndef EPP_CORE_PUBLIC_H
#define EPP_CORE_PUBLIC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define EPP_VERSION "1.1.0"

#define EPP_ERROR_SIZE 512      /* of every "error" buffer below */
#define EPP_FINGERPRINT_SIZE 32 /* SHA-256 */

typedef struct {
    const char *data;
    size_t len;
} epp_bytes_t;

/* RFC 5730 section 3. */
typedef enum {
    EPP_OK = 1000,
    EPP_ACTION_PENDING = 1001,
    EPP_NO_MESSAGES = 1300,
    EPP_ACK_TO_DEQUEUE = 1301,
    EPP_ENDING_SESSION = 1500,
    EPP_UNKNOWN_COMMAND = 2000,
    EPP_SYNTAX_ERROR = 2001,
    EPP_USE_ERROR = 2002,
    EPP_PARAMETER_MISSING = 2003,
    EPP_VALUE_RANGE_ERROR = 2004,
    EPP_VALUE_SYNTAX_ERROR = 2005,
    EPP_UNIMPLEMENTED_VERSION = 2100,
    EPP_UNIMPLEMENTED_COMMAND = 2101,
    EPP_UNIMPLEMENTED_OPTION = 2102,
    EPP_UNIMPLEMENTED_EXTENSION = 2103,
    EPP_BILLING_FAILURE = 2104,
    EPP_NOT_RENEWABLE = 2105,
    EPP_NOT_TRANSFERABLE = 2106,
    EPP_AUTHENTICATION_ERROR = 2200,
    EPP_AUTHORIZATION_ERROR = 2201,
    EPP_INVALID_AUTHINFO = 2202,
    EPP_PENDING_TRANSFER = 2300,
    EPP_NOT_PENDING_TRANSFER = 2301,
    EPP_OBJECT_EXISTS = 2302,
    EPP_OBJECT_MISSING = 2303,
    EPP_STATUS_PROHIBITS = 2304,
    EPP_ASSOCIATION_PROHIBITS = 2305,
    EPP_POLICY_ERROR = 2306,
    EPP_UNIMPLEMENTED_OBJECT = 2307,
    EPP_DATA_POLICY_VIOLATION = 2308,
    EPP_COMMAND_FAILED = 2400,
    EPP_FAILED_CLOSING = 2500,
    EPP_AUTHENTICATION_CLOSING = 2501,
    EPP_SESSION_LIMIT = 2502,

    /* These two never reach the wire. */
    EPP_AGAIN = 3000,       /* something is not in hand yet: the handler will run again */
    EPP_FATE_UNKNOWN = 3001 /* a commit may or may not have happened */
} epp_result_t;

#define epp_succeeded(result) ((result) < EPP_UNKNOWN_COMMAND)

/* Returns from a handler unless the call succeeded. */
#define EPP_TRY(call) \
    do { \
        epp_result_t tried = (call); \
        if (!epp_succeeded(tried)) { \
            return tried; \
        } \
    } while (0)

/* Likewise, but it notes EPP_AGAIN in "result" and goes on, so that one trip serves a loop. */
#define EPP_GATHER(result, call) \
    do { \
        epp_result_t gathered = (call); \
        if (gathered == EPP_AGAIN) { \
            (result) = gathered; \
        } else if (!epp_succeeded(gathered)) { \
            return gathered; \
        } \
    } while (0)

/* ---- Names as they are typed ---- */

#define EPP_NAME_SIZE 256

/* Folds case, drops a final dot, and makes A-labels by UTS 46. The error reads "is not …". */
bool epp_name_to_ascii(const char *typed, char name[EPP_NAME_SIZE], char *error);

/* ---- Files. A NULL path is standard input. The caller frees what is read. ---- */

#define EPP_LINE_MAX 65536
#define EPP_SMALL_FILE ((size_t) 1 << 20)
#define EPP_DECODED_SIZE(len) ((len) + (len) / 2 + 1)

/* Ends with a NUL. NULL, and why, also beyond "max" bytes, or EPP_LINE_MAX in one of its lines. */
char *epp_file_read(const char *path, size_t max, bool has_lines, size_t *len, char *error);
/*
 * Turns UTF-16 and UTF-32 that have a byte-order mark into UTF-8, drops the mark, and ends lines
 * with \n. Returns 0, or the line at which it proves to be no text.
 */
size_t epp_file_decode(epp_bytes_t file, char *text);
/* Both of those. */
char *epp_file_text(const char *path, size_t max, char *error);
/* The first line as it stands. *doubt is NULL, or why it may not be meant so: "is in quotes". */
char *epp_file_secret(const char *path, const char **doubt, char *error);

/* These two cut the text. White space includes no-break spaces and the like. */
char *epp_line_trim(char *text);
/* Takes off white space, quotes and a # comment. Returns what is wrong, or NULL. */
const char *epp_line_value(char *text, const char **value);

/* ---- Times ---- */

#define EPP_TIME_SIZE 21

/* As "2001-02-03T04:05:06Z". Returns "text". */
char *epp_time_format(int64_t time, char *text);
/* XML Schema's dateTime, or its date, which gives that day's start in UTC whatever its zone. */
bool epp_time_parse(const char *text, int64_t *time);

#endif
