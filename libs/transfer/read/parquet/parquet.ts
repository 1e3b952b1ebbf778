import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { enforce, limitExceeded, Problem } from '#problem';
import { sliceOf, unreadable, type Bytes } from '../../bytes.ts';
import { COLUMNS, ROW_GROUP_BYTES, ROW_GROUP_TIME } from '../../limits.ts';
import type { Table } from '../table.ts';
import type { Said, Task } from './messages.ts';

const SMALLER_GROUPS = 'Write the file with smaller row groups.';

export async function openParquet(bytes: Bytes): Promise<Table> {
  let headers: string[] = [];
  for await (const said of decode(bytes, false)) if (said.kind === 'headers') ({ headers } = said);
  enforce(COLUMNS, headers.length);
  return {
    headers,
    header: {},
    notes: [],
    async *rows() {
      for await (const said of decode(bytes, true)) if (said.kind === 'rows') yield said.rows;
    },
  };
}

/**
 * A row group is decoded in one go, and a few bytes can declare millions of values. So it is done in a thread with a
 * heap and a time of its own, where neither holds up other tenants.
 */
async function* decode(bytes: Bytes, wantsRows: boolean): AsyncGenerator<Said> {
  const worker = new Worker(new URL('decoder.js', import.meta.url), {
    workerData: { size: bytes.size, wantsRows } satisfies Task,
    resourceLimits: { maxOldGenerationSizeMb: ROW_GROUP_BYTES.max / 2 ** 20 },
  });
  const late = new AbortController();
  const startClock = (): NodeJS.Timeout => setTimeout(() => late.abort(), ROW_GROUP_TIME.max);
  let clock = startClock();
  try {
    for await (const [said] of on(worker, 'message', { signal: late.signal }) as AsyncIterable<[Said]>) {
      clearTimeout(clock);
      if (said.kind === 'done') return;
      if (said.kind === 'tooLarge') throw limitExceeded(ROW_GROUP_BYTES, SMALLER_GROUPS);
      if (said.kind !== 'need') yield said;
      worker.postMessage(said.kind === 'need' ? await sliceOf(bytes, said.start, said.end) : undefined);
      clock = startClock();
    }
  } catch (error) {
    if (late.signal.aborted) throw limitExceeded(ROW_GROUP_TIME, SMALLER_GROUPS);
    throw error instanceof Problem ? error : explained(error);
  } finally {
    clearTimeout(clock);
    await worker.on('error', () => undefined).terminate();
  }
}

function explained(error: unknown): Problem {
  const { code, message = '' } = error instanceof Error ? (error as NodeJS.ErrnoException) : {};
  if (code === 'ERR_WORKER_OUT_OF_MEMORY') return limitExceeded(ROW_GROUP_BYTES, SMALLER_GROUPS);
  const reason = message.startsWith('parquet') ? ` (${message.slice(0, 200)})` : '';
  return unreadable(`The Parquet file is damaged or cut short, or uses a feature that cannot be read${reason}.`);
}
