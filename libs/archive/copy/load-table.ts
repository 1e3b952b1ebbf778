import { createHash } from 'node:crypto';
import type { Progress } from '#migrate';
import { enforce } from '#problem';
import type { Vault } from '#secrets';
import { quoteText, type Queryable } from '#sql';
import type { CarriedTable } from './inventory.ts';
import { changeSealed, wholeRows } from './lines.ts';
import { invalidArchive, type TableEntry, type TenantCopy } from './manifest.ts';
import { listOf, tally, verbatim, type TypedColumn } from './tables.ts';

/** A load that is under way. */
export interface Load {
  readonly transaction: Queryable;
  readonly copy: TenantCopy;
  readonly tenantId: string;
  readonly namespace: string;
  readonly vault: Vault;
  readonly trusted: boolean;
  readonly signal?: AbortSignal;
  readonly progress?: (progress: Progress) => Promise<void>;
}

/** Where one table of a copy goes. All of it is the loader's own knowledge, and none the copy's. */
export interface Destination extends Pick<CarriedTable, 'sealed' | 'most' | 'sound'> {
  readonly relation: string;
  readonly columns: readonly TypedColumn[];
  /** Gives the id that a row will have in the end, which its secrets are sealed for. */
  readonly finalId?: (id: string) => string;
}

/** Copies the rows in, and checks that they are those that the manifest counted. */
export async function loadTable(load: Load, entry: TableEntry, destination: Destination): Promise<void> {
  const { transaction, copy, vault, trusted, signal } = load;
  const { relation, sealed, most, sound, finalId = (id) => id } = destination;
  const columns = knownColumns(entry, destination);
  if (!trusted && most) enforce(most, entry.rows);
  const rows = wholeRows(untilAborted(copy.rows(entry), signal));
  await transaction.query({
    text: `COPY ${relation} (${listOf(columns)}) FROM STDIN`,
    copyFrom: sealed
      ? changeSealed(rows, columns, sealed, (plain, id) => vault.seal(plain, sealed.context(finalId(id))))
      : rows,
  });
  const stored = `(SELECT ${destination.columns.map((column) => verbatim(column)).join(', ')} FROM ${relation})`;
  const loaded = await tally(transaction, stored, columns, sealed);
  if (loaded.rows !== entry.rows || loaded.checksum !== entry.checksum) {
    throw invalidArchive(`The ${loaded.rows} rows loaded into ${entry.name} are not the ${entry.rows} that were read.`);
  }
  if (trusted || !sound) return;
  const unsound = await transaction.query({
    text: `SELECT FROM ${relation} WHERE (${sound(load.namespace)}) IS NOT TRUE LIMIT 1`,
  });
  if (unsound.length > 0) throw invalidArchive(`The archive has a row in ${entry.name} that Terrace would not write.`);
}

/** The names are the destination's. One that the copy lacks is newer than the copy, and gets its default. */
export function knownColumns(entry: TableEntry, { columns }: Pick<Destination, 'columns'>): string[] {
  return entry.columns.map((wanted) => {
    const known = columns.find(({ name }) => name === wanted);
    if (known) return known.name;
    throw invalidArchive(`The archive has a column ${JSON.stringify(wanted)} that ${entry.name} does not.`);
  });
}

export function unknownTable({ name }: TableEntry): Error {
  return invalidArchive(
    `The archive has a table ${JSON.stringify(name)} that neither its schema nor this Terrace has.`,
  );
}

// An id under another tenant keeps its beginning, which orders it by time. These two must agree.

export function renewedId(tenantId: string, id: string): string {
  return (
    id.slice(0, 24) +
    createHash('sha256')
      .update(tenantId + id)
      .digest('hex')
      .slice(0, 12)
  );
}

export function renewedIdSql(tenantId: string, id: string): string {
  const hash = `sha256(convert_to(${quoteText(tenantId)} || ${id}::text, 'UTF8'))`;
  return `(left(${id}::text, 24) || left(encode(${hash}, 'hex'), 12))::uuid`;
}

export async function* untilAborted<Item>(items: AsyncIterable<Item>, signal?: AbortSignal): AsyncGenerator<Item> {
  for await (const item of items) {
    signal?.throwIfAborted();
    yield item;
  }
}
