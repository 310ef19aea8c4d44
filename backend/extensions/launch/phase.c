/* A zone's phases (RFC 8334 2.3). They follow from its setting and the clock: nothing is stored. */

#include "core/text.h"
#include "extensions/launch/launch.h"

const char *const epp_phase_names[EPP_PHASES] = {"sunrise", "landrush", "claims", "open", "closed"};

epp_phase_t
epp_phase_named(const char *name)
{
    int place = epp_text_find(epp_phase_names, EPP_PHASES, name);

    return place >= 0 ? (epp_phase_t) place : EPP_PHASES;
}

static const char *
parse(epp_arena_t *arena, const char *phases, int64_t now, epp_schedule_t *schedule)
{
    int64_t before = INT64_MIN;

    *schedule = (epp_schedule_t){.active = EPP_CLOSED, .last = EPP_OPEN};

    for (const char **item = epp_text_split(arena, phases); *item != NULL; item++) {
        const char *at = *item + strcspn(*item, "@");
        epp_phase_t phase = epp_phase_named(epp_memdup(arena, *item, (size_t) (at - *item)));
        int64_t begins = INT64_MIN + 1;

        if (phase == EPP_PHASES) {
            return epp_format(arena, "\"%.100s\" is not one of " EPP_PHASE_WORDS "|closed", *item);
        }

        if (*at == '@' && !epp_time_parse(at + 1, &begins)) {
            return epp_format(arena, "\"%.100s\" is no time such as 2030-01-31T16:00:00Z", at + 1);
        }

        if (begins <= before) {
            return epp_format(arena,
                              "%s needs a time after that of the phase before, as in %s@TIME",
                              epp_phase_names[phase], epp_phase_names[phase]);
        }

        schedule->ahead = begins <= now ? 0 : schedule->ahead;

        if (phase != EPP_CLOSED) {
            schedule->phases |= 1U << phase;
            schedule->ahead |= 1U << phase;
            schedule->last = phase;
        }

        schedule->active = begins <= now ? phase : schedule->active;
        before = begins;
    }

    return NULL;
}

const char *
epp_phases_fault(epp_arena_t *arena, const char *phases)
{
    epp_schedule_t schedule;

    return parse(arena, phases, 0, &schedule);
}

bool
epp_zone_has_phases(const epp_config_t *config, const epp_zone_t *zone)
{
    return config->policy.launch && zone != NULL && *zone->policy.phases != '\0';
}

epp_schedule_t
epp_schedule_of(epp_txn_t *txn, const char *name)
{
    const epp_zone_t *zone = epp_zone_of(txn->config, name);
    epp_schedule_t schedule = {.active = EPP_OPEN, .last = EPP_OPEN, .phases = 1U << EPP_OPEN};

    if (epp_zone_has_phases(txn->config, zone)) {
        parse(txn->pool, zone->policy.phases, txn->now, &schedule);
        schedule.takes_applications = zone->policy.applications >> schedule.active & 1;
        schedule.needs_notices = zone->policy.claims_phases >> schedule.active & 1;
    }

    return schedule;
}

int64_t
epp_phase_price(const epp_zone_policy_t *policy, epp_phase_t phase)
{
    const int64_t prices[EPP_PHASES] = {
        [EPP_SUNRISE] = policy->price_sunrise,
        [EPP_LANDRUSH] = policy->price_landrush,
        [EPP_CLAIMS] = policy->price_claims,
    };

    return prices[phase];
}
