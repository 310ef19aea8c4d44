/* Every key of a repository. In Redis each has "{ID}" in front. dump/dump.c lists them too. */

#ifndef EPP_KEYS_H
#define EPP_KEYS_H

/* Records: an 8-byte version stamp, then a message. An Object's key is "KIND:NAME". */
#define EPP_KEY_CONFIG "config"
#define EPP_KEY_VERSION "version"            /* empty; rewritten with the config or a registrar */
#define EPP_KEY_MEMO "memo"                  /* empty; rewritten with a host's name */
#define EPP_KEY_REGISTRAR "registrar:"       /* + id */
#define EPP_KEY_HOST_NAME "host-name:"       /* + a host's id: Names, of one */
#define EPP_KEY_SUBORDINATES "subordinates:" /* + a domain's name: Names */
#define EPP_KEY_BUCKET "bucket:"             /* + GENERATION:NUMBER: a Bucket of a list of names */
#define EPP_KEY_SPARE_LIST "spare-list:" /* + LIST:ZONE: the NameList being written or removed */
#define EPP_KEY_TOKEN "token:"           /* + a domain's name */
#define EPP_KEY_ORGANIZATION "organization:" /* + its id: Names, of the one contact that it is */
#define EPP_KEY_IDN_RULES "idn-rules:"       /* + its id */
#define EPP_KEY_VARIANTS "variants:"         /* + an index label, a dot and a zone: Names */
#define EPP_KEY_FORMER "former:"             /* + its id: FormerData */
#define EPP_KEY_APPLICATIONS "applications:" /* + a name [" " registrar]: undecided Names */
#define EPP_KEY_CARRIED "carried:"           /* + registrar */
#define EPP_KEY_ALLOCATION "allocation:"     /* + LIST:ROID */
#define EPP_KEY_LOADING "loading"            /* Text: the mark of the load that is under way */

/* Hashes. */
#define EPP_KEY_LINKS "links:"       /* + KIND:IDENTITY: sponsor -> how many of theirs use it */
#define EPP_KEY_BALANCES "balances"  /* registrar -> amount */
#define EPP_KEY_SESSIONS "sessions:" /* + registrar: worker -> "COUNT EXPIRY SVTRID" */
#define EPP_KEY_FAILED_LOGINS "failed-logins:" /* + a day since 1970: registrar -> how many */
#define EPP_KEY_MOVED "moved"                  /* what a "registrar move" has done so far */
#define EPP_KEY_PUBLISHERS "publishers"        /* "ZONE SERVER" -> when it was last in step */
#define EPP_KEY_ZONE_SERIALS "zone-serials"    /* zone -> the serial of its last export */

/* Hashes of the reports' counters: + MONTH:ZONE:REGISTRAR. See registry/tally.h. */
#define EPP_KEY_TALLY "tally:"
#define EPP_KEY_ACTIVITY "activity:"

/* Sorted sets. */
#define EPP_KEY_REGISTRARS "registrars" /* ids, scored 1 once removed */
#define EPP_KEY_IDLE "idle"             /* KIND:IDENTITY, scored by time; see object/unused.h */
#define EPP_KEY_DUE "due"               /* objects' keys, scored by when time next changes them */
#define EPP_KEY_REVIEWS "reviews"       /* objects' keys, scored by when they were held */
#define EPP_KEY_QUEUE "queue:"          /* + registrar: a serial number, then a Message */
#define EPP_KEY_TREE "tree:" /* + "v4:DEPTH" or "v6:DEPTH": networks, as "FIRST LAST ROID" */

/* Sorted sets that format 2 has added. They all start alike, and "eppctl migrate" builds them. */
#define EPP_KEY_INDEX "index:"
#define EPP_INDEX_LOCKED_USERS "locked-users:" /* + a host's id: the locked domains that use it */
#define EPP_INDEX_GLUE "glue"                  /* "ADDRESS NAME" of each name server's address */
#define EPP_INDEX_CONTACTS "contacts"          /* "ROID ID" of each, the ROID in capitals */
#define EPP_INDEX_APPLICATIONS "applications"  /* the ids of those that are undecided */
#define EPP_INDEX_LOCKED_NETWORKS "locked-networks:" /* + "v4" or "v6": as in the tree */

/* Streams, whose entries have one field with a message in it. */
#define EPP_KEY_JOURNAL "journal"
#define EPP_KEY_LEDGER "ledger:"   /* + registrar */
#define EPP_KEY_REPORTS "reports:" /* + a domain's name */
#define EPP_STREAM_FIELD "e"

/* The last serial number given to an entry of any queue. */
#define EPP_KEY_SERIAL "serial"
#define EPP_SERIAL_DIGITS 16

/* Only while snapshots are held: their list, and each one's two keys. See snapshot.lua. */
#define EPP_KEY_SNAPSHOTS "snapshots"
#define EPP_KEY_SNAPSHOT "snapshot:" /* + its id, and then ":index" */

/*
 * Never written. While the slot migrates, Redis Cluster turns away each command that names a
 * missing key, so every commit names this one: a script that emptied a key would otherwise fail
 * halfway.
 */
#define EPP_KEY_ABSENT "absent"

#endif
