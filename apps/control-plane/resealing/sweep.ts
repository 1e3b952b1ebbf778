import type { Vault } from '#secrets';
import type { Queryable } from '#sql';
import type { SealedColumn } from './sealed-columns.ts';

const PAGE_ROWS = 500;
const NAMED = 20;

export interface Resealing {
  readonly resealed: number;
  /** Values that open with neither secret. They were lost before, and are left as they are. */
  readonly unreadable: number;
  /** What the first few of those were sealed for. */
  readonly examples: readonly string[];
}

/** Reseals values, and keeps count. */
export class Sweep {
  constructor(
    private readonly vault: Vault,
    private readonly signal: AbortSignal,
    public counts: Resealing = { resealed: 0, unreadable: 0, examples: [] },
  ) {}

  /** Undefined when the value is to stay as it is. */
  value(sealed: string, context: string): string | undefined {
    const { resealed, unreadable, examples } = this.counts;
    try {
      const changed = this.vault.reseal(sealed, context);
      if (changed) this.counts = { resealed: resealed + 1, unreadable, examples };
      return changed;
    } catch {
      this.counts = { resealed, unreadable: unreadable + 1, examples: [...examples, context].slice(0, NAMED) };
      return undefined;
    }
  }

  /** A value is replaced only if it is still the one that was read: whoever changed it has sealed it anew. */
  async column(database: Queryable, { table, column, where, key, by = key, context }: SealedColumn): Promise<void> {
    for (let after: string[] = []; ;) {
      this.signal.throwIfAborted();
      const rows = await database.query<{ place: string; id: string; sealed: string }>({
        text: `SELECT ${key} AS place, ${by} AS id, ${column} AS sealed FROM ${table}
                WHERE ${where} AND ${column} IS NOT NULL ${after.length > 0 ? `AND ${key} > $1` : ''}
                ORDER BY place LIMIT ${PAGE_ROWS}`,
        values: after,
      });
      for (const { place, id, sealed } of rows) {
        const changed = this.value(sealed, context(id));
        const text = `UPDATE ${table} SET ${column} = $3 WHERE ${where} AND ${key} = $1 AND ${column} = $2`;
        if (changed) await database.query({ text, values: [place, sealed, changed] });
        after = [place];
      }
      if (rows.length < PAGE_ROWS) return;
    }
  }
}
