import { createHash } from 'node:crypto';
import ipaddr from 'ipaddr.js';
import { Problem } from '#problem';
import type { RateLimitName } from '#settings';
import { unitOf, type Realm } from './realm.ts';
import { sweepSoon } from './sweep.ts';

/**
 * Which limits an attempt counts against, and for whom. Counters are rows in the realm's own tables, so they hold across
 * runtimes and restarts. Each covers a fixed window that opens with its first attempt.
 */
export type Counters = Readonly<Partial<Record<RateLimitName, string>>>;

interface Count {
  readonly key: string;
  readonly count: number;
  readonly secondsLeft: number;
}

const COUNT = `replace(key::text, '-', '') AS key, count, ceil(extract(epoch FROM expires_at - now()))::int AS "secondsLeft"`;

/** Counts one attempt, and refuses it if it is one too many. */
export async function countAttempt(realm: Realm, counters: Counters): Promise<void> {
  const { database, tables } = unitOf(realm);
  const names = namesByKey(counters);
  sweepSoon(realm);
  const counts = await database.query<Count>({
    text: `INSERT INTO ${tables.attempts} AS old (key, count, expires_at)
           SELECT key, 1, now() + make_interval(secs => seconds)
             FROM unnest($1::uuid[], $2::int[]) AS given (key, seconds)
            ORDER BY key
               ON CONFLICT (key) DO UPDATE
              SET count = CASE WHEN old.expires_at > now() THEN old.count + 1 ELSE 1 END,
                  expires_at = CASE WHEN old.expires_at > now() THEN least(old.expires_at, excluded.expires_at)
                                    ELSE excluded.expires_at END
           RETURNING ${COUNT}`,
    values: [[...names.keys()], [...names.values()].map((name) => realm.settings.rateLimits[name].windowSeconds)],
  });
  refuseExcess(realm, names, counts, 0);
}

/** Refuses when a limit is used up, and counts nothing. */
export async function checkAttempts(realm: Realm, counters: Counters): Promise<void> {
  const { database, tables } = unitOf(realm);
  const names = namesByKey(counters);
  const counts = await database.query<Count>({
    text: `SELECT ${COUNT} FROM ${tables.attempts} WHERE key = ANY ($1::uuid[]) AND expires_at > now()`,
    values: [[...names.keys()]],
  });
  refuseExcess(realm, names, counts, 1);
}

export async function clearAttempts(realm: Realm, counters: Counters): Promise<void> {
  const { database, tables } = unitOf(realm);
  for (const key of namesByKey(counters).keys())
    await database.query({ text: `DELETE FROM ${tables.attempts} WHERE key = $1`, values: [key] });
}

/** One IPv6 subscriber has a whole /64 to pick addresses from. */
export function networkOf(address: string): string {
  if (!ipaddr.isValid(address)) return address;
  const parsed = ipaddr.process(address);
  return parsed instanceof ipaddr.IPv6 ? parsed.parts.slice(0, 4).join(':') : parsed.toString();
}

/** Keys are hashed, because people type passwords into the e-mail field. */
function namesByKey(counters: Counters): Map<string, RateLimitName> {
  const entries = Object.entries(counters) as [RateLimitName, string][];
  return new Map(
    entries.map(([name, subject]) => [
      createHash('sha256').update(`${name} ${subject}`).digest('hex').slice(0, 32),
      name,
    ]),
  );
}

function refuseExcess(realm: Realm, names: Map<string, RateLimitName>, counts: Count[], pending: number): void {
  for (const { key, count, secondsLeft } of counts.toSorted((a, b) => b.secondsLeft - a.secondsLeft)) {
    const name = names.get(key);
    if (!name) continue;
    const { max, windowSeconds } = realm.settings.rateLimits[name];
    if (count + pending <= max) continue;
    const detail = `The limit ${name} is exceeded: at most ${max} in ${windowSeconds} seconds. Try again later.`;
    throw new Problem('rate_limited', detail, { retryAfterSeconds: secondsLeft, extensions: { limit: { name, max } } });
  }
}
