import { randomBytes } from 'node:crypto';
import {
  bareTablesSql,
  completeTablesSql,
  hasFiles,
  listArtifacts,
  physicalLayout,
  readHead,
  schemaAt,
  seize,
  type Layout,
} from '#migrate';
import { isDatabaseError } from '#postgres';
import { Problem } from '#problem';
import type { Schema } from '#schema';
import { qualify, quoteName, quoteText, within, type Queryable, type Store } from '#sql';
import { AUDIT_TABLE, fileTables, STATE_TABLE, SYSTEM_FORMAT, SYSTEM_PREFIX } from '#system-tables';
import { keepEnded } from './ended-credentials.ts';
import { loadFiles } from './files.ts';
import { SYSTEM_TABLES } from './inventory.ts';
import { holdStream, replaceShared, stageShared } from './load-shared.ts';
import { loadTable, unknownTable, type Load } from './load-table.ts';
import { invalidArchive, type TenantCopy } from './manifest.ts';
import type { CopySite } from './read-tenant.ts';
import { saveSources, type Provenance } from './record.ts';
import { reporting } from './reporting.ts';
import { readColumns, readSequences, COPY_SETTINGS } from './tables.ts';
import { vetHistory, vetManifest } from './vet.ts';

export interface LoadOptions extends Provenance {
  /** Makes the namespace with Terrace's own tables, and grants the runtimes' login what it needs. */
  readonly namespaceSql: readonly string[];
  /** Webhooks and schedules arrive paused, and jobs that were waiting do not arrive. */
  readonly paused?: boolean;
  /** The tables that are replaced were being served: the sessions, API keys and links that they lack stay ended. */
  readonly inPlace?: boolean;
  /** Files are checked, and not stored. */
  readonly onTrial?: boolean;
  /** Runs when all is in place and nothing is committed. If it throws, the load is undone. */
  readonly beforeCommit?: (transaction: Queryable) => Promise<unknown>;
}

/** Bad data, a broken constraint, or a limit of PostgreSQL's; and what goes wrong when names or types clash. */
const REFUSED_BY_POSTGRES = /^(22|23|54|42(P07|701|710|804|830))/;

/**
 * Makes the site's tables those of the copy, in one transaction, and compares the count and checksum of each. Whatever
 * the tenant had in that database is replaced, and is served until the last moment. `adoptRecord` does the rest.
 */
export async function loadTenant(site: CopySite, copy: TenantCopy, options: LoadOptions): Promise<void> {
  const { namespace, database, registry } = site;
  const { trusted, namespaceSql, paused = false } = options;
  await vetManifest(copy.manifest, site.vault, trusted);
  await saveSources(registry, copy.manifest.sources);
  try {
    await database.transaction(async (transaction) => {
      await transaction.query({ text: COPY_SETTINGS });
      const former = await setAside(transaction, namespace);
      await transaction.query({
        text: [
          ...namespaceSql,
          ...(copy.manifest.files ? fileTables(namespace) : []),
          `DELETE FROM ${qualify(namespace, STATE_TABLE)}`,
        ].join(';\n'),
      });
      const load: Load = { ...site, transaction, copy: reporting(copy, 'Loading', site.progress), trusted };
      await loadSystemTables(load);
      const schema = await loadModels(load, site);
      const staged = await stageShared(load);
      await loadFiles({ ...site, ...load }, schema, { stores: !options.onTrial });
      const shift = await holdStream(load);
      if (former) await lock(site, transaction, former);
      if (options.inPlace) await keepEnded(transaction, namespace, former);
      if (former) await transaction.query({ text: `DROP SCHEMA ${quoteName(former)} CASCADE` });
      await replaceShared(load, staged, { shift, paused });
      await options.beforeCommit?.(transaction);
    });
  } catch (error) {
    if (!isDatabaseError(error) || !REFUSED_BY_POSTGRES.test(error.code ?? '')) throw error;
    throw invalidArchive(`PostgreSQL refused the tenant's data: ${error.message.slice(0, 300)}.`, error);
  }
}

/** Renaming a namespace locks none of its tables, and others see the old name until the transaction commits. */
async function setAside(transaction: Queryable, namespace: string): Promise<string | undefined> {
  const found = await transaction.query({ text: 'SELECT FROM pg_namespace WHERE nspname = $1', values: [namespace] });
  if (found.length === 0) return undefined;
  const former = `${SYSTEM_PREFIX}former_${randomBytes(8).toString('hex')}`;
  await transaction.query({ text: `ALTER SCHEMA ${quoteName(namespace)} RENAME TO ${quoteName(former)}` });
  return former;
}

async function lock(site: CopySite, transaction: Queryable, former: string): Promise<void> {
  const tables = [...(await readColumns(transaction, former)).keys()].map((name) => qualify(former, name));
  if (!(await seize(site, transaction, tables))) {
    throw new Problem('unavailable', "A long transaction is using the tenant's tables.", { retryAfterSeconds: 5 });
  }
}

async function loadSystemTables(load: Load): Promise<void> {
  const { transaction, namespace, copy, tenantId } = load;
  const own = await readColumns(transaction, namespace);
  for (const entry of copy.manifest.tables.filter(({ group }) => group === 'system')) {
    const table = SYSTEM_TABLES.find(({ name }) => name === entry.name);
    const columns = own.get(entry.name);
    if (!table || !columns) throw unknownTable(entry);
    const relation = qualify(namespace, table.name);
    await loadTable(load, entry, { ...table, relation, columns });
    if (table.boundToId && copy.manifest.tenantId !== tenantId) {
      await transaction.query({ text: `DELETE FROM ${relation} WHERE ${table.boundToId}` });
    }
  }
  await transaction.query({ text: `UPDATE ${qualify(namespace, STATE_TABLE)} SET format = ${SYSTEM_FORMAT}` });
}

/** The structure is built from the schema's source and from the history that has just been loaded. */
async function loadModels(load: Load, site: CopySite): Promise<Schema> {
  const { transaction, namespace, copy, trusted } = load;
  const { manifest } = copy;
  const store: Store = { namespace, database: within(transaction) };
  if (!trusted) await vetHistory(store, manifest, site.schemaOf);
  const { schemaHash, lineage } = await readHead(store);
  const schema = await schemaAt(site, schemaHash);
  const layout = physicalLayout(schema, lineage, await listArtifacts(store));
  if (hasFiles(layout) && !manifest.files) throw invalidArchive('The archive has File fields, and no table of files.');
  await transaction.query({ text: bareTablesSql(namespace, layout).join(';\n') });
  for (const entry of manifest.tables.filter(({ group }) => group === 'model')) {
    const table = layout.find(({ name }) => name === entry.name);
    if (!table) throw unknownTable(entry);
    await loadTable(load, entry, { relation: qualify(namespace, table.name), columns: table.columns });
  }
  await setSequences(load);
  await load.progress?.({ message: 'Building the indexes' });
  await transaction.query({ text: completeTablesSql(namespace, layout, schemaHash, manifest.unvalidated).join(';\n') });
  await analyze(load, layout);
  return schema;
}

async function setSequences({ transaction, namespace, copy }: Load): Promise<void> {
  const drawn = new Map(copy.manifest.sequences.map(({ name, lastValue }) => [name, BigInt(lastValue)]));
  const statements = (await readSequences(transaction, namespace))
    .filter(({ name }) => drawn.has(name))
    .map(({ name }) => `SELECT setval(${quoteText(qualify(namespace, name))}, ${drawn.get(name)}::bigint)`);
  const audit = qualify(namespace, AUDIT_TABLE);
  const sequence = `pg_get_serial_sequence(${quoteText(audit)}, 'id')`;
  const pastEntries = `SELECT setval(${sequence}, greatest(max(id), pg_sequence_last_value(${sequence}::regclass))) FROM ${audit}`;
  await transaction.query({ text: [...statements, pastEntries].join(';\n') });
}

/** Without statistics, the first requests to a large table would be planned as if it were empty. */
async function analyze({ transaction, namespace, copy }: Load, layout: Layout): Promise<void> {
  const large = new Set(copy.manifest.tables.filter(({ rows }) => rows >= 1000).map(({ name }) => name));
  const tables = [...SYSTEM_TABLES, ...layout].filter(({ name }) => large.has(name));
  if (tables.length === 0) return;
  await transaction.query({ text: `ANALYZE ${tables.map(({ name }) => qualify(namespace, name)).join(', ')}` });
}
