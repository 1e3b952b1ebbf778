import type { Target } from '#migrate';
import type { TableEntry, TenantCopy } from './manifest.ts';

const NEWLINE = 0x0a;
const REPORT_MS = 500;

/** The same copy, which says how many of its rows have been read. `doing` is a word such as `Loading`. */
export function reporting(copy: TenantCopy, doing: string, progress: Target['progress']): TenantCopy {
  if (!progress) return copy;
  const total = copy.manifest.tables.reduce((sum, { rows }) => sum + rows, 0);
  let done = 0;
  let reportedAt = 0;
  async function* rows(table: TableEntry): AsyncGenerator<Buffer> {
    for await (const chunk of copy.rows(table)) {
      if (Date.now() - reportedAt >= REPORT_MS) {
        await progress?.({ message: `${doing} ${table.name}`, done: Math.min(done, total), total });
        reportedAt = Date.now();
      }
      for (let at = chunk.indexOf(NEWLINE); at >= 0; at = chunk.indexOf(NEWLINE, at + 1)) done++;
      yield chunk;
    }
  }
  return { ...copy, rows };
}
