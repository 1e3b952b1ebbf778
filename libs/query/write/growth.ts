import { scalarsOf, type Model } from '#schema';
import type { Sent } from './failure/issues.ts';

/** About what PostgreSQL stores for a row, besides its values. */
const ROW_BYTES = 32;

const defaults = new WeakMap<Model, number>();

/**
 * About how many bytes some writes have stored. The size of a request does not say: code makes up its own values, a
 * filter gives one value to many rows, and a default is not sent at all.
 */
export class Growth {
  bytes = 0;

  created(rows: readonly Sent[]): void {
    for (const row of rows) this.bytes += ROW_BYTES + defaultsOf(row.model) + sizeOf(row);
  }

  /** `sent` has the values of each row, or one set of them for all. */
  updated(sent: readonly Sent[], rows: number): void {
    for (const row of sent) this.bytes += (sizeOf(row) * rows) / sent.length;
  }
}

function sizeOf({ values }: Sent): number {
  let size = 0;
  for (const value of values.values()) size += value?.length ?? 0;
  return size;
}

function defaultsOf(model: Model): number {
  let size = defaults.get(model);
  if (size === undefined) {
    const literals = scalarsOf(model).map((field) => (field.default?.kind === 'literal' ? field.default.value : ''));
    defaults.set(model, (size = literals.join('').length));
  }
  return size;
}
