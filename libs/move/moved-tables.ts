import { isTenant, ownedBy, readColumns, SHARED_TABLES, SYSTEM_TABLES } from '#archive';
import type { Sealing, SharedTable, TypedColumn } from '#archive';
import { objectsIn, type Target } from '#migrate';
import { qualify, quoteName, quoteText, type Queryable } from '#sql';
import { EVENTS_SCHEMA, qualifyRoutine, TENANT_ID_FUNCTION } from '#system-tables';

/** One place that has a tenant's tables, on a pinned connection as their owner. */
export type Site = Target & { readonly tenantId: string };

/** A table that has rows of the tenant, as a move follows its changes. */
export interface MovedTable {
  readonly name: string;
  /** Other tenants' rows are in it too. */
  readonly shared: boolean;
  /** Without `serial`. */
  readonly columns: readonly TypedColumn[];
  /** A change is noted by these, and all rows that have the same are copied again. With none, that is the whole table. */
  readonly key: readonly TypedColumn[];
  /** SQL that picks the tenant's rows. */
  readonly owned: string;
  /** SQL for the tenant of a trigger's `NEW` or `OLD`. */
  readonly ownerOf: (row: string) => string;
  readonly sealed?: Sealing | undefined;
  readonly serial?: string | undefined;
}

export interface ForeignKey {
  readonly name: string;
  readonly table: string;
  readonly columns: readonly string[];
  readonly parent: string;
  readonly parentColumns: readonly string[];
  readonly definition: string;
}

/** The tenant's row here holds its place in the events, and is what all its other shared rows refer to. */
export const STREAMS = 'streams';
/** Its rows are only added, numbered and swept, each with a change to a row elsewhere. It so needs no trigger. */
export const OUTBOX = 'outbox';

export function relationOf({ name, shared }: MovedTable, namespace: string): string {
  return qualify(shared ? EVENTS_SCHEMA : namespace, name);
}

/** Shared tables come last, parents first. */
export async function readMovedTables(database: Queryable, namespace: string, tenantId: string): Promise<MovedTable[]> {
  const inNamespace = await describe(database, namespace);
  const inShared = await describe(database, EVENTS_SCHEMA);
  const own = [...inNamespace].map(([name, shape]): MovedTable => {
    const { sealed } = SYSTEM_TABLES.find((table) => table.name === name) ?? {};
    const ownerOf = (): string => `${qualifyRoutine(namespace, TENANT_ID_FUNCTION)}()`;
    return { name, shared: false, ...shape, owned: 'true', ownerOf, sealed };
  });
  const streams: SharedTable = { name: STREAMS, topics: [] };
  const shared = [streams, ...SHARED_TABLES].flatMap((table): MovedTable[] => {
    const { name, parent, sealed, serial } = table;
    const shape = inShared.get(name);
    if (!shape) return [];
    const ownerOf = (row: string): string =>
      parent
        ? `(SELECT tenant_id FROM ${qualify(EVENTS_SCHEMA, parent.table)} WHERE id = ${row}.${quoteName(parent.column)})`
        : `${row}.tenant_id`;
    const columns = shape.columns.filter((column) => column.name !== serial);
    const owned = name === STREAMS ? isTenant(tenantId) : ownedBy(table, tenantId);
    return [{ name, shared: true, columns, key: shape.key, owned, ownerOf, sealed, serial }];
  });
  return [...own, ...shared];
}

async function describe(
  database: Queryable,
  namespace: string,
): Promise<Map<string, Pick<MovedTable, 'columns' | 'key'>>> {
  const keys = await database.query<{ name: string; key: string[] }>({
    text: `SELECT DISTINCT ON (relname) relname AS name, key.names AS key
             FROM pg_index JOIN pg_class ON pg_class.oid = indrelid,
                  LATERAL (SELECT array_agg(attname::text ORDER BY attnum) AS names, bool_and(attnotnull) AS required
                             FROM pg_attribute WHERE attrelid = indrelid AND attnum = ANY (indkey)) key
            WHERE indrelid IN (${objectsIn(namespace, 'pg_class')}) AND indisunique AND key.required
            ORDER BY relname, indisprimary DESC, indpred IS NULL DESC, indexprs IS NULL DESC`,
  });
  const keyOf = new Map(keys.map(({ name, key }) => [name, key]));
  return new Map(
    Array.from(await readColumns(database, namespace), ([table, columns]) => {
      const key = columns.filter(({ name }) => keyOf.get(table)?.includes(name));
      return [table, { columns, key }];
    }),
  );
}

export function readForeignKeys(database: Queryable, namespace: string): Promise<ForeignKey[]> {
  const names = (table: string, numbers: string): string =>
    `ARRAY(SELECT attname::text FROM unnest(${numbers}) WITH ORDINALITY AS part (number, place)
             JOIN pg_attribute ON attrelid = ${table} AND attnum = number ORDER BY place)`;
  return database.query<ForeignKey>({
    text: `SELECT conname AS name, child.relname AS table, ${names('conrelid', 'conkey')} AS columns,
                  parent.relname AS parent, ${names('confrelid', 'confkey')} AS "parentColumns",
                  regexp_replace(pg_get_constraintdef(pg_constraint.oid), ${quoteText(' NOT VALID$')}, '') AS definition
             FROM pg_constraint JOIN pg_class child ON child.oid = conrelid JOIN pg_class parent ON parent.oid = confrelid
            WHERE contype = 'f' AND conrelid IN (${objectsIn(namespace, 'pg_class')})`,
  });
}
