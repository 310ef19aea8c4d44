/* Comparing an export with the one before it, in eight bytes for each delegation. */

#include <stdlib.h>

#include "operate/zone/digest.h"
#include "operate/zone/public.h"

#define KEPT 1U /* the lowest bit of a delegation's digest: the newer file has it too */

typedef struct {
    uint64_t *digests;
    size_t n, size;
} owners_t;

typedef bool (*owner_pt)(owners_t *owners, uint64_t digest);

bool
epp_removal_is_excessive(epp_removal_limit_t limit, size_t removed, size_t delegations)
{
    return removed > limit.count && removed * 100 > delegations * limit.percent;
}

static int
compare_owners(const void *first, const void *second)
{
    uint64_t a = *(const uint64_t *) first | KEPT, b = *(const uint64_t *) second | KEPT;

    return (a > b) - (a < b);
}

static bool
add_owner(owners_t *owners, uint64_t digest)
{
    /* The records of a delegation stand together. */
    if (owners->n > 0 && owners->digests[owners->n - 1] == digest) {
        return true;
    }

    if (owners->n == owners->size) {
        uint64_t *more = reallocarray(owners->digests, 2 * owners->size, sizeof(*more));

        if (more == NULL) {
            return false;
        }

        owners->digests = more;
        owners->size *= 2;
    }

    owners->digests[owners->n++] = digest;

    return true;
}

static bool
keep_owner(owners_t *owners, uint64_t digest)
{
    uint64_t *found = bsearch(&digest, owners->digests, owners->n, sizeof(digest), compare_owners);

    if (found != NULL) {
        *found |= KEPT;
    }

    return true;
}

static uint64_t
owner_of(const char *line)
{
    return epp_digest(0, line, strcspn(line, "\t")) & ~(uint64_t) KEPT;
}

/* The digest of the first line, without the serial. False unless that is an export's SOA. */
static bool
read_soa(const char *line, uint64_t *digest)
{
    int serial = 0, rest = 0;

    if (strstr(line, "\tIN\tSOA\t") == NULL
        || sscanf(line, "%*s %*s IN SOA %*s %*s %n%*[0-9]%n", &serial, &rest) != 0 || rest == 0) {
        return false;
    }

    *digest = epp_digest(epp_digest(0, line, (size_t) serial), line + rest, strlen(line + rest));

    return true;
}

static const char *
read_file(FILE *file, uint64_t *sum, owner_pt note, owners_t *owners)
{
    char *line = NULL;
    size_t size = 0;
    const char *fault = NULL;

    if (getline(&line, &size, file) > 0) {
        uint64_t apex = owner_of(line);

        fault = read_soa(line, sum) ? NULL : "it does not start as an export does";

        for (ssize_t len; fault == NULL && (len = getline(&line, &size, file)) > 0;) {
            *sum += epp_digest(0, line, (size_t) len);

            if (strstr(line, "\tIN\tNS\t") != NULL && owner_of(line) != apex
                && !note(owners, owner_of(line))) {
                fault = "out of memory";
            }
        }
    }

    free(line);

    return fault == NULL && !feof(file) ? "it cannot be read to its end" : fault;
}

const char *
epp_zone_files_compare(FILE *older, FILE *newer, epp_zone_difference_t *difference)
{
    owners_t owners = {.digests = malloc(sizeof(uint64_t)), .size = 1};
    uint64_t before = 0, after = 0;
    const char *fault =
        owners.digests != NULL ? read_file(older, &before, add_owner, &owners) : "out of memory";

    if (fault == NULL) {
        qsort(owners.digests, owners.n, sizeof(*owners.digests), compare_owners);
        fault = read_file(newer, &after, keep_owner, &owners);
    }

    *difference = (epp_zone_difference_t){fault == NULL && before == after, owners.n, 0};

    for (size_t i = 0; i < owners.n; i++) {
        difference->removed += !(owners.digests[i] & KEPT);
    }

    free(owners.digests);

    return fault;
}
