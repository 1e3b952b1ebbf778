import { qualify } from '#sql';
import { AUDIT_TABLE, SEAL_TABLE } from '#system-tables';
import { moveAnchor, soundSeals, type Chain } from './chain.ts';

/**
 * Deletes the oldest batches whose entries all came before `cutoff`. Their age is read from the seals, so back-dating
 * an entry does not get it trimmed.
 */
export async function trimLog(untrimmed: Chain, cutoff: Date): Promise<Chain> {
  let chain = await finishTrim(untrimmed);
  for await (const seals of soundSeals(chain)) {
    const firstKept = seals.findIndex(({ newestMs }) => Number(newestMs) >= cutoff.getTime());
    const last = firstKept < 0 ? seals.at(-1) : seals[firstKept - 1];
    if (last) {
      const base = { lastId: last.lastId, mac: last.mac };
      chain = await finishTrim(await moveAnchor(chain, { base, trimming: true }));
    }
    if (firstKept >= 0) break;
  }
  return chain;
}

/** The anchor moves before the rows go, so a crash between the two never looks like tampering. */
export async function finishTrim(chain: Chain): Promise<Chain> {
  const { store, anchor } = chain;
  if (!anchor.trimming) return chain;
  await store.database.query({
    text: `WITH entries AS (DELETE FROM ${qualify(store.namespace, AUDIT_TABLE)} WHERE id <= $1)
           DELETE FROM ${qualify(store.namespace, SEAL_TABLE)} WHERE last_id <= $1`,
    values: [anchor.base.lastId],
  });
  return moveAnchor(chain, { trimming: false });
}
