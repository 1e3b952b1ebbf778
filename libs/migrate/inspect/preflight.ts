import { isDatabaseError } from '#postgres';
import { qualify, quoteName, quoteText, type Queryable, type Store } from '#sql';
import { SYSTEM_PREFIX } from '#system-tables';
import { withKey } from '../layout/layout.ts';
import { NAMED_ROWS } from '../limits.ts';
import { builtInOrder, isAlteration, type Alteration, type ColumnChange, type TableChange } from '../plan/changes.ts';
import type { Plan } from '../plan/plan.ts';
import { columnsAt, type Site } from '../plan/site.ts';
import { fillSql } from '../steps/backfill.ts';
import type { Preview, Step } from '../steps/step.ts';
import { inScratch } from './scratch.ts';

/** Rows that stand in the way of a deploy. */
export interface Blocker {
  readonly code: string;
  readonly model: string;
  readonly field?: string;
  readonly message: string;
  readonly count: number;
  /** The ids of the first few. */
  readonly rows: readonly string[];
}

type Offenders = Pick<Blocker, 'count' | 'rows'>;

const ROW_ID = quoteName(`${SYSTEM_PREFIX}row`);
/** Data exceptions, and a list with too many items for one value. */
const BAD_VALUE = /^(22|21000)/;

/** Tries the plan's conversions and constraints on the real rows. It changes nothing and stops no request. */
export async function preflight(store: Store, { changes, steps }: Plan): Promise<Blocker[]> {
  const site = previewSite(store);
  const blockers: Blocker[] = [];
  for (const table of changes.tables.filter(isAlteration)) blockers.push(...(await unconvertible(store, site, table)));
  // The other probes read the converted values, so they have to wait until those exist.
  return blockers.length > 0 ? blockers : probe(store, steps);
}

/** Staged names keep a preview's new columns apart from its old ones. */
function previewSite({ namespace }: Store): Site {
  return { namespace, version: 0, online: true };
}

/** The rows that break the steps' constraints. */
export async function probe(store: Store, steps: readonly Step[]): Promise<Blocker[]> {
  const site = previewSite(store);
  const blockers: Blocker[] = [];
  const preview: Preview = { rows: (table) => previewOf(site, table), columns: (table) => columnsAt(site, table) };
  for (const { code, message, table, field, where } of steps.flatMap(({ probes = [] }) => probes)) {
    const found = await offenders(store.database, `${previewOf(site, table)} AS candidate WHERE ${where(preview)}`);
    if (found) blockers.push({ code, model: table.after.key, field, message, ...found });
  }
  return blockers;
}

async function unconvertible(store: Store, site: Site, table: Alteration): Promise<Blocker[]> {
  const blockers: Blocker[] = [];
  const failed = new Set<string>();
  for (const column of builtInOrder(table)) {
    const field = column.after.key;
    if (column.fill?.reads.some((read) => failed.has(read))) failed.add(field);
    if (!column.fill || failed.has(field)) continue;
    const found = await failures(store, site, table, column);
    if (!found) continue;
    failed.add(field);
    const path = `${table.after.key}.${field}`;
    const [code, message] = column.before
      ? [
          'unconvertible_values',
          `These rows hold a value of ${path} that cannot become ${column.after.type}. Change them first.`,
        ]
      : ['backfill_failed', `The value of ${path} cannot be worked out for these rows. Change them, or its @backfill.`];
    blockers.push({ code, model: table.after.key, field, message, ...found });
  }
  return blockers;
}

/** One pass says whether any row fails. Only then is each row tried alone, which is all that PostgreSQL 15 offers. */
async function failures(
  store: Store,
  site: Site,
  table: Alteration,
  column: ColumnChange,
): Promise<Offenders | undefined> {
  const name = qualify(site.namespace, table.before.name);
  const attempt = (source: string): string =>
    `count(${quoteName(columnsAt(site, table)(column.after.key))}) FROM ${previewOf(site, table, source, column)} AS candidate`;
  try {
    await store.database.query({ text: `SET LOCAL timezone = 'UTC'; SELECT ${attempt(name)}` });
    return undefined;
  } catch (error) {
    if (!isDatabaseError(error) || !BAD_VALUE.test(error.code ?? '')) throw error;
  }
  const body = `
#variable_conflict use_column
BEGIN
  PERFORM ${attempt('(SELECT ($1).*) AS given')};
  RETURN false;
EXCEPTION WHEN data_exception OR cardinality_violation THEN
  RETURN true;
END`;
  return inScratch(store.database, async (transaction, scratch) => {
    const fails = qualify(scratch, 'fails');
    await transaction.query({
      text: `CREATE FUNCTION ${fails}(${name}) RETURNS boolean LANGUAGE plpgsql AS ${quoteText(body)}`,
    });
    const rows = `(SELECT ${rowId(table)} AS ${ROW_ID} FROM ${name} AS given WHERE ${fails}(given.*)) AS candidate`;
    return offenders(transaction, rows);
  });
}

async function offenders(database: Queryable, from: string): Promise<Offenders | undefined> {
  const rows = await database.query<{ id: string; count: string }>({
    text: `SET LOCAL timezone = 'UTC';
           SELECT ${ROW_ID} AS id, count(*) OVER () FROM ${from} ORDER BY length(${ROW_ID}), 1 LIMIT ${NAMED_ROWS}`,
  });
  return rows[0] && { count: Number(rows[0].count), rows: rows.map(({ id }) => id) };
}

/** The table's rows with the new columns beside the old, as far as the column `last`. */
function previewOf(site: Site, table: TableChange, source?: string, last?: ColumnChange): string {
  const column = columnsAt(site, table);
  if (!isAlteration(table)) {
    const nothing = table.after.columns.map(({ key, type }) => `NULL::${type} AS ${quoteName(column(key))}`);
    return `(SELECT ${nothing.join(', ')} WHERE false)`;
  }
  const old = table.before.columns.flatMap(({ name, originals = [] }) => [
    name,
    ...originals.map((each) => each.column.name),
  ]);
  const from = source ?? qualify(site.namespace, table.before.name);
  let rows = `(SELECT ${rowId(table)} AS ${ROW_ID}, ${old.map(quoteName).join(', ')} FROM ${from})`;
  for (const built of builtInOrder(table)) {
    const highest = built.before ? `coalesce(max(${quoteName(built.before.name)}) OVER (), 0)` : '0';
    const value = fillSql(site, table, built, `${highest} + row_number() OVER ()`);
    rows = `(SELECT *, ${value} AS ${quoteName(column(built.after.key))} FROM ${rows} AS earlier)`;
    if (built === last) break;
  }
  return rows;
}

export function rowId({ before }: Alteration): string {
  const parts = before.identifiedBy.map((field) => quoteName(withKey(before.columns, field).name));
  return `concat_ws(',', ${parts.join(', ')})`;
}
