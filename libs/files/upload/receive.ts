import { randomUUID } from 'node:crypto';
import { Inspection } from '../content/inspection.ts';
import { contentKey } from '../keys.ts';
import { filesTable, type FileCall } from '../site.ts';
import { destinationOf } from './destination.ts';
import { reserve, type Intent } from './reserve.ts';
import type { Arrival } from './settle.ts';

export interface Body {
  /** If the sender has said. */
  readonly size: number | undefined;
  /** Called only once the upload has been allowed, and has room. */
  readonly read: () => AsyncIterable<Uint8Array>;
}

/** Streams a body into the store, checking it on the way. No connection is held meanwhile. `settle` does the rest. */
export async function receive(call: FileCall, intent: Intent, body: Body): Promise<Arrival> {
  const { maxSize, judge } = destinationOf(call, intent.field);
  judge(body.size ?? 0, undefined);
  const { id, room } = await reserve(call, intent, { size: body.size ?? maxSize, isExact: body.size !== undefined });
  const inspection = new Inspection((size, type) => {
    judge(size, type);
    if (room && size > room.bytes) throw room.refusal();
  });
  const named = { id, content: randomUUID() };
  try {
    await call.storage.put(contentKey(call.tenantId, named), inspection.pass(body.read()));
  } catch (error) {
    // Nothing was stored. If the row cannot be deleted either, it expires.
    const text = `DELETE FROM ${filesTable(call)} WHERE id = $1 AND state = 'pending'`;
    await call.database.query({ text, values: [id] }).catch(() => undefined);
    throw error;
  }
  return { ...named, ...inspection.facts };
}
