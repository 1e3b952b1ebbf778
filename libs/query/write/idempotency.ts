import { createHash, hash } from 'node:crypto';
import { enforce, Problem } from '#problem';
import { qualify } from '#sql';
import { IDEMPOTENCY_TABLE } from '#system-tables';
import type { Principal } from '../principal.ts';
import { IDEMPOTENCY_HOURS, IDEMPOTENCY_KEY_LENGTH, SWEPT_KEYS } from './limits.ts';
import type { Unit, Write } from './unit.ts';

export interface Remembered<Result> {
  readonly result: Result;
  /** Nothing was written: an earlier request did it. */
  readonly isReplay: boolean;
}

/**
 * Makes a write happen once for a key. The key is claimed in the write's own transaction, so it is kept exactly when
 * the write is, and a retry that comes too early waits on the claim. `request` is all that makes the request what it
 * is, and `Result` must survive JSON.
 */
export function onlyOnce<Result>(
  key: string,
  request: readonly (string | Buffer)[],
  write: Write<Result>,
): Write<Remembered<Result>> {
  if (key === '') throw new Problem('malformed_request', 'The idempotency key is empty.');
  enforce(IDEMPOTENCY_KEY_LENGTH, key.length);
  const fingerprint = request
    .reduce((digest, part) => digest.update(`${part.length}:`).update(part), createHash('sha256'))
    .digest();

  async function run(unit: Unit): Promise<Remembered<Result>> {
    const { connection } = unit;
    const table = qualify(unit.namespace, IDEMPOTENCY_TABLE);
    const id = hash('sha256', JSON.stringify([...callerOf(unit.writer.principal), key]), 'buffer');
    const claimed = await connection.query({
      text: `INSERT INTO ${table} AS kept (key, fingerprint, expires_at)
             VALUES ($1, $2, now() + interval '${IDEMPOTENCY_HOURS} hours')
             ON CONFLICT (key) DO UPDATE SET fingerprint = excluded.fingerprint, expires_at = excluded.expires_at
               WHERE kept.expires_at <= now()
             RETURNING 1`,
      values: [id, fingerprint],
    });
    if (claimed.length === 0) {
      const [kept] = await connection.query<{ outcome: string }>({
        text: `SELECT outcome FROM ${table} WHERE key = $1 AND fingerprint = $2`,
        values: [id, fingerprint],
      });
      if (kept) return { result: JSON.parse(kept.outcome) as Result, isReplay: true };
      throw new Problem(
        'idempotency_key_reused',
        'The idempotency key was used for another request. Make a new key for each.',
      );
    }

    const result = await write.run(unit);
    await connection.query({
      text: `WITH swept AS (
               DELETE FROM ${table} WHERE key = ANY (ARRAY(
                 SELECT key FROM ${table} WHERE expires_at <= now() LIMIT ${SWEPT_KEYS} FOR UPDATE SKIP LOCKED
               ))
             )
             UPDATE ${table} SET outcome = $2 WHERE key = $1`,
      values: [id, JSON.stringify(result)],
    });
    return { result, isReplay: false };
  }
  return { isOneStatement: false, run };
}

/** The scopes count, so that a narrow API key cannot replay what its owner was shown. */
function callerOf(principal: Principal): unknown[] {
  if (principal.kind === 'anonymous') return [principal.kind];
  return [principal.kind, principal.id, principal.kind === 'user' ? principal.scopes : undefined];
}
