import { createHmac, randomBytes } from 'node:crypto';
import { qualify, type Store } from '#sql';
import { AUDIT_TABLE, SEAL_TABLE } from '#system-tables';

/** What a seal holds of one entry: its id, and the SHA-256 of all its columns. */
export const FINGERPRINT_BYTES = 8 + 32;

/** A point in the chain: everything up to this entry, and the MAC that vouches for it. */
export interface Link {
  readonly lastId: string;
  readonly mac: string;
}

/** The chain's key and its two ends. It is kept outside the tenant's database, so neither end can be cut off unseen. */
export interface Anchor {
  readonly key: string;
  /** How far retention has trimmed. */
  readonly base: Link;
  readonly head: Link;
  /** Rows up to `base` may still be there. */
  readonly trimming: boolean;
}

/** One tenant's log. Whoever holds it must be the only one to seal, trim or verify that log. */
export interface Chain {
  readonly store: Store;
  readonly anchor: Anchor;
  save(anchor: Anchor): Promise<void>;
}

export interface Batch {
  readonly lastId: string;
  /** The time of its latest entry, in milliseconds since the epoch. */
  readonly newestMs: string;
  /** Fingerprints, in order of id. */
  readonly entries: Buffer;
}

export interface Seal extends Batch, Link {}

export function newAnchor(): Anchor {
  const start = { lastId: '0', mac: '' };
  return { key: randomBytes(32).toString('hex'), base: start, head: start, trimming: false };
}

/** What the vault binds a tenant's anchor to. */
export function anchorContext(tenantId: string): string {
  return `audit-anchor:${tenantId}`;
}

export function macOf({ key }: Anchor, previous: Link, { lastId, newestMs, entries }: Batch): string {
  return createHmac('sha256', Buffer.from(key, 'hex'))
    .update(`terrace-audit-1:${previous.lastId}:${previous.mac}:${lastId}:${newestMs}:`)
    .update(entries)
    .digest('hex');
}

/** Fingerprints the first `limit` entries with `afterId < id <= lastId`. PostgreSQL hashes, so no entry travels. */
export async function readBatch(
  { database, namespace }: Store,
  afterId: string,
  lastId: string,
  limit: number,
): Promise<Batch | undefined> {
  const [batch] = await database.query<Batch>({
    text: `SELECT max(id) AS "lastId",
                  greatest(least(extract(epoch FROM max(at)) * 1000, 1e15), 0)::bigint AS "newestMs",
                  string_agg(int8send(id) || sha256(convert_to(array_to_json(ARRAY[
                    extract(epoch FROM at)::text, model, record_id, action, actor_type, actor_id,
                    request_id, address, before::text, after::text
                  ])::text, 'UTF8')), '' ORDER BY id) AS entries
             FROM (SELECT * FROM ${qualify(namespace, AUDIT_TABLE)}
                    WHERE id > $1 AND id <= $2 ORDER BY id LIMIT $3) batch
           HAVING count(*) > 0`,
    values: [afterId, lastId, limit],
  });
  return batch;
}

const SEALS_AT_ONCE = 50;

/** The seals from the base on, a few at a time, for as long as each follows from the one before. */
export async function* soundSeals({ store, anchor }: Chain): AsyncIterable<Seal[]> {
  let previous = anchor.base;
  for (;;) {
    const found = await store.database.query<Seal>({
      text: `SELECT last_id AS "lastId", newest_ms AS "newestMs", entries, encode(mac, 'hex') AS mac
               FROM ${qualify(store.namespace, SEAL_TABLE)}
              WHERE last_id > $1 AND last_id <= $2 ORDER BY last_id LIMIT ${SEALS_AT_ONCE}`,
      values: [previous.lastId, anchor.head.lastId],
    });
    const sound = [];
    for (const seal of found) {
      if (seal.mac !== macOf(anchor, previous, seal)) break;
      sound.push(seal);
      previous = seal;
    }
    if (sound.length > 0) yield sound;
    if (sound.length < SEALS_AT_ONCE) return;
  }
}

export async function moveAnchor(chain: Chain, change: Partial<Anchor>): Promise<Chain> {
  const anchor = { ...chain.anchor, ...change };
  await chain.save(anchor);
  return { ...chain, anchor };
}
