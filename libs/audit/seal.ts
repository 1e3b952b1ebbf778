import { qualify } from '#sql';
import { SEAL_TABLE } from '#system-tables';
import { macOf, moveAnchor, readBatch, type Chain } from './chain.ts';
import { findHorizon } from './horizon.ts';
import { SEAL_ENTRIES } from './limits.ts';

export interface Sealing {
  readonly chain: Chain;
  /** False when committed entries are left unsealed. */
  readonly complete: boolean;
}

/**
 * Extends the chain from the anchor's head, never from what the seal table claims, so that sealing cannot paper over a
 * removed tail. Seals beyond the head were left by a sealer that died before it moved the anchor, and are made again.
 */
export async function sealLog(chain: Chain, maxSeals = Infinity): Promise<Sealing> {
  const { store, anchor } = chain;
  const seals = qualify(store.namespace, SEAL_TABLE);
  const { settledId, isNewest } = await findHorizon(store, anchor.head.lastId);
  if (settledId === anchor.head.lastId) return { chain, complete: isNewest };

  let { head } = anchor;
  await store.database.query({ text: `DELETE FROM ${seals} WHERE last_id > $1`, values: [head.lastId] });
  for (let made = 0; made < maxSeals && head.lastId !== settledId; made++) {
    const batch = await readBatch(store, head.lastId, settledId, SEAL_ENTRIES.max);
    if (!batch) break;
    head = { lastId: batch.lastId, mac: macOf(anchor, head, batch) };
    await store.database.query({
      text: `INSERT INTO ${seals} (last_id, newest_ms, entries, mac) VALUES ($1, $2, $3, decode($4, 'hex'))`,
      values: [batch.lastId, batch.newestMs, batch.entries, head.mac],
    });
  }
  return { chain: await moveAnchor(chain, { head }), complete: isNewest && head.lastId === settledId };
}
