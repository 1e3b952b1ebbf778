import { randomUUID } from 'node:crypto';
import { limitExceeded, type Limit, type Problem } from '#problem';
import { lockName, type Queryable } from '#sql';
import { quotaExceeded } from '#tiers';
import type { Labels } from '../labels.ts';
import * as limits from '../limits.ts';
import { filesTable, type FileCall } from '../site.ts';
import { storedBytes } from '../upkeep/usage.ts';

export interface Intent extends Labels {
  readonly field?: string;
}

/** The bytes that one limit leaves, and what to say of an upload that needs more. */
export interface Room {
  readonly bytes: number;
  readonly refusal: () => Problem;
}

export interface Reservation {
  readonly id: string;
  /** The tightest of the limits, if there is any. */
  readonly room: Room | undefined;
}

interface Wanted {
  readonly size: number;
  /** False when `size` is only the most that could come. */
  readonly isExact: boolean;
  /** For how many seconds the uploader can write to the store behind Terrace's back. */
  readonly openFor?: number;
}

const ADVICE = 'Attach or delete earlier uploads.';

/** Makes the pending row, which holds the upload's room from before its first byte, so that many at once cannot overrun. */
export function reserve(call: FileCall, intent: Intent, { size, isExact, openFor }: Wanted): Promise<Reservation> {
  const { principal, tenantId } = call;
  // Not v7: an anonymous uploader's only proof is the id, so all of it must be random.
  const id = randomUUID();
  const uploader = principal.kind === 'anonymous' ? call.address : principal.id;
  return call.database.transaction(async (transaction) => {
    await lockName(transaction, `terrace files ${tenantId}`);
    const rooms = [...(await quotaRoom(call, transaction)), ...(await waitingRoom(call, transaction, uploader, size))];
    const [room] = rooms.toSorted((a, b) => a.bytes - b.bytes);
    if (room && room.bytes < (isExact ? size : 1)) throw room.refusal();
    await transaction.query({
      text: `INSERT INTO ${filesTable(call)}
               (id, state, name, folder, tags, field, size, uploader_type, uploader_id, expires_at, open_until)
             VALUES ($1, 'pending', $2, $3, $4, $5, $6, $7, $8,
                     now() + interval '${limits.PENDING_TIME.max} seconds', now() + $9::integer * interval '1 second')`,
      values: [
        id,
        intent.name,
        intent.folder,
        intent.tags,
        intent.field ?? null,
        Math.min(size, room?.bytes ?? size),
        principal.kind,
        uploader,
        openFor ?? null,
      ],
    });
    return { id, room };
  });
}

async function quotaRoom(call: FileCall, transaction: Queryable): Promise<Room[]> {
  const { tier } = call;
  if (tier.limits.fileBytes === null) return [];
  const bytes = tier.limits.fileBytes - (await storedBytes(call, transaction));
  return [{ bytes, refusal: () => quotaExceeded(tier, 'fileBytes', 'Reading and deleting still work.') }];
}

/** Anyone may be able to register, or to change address, so callers have a shared allowance as well as their own. */
async function waitingRoom(call: FileCall, transaction: Queryable, uploader: string, size: number): Promise<Room[]> {
  const { kind } = call.principal;
  if (kind === 'service') return [];
  const [waiting] = await transaction.query<Record<'files' | 'bytes' | 'ownFiles' | 'ownBytes', number>>({
    text: `SELECT count(*)::float8 AS files, coalesce(sum(size), 0)::float8 AS bytes,
                  count(*) FILTER (WHERE uploader_id = $2)::float8 AS "ownFiles",
                  coalesce(sum(size) FILTER (WHERE uploader_id = $2), 0)::float8 AS "ownBytes"
             FROM ${filesTable(call)} WHERE state <> 'attached' AND uploader_type = $1`,
    values: [kind, uploader],
  });
  const { files = 0, bytes = 0, ownFiles = 0, ownBytes = 0 } = waiting ?? {};
  const [allFiles, allBytes] =
    kind === 'user' ? [limits.USER_FILES, limits.USER_BYTES] : [limits.ANONYMOUS_FILES, limits.ANONYMOUS_BYTES];
  if (ownFiles >= limits.WAITING_FILES.max) throw limitExceeded(limits.WAITING_FILES, ADVICE);
  if (files >= allFiles.max) throw limitExceeded(allFiles);
  const left = (limit: Limit, share: number, used: number, advice?: string): Room => {
    const quota = call.tier.limits.fileBytes ?? Infinity;
    const max = Math.min(limit.max, Math.max(Math.floor(quota * share), limits.LEAST_ALLOWANCE_BYTES));
    // A field may allow a larger file than that. One such file can wait, alone.
    return { bytes: Math.max(max, size) - used, refusal: () => limitExceeded({ ...limit, max }, advice) };
  };
  const { caller, [kind]: share } = limits.QUOTA_SHARES;
  return [left(limits.WAITING_BYTES, caller, ownBytes, ADVICE), left(allBytes, share, bytes)];
}
