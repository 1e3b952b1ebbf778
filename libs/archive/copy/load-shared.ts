import { STREAMS_TABLE } from '#events';
import { setSchedulesPaused } from '#jobs';
import { qualify, quoteName, quoteText } from '#sql';
import { EVENTS_SCHEMA } from '#system-tables';
import { SHARED_TABLES, type SharedTable } from './inventory.ts';
import { knownColumns, loadTable, renewedId, renewedIdSql, unknownTable, type Load } from './load-table.ts';
import { invalidArchive } from './manifest.ts';
import { ownedBy } from './selection.ts';
import { isTenant, listOf, readColumns } from './tables.ts';

// Other tenants' rows are in these tables too. So a copy's rows wait in a temporary table, which has no `tenant_id`,
// and reach the shared one only through a statement that gives them the right owner.

/** The columns that each waiting table has. */
export type Staged = ReadonlyMap<SharedTable, readonly string[]>;

export async function stageShared(load: Load): Promise<Staged> {
  const { transaction, copy, tenantId } = load;
  const shared = await readColumns(transaction, EVENTS_SCHEMA);
  const staged = new Map<SharedTable, readonly string[]>();
  for (const entry of copy.manifest.tables.filter(({ group }) => group === 'shared')) {
    const table = SHARED_TABLES.find(({ name }) => name === entry.name);
    const columns = shared.get(entry.name)?.filter(({ name }) => name !== 'tenant_id');
    if (!table || !columns) throw unknownTable(entry);
    await transaction.query({
      text: `CREATE TEMPORARY TABLE ${waiting(table)} ON COMMIT DROP AS
             SELECT ${listOf(columns.map(({ name }) => name))} FROM ${qualify(EVENTS_SCHEMA, table.name)} WITH NO DATA`,
    });
    const finalId = (id: string): string => (isRenewed(load) ? renewedId(tenantId, id) : id);
    await loadTable(load, entry, { ...table, relation: waiting(table), columns, finalId });
    staged.set(table, knownColumns(entry, { columns }));
  }
  return staged;
}

/**
 * Stops the relay, which would otherwise hold the stream while it waits for tables that are about to be locked. Gives
 * how far the copy's positions must be moved: a stream never goes back, so that whoever follows it is told to start again.
 */
export async function holdStream({ transaction, tenantId }: Load): Promise<number> {
  const [former] = await transaction.query<{ head: number }>({
    text: `SELECT head::float8 FROM ${STREAMS_TABLE} WHERE ${isTenant(tenantId)} FOR NO KEY UPDATE`,
  });
  return former?.head ? former.head + 1 : 0;
}

/** Puts the waiting rows in the place of whatever the tenant has. */
export async function replaceShared(
  load: Load,
  staged: Staged,
  { shift, paused }: { shift: number; paused: boolean },
): Promise<void> {
  const { transaction, tenantId, copy } = load;
  const present = await readColumns(transaction, EVENTS_SCHEMA);
  const { head, swept } = copy.manifest.stream;
  await transaction.query({
    text: [
      ...SHARED_TABLES.filter(({ name }) => present.has(name))
        .toReversed()
        .map((table) => `DELETE FROM ${qualify(EVENTS_SCHEMA, table.name)} WHERE ${ownedBy(table, tenantId)}`),
      `INSERT INTO ${STREAMS_TABLE} (tenant_id, head, swept)
       VALUES (${quoteText(tenantId)}, ${head + shift}, ${swept + shift})
       ON CONFLICT (tenant_id) DO UPDATE SET head = excluded.head, swept = excluded.swept`,
    ].join(';\n'),
  });
  for (const table of SHARED_TABLES) {
    const columns = staged.get(table)?.filter((name) => name !== table.serial);
    if (!columns) continue;
    const valueOf = (name: string): string => {
      if (table.ids?.includes(name) && isRenewed(load)) return renewedIdSql(tenantId, quoteName(name));
      if (table.positions?.includes(name)) return `${quoteName(name)} + ${shift}`;
      return (paused && table.paused?.[name]) || quoteName(name);
    };
    if (table.parent) await requireOwnParents(load, table, table.parent.table, valueOf(table.parent.column));
    const hasOwner = present.get(table.name)?.some(({ name }) => name === 'tenant_id');
    await transaction.query({
      text: `INSERT INTO ${qualify(EVENTS_SCHEMA, table.name)} (${listOf(hasOwner ? ['tenant_id', ...columns] : columns)})
             SELECT ${[...(hasOwner ? [`${quoteText(tenantId)}::uuid`] : []), ...columns.map(valueOf)].join(', ')}
               FROM ${waiting(table)} ${table.serial ? `ORDER BY ${quoteName(table.serial)}` : ''}`,
    });
  }
  if (paused) await pause(load, [...staged.keys()]);
}

async function pause({ transaction, tenantId }: Load, tables: readonly SharedTable[]): Promise<void> {
  for (const table of tables.filter(({ active }) => active)) {
    await transaction.query({
      text: `DELETE FROM ${qualify(EVENTS_SCHEMA, table.name)} WHERE ${ownedBy(table, tenantId)} AND ${table.active}`,
    });
  }
  await setSchedulesPaused(transaction, tenantId, true);
}

async function requireOwnParents(load: Load, table: SharedTable, parents: string, parentId: string): Promise<void> {
  const orphans = await load.transaction.query({
    text: `SELECT FROM (SELECT ${parentId} AS parent_id FROM ${waiting(table)}) child
            WHERE NOT EXISTS (SELECT FROM ${qualify(EVENTS_SCHEMA, parents)}
                               WHERE id = parent_id AND ${isTenant(load.tenantId)}) LIMIT 1`,
  });
  if (orphans.length > 0) throw invalidArchive(`The archive has ${table.name} that belong to none of its ${parents}.`);
}

function isRenewed({ copy, tenantId }: Load): boolean {
  return copy.manifest.tenantId !== tenantId;
}

function waiting({ name }: SharedTable): string {
  return qualify('pg_temp', `waiting_${name}`);
}
