import { FINGERPRINT_BYTES, readBatch, soundSeals, type Chain } from './chain.ts';
import { countEntries, readEntries } from './entries.ts';
import { sealLog } from './seal.ts';
import { finishTrim } from './trim.ts';

export const FAULT_REASONS = ['altered', 'removed', 'inserted', 'seal_broken', 'anchor_broken'] as const;

export interface Fault {
  readonly entryId: string | null;
  readonly reason: (typeof FAULT_REASONS)[number];
  readonly message: string;
}

export interface Verification {
  readonly ok: boolean;
  /** Entries found intact, up to the fault if there is one. */
  readonly checked: number;
  /** Entries that wait to be sealed behind a write that is still under way. */
  readonly unsealed: number;
  readonly fault: Fault | null;
}

export const BROKEN_ANCHOR: Verification = {
  ok: false,
  checked: 0,
  unsealed: 0,
  fault: {
    entryId: null,
    reason: 'anchor_broken',
    message: "The chain's anchor in the registry was altered or removed, so no entry can be vouched for.",
  },
};

/** Seals what is new, then checks every entry from the base to the head. */
export async function verifyLog(given: Chain): Promise<Verification> {
  const { chain } = await sealLog(await finishTrim(given));
  const { checked, fault } = await walk(chain);
  const unsealed = await countEntries(chain.store, { afterId: chain.anchor.head.lastId });
  return { ok: !fault, checked, unsealed, fault };
}

async function walk(chain: Chain): Promise<{ checked: number; fault: Fault | null }> {
  const { store, anchor } = chain;
  const [early] = (await readEntries(store, { beforeId: following(anchor.base.lastId) }, 'ASC', 1)).entries;
  if (early) return { checked: 0, fault: entryFault(BigInt(early.id), 'inserted') };

  let checked = 0;
  let reached = anchor.base;
  for await (const seals of soundSeals(chain)) {
    const last = seals.at(-1) ?? reached;
    const sealed = Buffer.concat(seals.map(({ entries }) => entries));
    const count = sealed.length / FINGERPRINT_BYTES;
    const present = (await readBatch(store, reached.lastId, last.lastId, count))?.entries ?? Buffer.alloc(0);
    if (!present.equals(sealed)) {
      const { index, fault } = firstDifference(sealed, present);
      return { checked: checked + index, fault };
    }
    checked += count;
    reached = last;
  }
  return { checked, fault: reached.mac === anchor.head.mac ? null : await brokenChain(chain, reached.lastId) };
}

function firstDifference(sealed: Buffer, present: Buffer): { index: number; fault: Fault } {
  const index = Math.floor(sealed.findIndex((byte, at) => byte !== present[at]) / FINGERPRINT_BYTES);
  const offset = index * FINGERPRINT_BYTES;
  const expected = sealed.readBigInt64BE(offset);
  const found = offset < present.length ? present.readBigInt64BE(offset) : undefined;
  if (found === undefined || found > expected) return { index, fault: entryFault(expected, 'removed') };
  return { index, fault: entryFault(found, found === expected ? 'altered' : 'inserted') };
}

function entryFault(id: bigint, reason: 'altered' | 'removed' | 'inserted'): Fault {
  return { entryId: String(id), reason, message: `Entry ${id} was ${reason} after its part of the log was sealed.` };
}

/** The seals stop short of the head. */
async function brokenChain({ store }: Chain, afterId: string): Promise<Fault> {
  const entryId = following(afterId);
  const broken = `The seal on the entries from ${entryId} on was altered or removed`;
  return (await readBatch(store, afterId, entryId, 1))
    ? { entryId, reason: 'seal_broken', message: `${broken}.` }
    : { entryId, reason: 'removed', message: `${broken}, and entry ${entryId} is not there.` };
}

function following(id: string): string {
  return String(BigInt(id) + 1n);
}
