/*
 * Reading a whole repository as it was at one instant, while others write. For as long as a
 * snapshot is held, each commit first puts aside what it changes; see snapshot.lua.
 */

#ifndef EPP_SNAPSHOT_H
#define EPP_SNAPSHOT_H

#include "operate/link/admin.h"

/*
 * Calls "body", in which epp_admin_query(), and all that is built on it, sees that instant, also in
 * txn->now. So do the queries GET, HGET, HKEYS, HGETALL and XLEN, and epp_stream_end(); any other
 * is an error. A read that cannot be of that instant fails.
 *
 * After a minute without a read, or where Redis takes no writes, as on a replica, the snapshot
 * lasts only until the repository changes.
 */
epp_result_t epp_admin_snapshot(epp_admin_t *admin,
                                epp_result_t (*body)(epp_admin_t *admin, void *data), void *data);

/* ---- Only inside a body ---- */

#define EPP_SNAPSHOT_BATCH 500
#define EPP_RANK_NONE (-1)
#define EPP_WALK_MEMORY ((size_t) 256 << 20) /* for a walk that keeps little else */

typedef struct {
    /* Sets a key's rank, from 0 to 254, or EPP_RANK_NONE to leave it out. */
    epp_result_t (*rank)(epp_admin_t *admin, const char *key, int *rank, void *data);
    /* Takes up to EPP_SNAPSHOT_BATCH keys of one rank. */
    epp_result_t (*batch)(int rank, const char *const *keys, size_t n, void *data);
    void *data;
    size_t memory; /* for keys, in bytes */
} epp_walk_t;

/*
 * Gives the keys of that instant, each once, by rank and then by name. Some later ones are among
 * them, which read as absent. It takes one scan of Redis for each time that the keys with a rank
 * fill its memory, at about 50 bytes each.
 */
epp_result_t epp_snapshot_walk(epp_admin_t *admin, const epp_walk_t *walk);

/* Visits the entries of a queue, the oldest first. */
epp_result_t epp_snapshot_queue(epp_admin_t *admin, const char *key,
                                epp_result_t (*visit)(epp_bytes_t entry, void *data), void *data);

/* ---- For admin.c ---- */

/* By this machine's clock. */
int64_t epp_snapshot_time(const epp_snapshot_t *snapshot);
/* The reply to a transaction's fetch; NULL, having noted why, if there is none. */
redisReply *epp_snapshot_fetch(epp_admin_t *admin, epp_txn_t *txn);

#endif
