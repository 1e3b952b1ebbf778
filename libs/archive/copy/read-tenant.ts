import { newAnchor } from '#audit';
import { readBounds } from '#events';
import { inSettledTurn, journalOf, listArtifacts, objectsIn, physicalLayout, schemaAt, type Target } from '#migrate';
import { Problem } from '#problem';
import { copyOut, within, type Queryable } from '#sql';
import type { ObjectStore } from '#storage';
import { EVENTS_FORMAT, EVENTS_SCHEMA, FILES_TABLE } from '#system-tables';
import { countFiles, readFiles } from './files.ts';
import { changeSealed } from './lines.ts';
import type { Manifest, TableEntry, TenantCopy } from './manifest.ts';
import { anchorBetween, readAnchor, readRecord, readSources, type Registered } from './record.ts';
import { selectTables, straysOf, type ReadOptions, type Selection, type Survey } from './selection.ts';
import { COPY_SETTINGS, readColumns, readSequences, tally } from './tables.ts';

/** A tenant's tables, on a pinned connection as their owner, and its place in the registry. */
export type CopySite = Target & Registered & { readonly storage: ObjectStore };

/**
 * Lends `use` a copy of the tenant as it is at one moment. Reads and writes go on meanwhile, and deploys wait: the
 * tenant's turn is held, which the same connection may hold already.
 */
export function readTenant<Result>(
  site: CopySite,
  options: ReadOptions,
  use: (copy: TenantCopy) => Promise<Result>,
): Promise<Result> {
  const { tenantId, namespace, database, vault } = site;
  const { omit = [] } = options;
  return inSettledTurn(site, async ({ format, version, schemaHash, lineage }) => {
    const schema = await schemaAt(site, schemaHash);
    const layout = physicalLayout(schema, lineage, await listArtifacts(site));
    const earlierAnchor = await readAnchor(site);
    return database.transaction(async (snapshot) => {
      await snapshot.query({ text: `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; ${COPY_SETTINGS}` });
      const takenAt = new Date().toISOString();
      const anchor = omit.includes('audit') ? newAnchor() : anchorBetween(earlierAnchor, await readAnchor(site));
      const [own, shared] = [await readColumns(snapshot, namespace), await readColumns(snapshot, EVENTS_SCHEMA)];
      const survey = { tenantId, namespace, schema, layout, own, shared };
      requireIntact(survey);
      const selections = await tallyAll(site, snapshot, selectTables(survey, options));
      const { head, swept } = await readBounds({ database: within(snapshot), namespace });
      const hasFiles = [...selections.keys()].some(({ group, name }) => group === 'system' && name === FILES_TABLE);
      const totals = hasFiles ? await countFiles(snapshot, namespace) : { count: 0, bytes: 0 };
      const manifest: Manifest = {
        tenantId,
        takenAt,
        format,
        eventsFormat: EVENTS_FORMAT,
        version,
        ...(await readStructure(site, snapshot)),
        tables: [...selections.keys()],
        stream: { head, swept: omit.includes('events') || omit.includes('rows') ? head : swept },
        files: own.has(FILES_TABLE) ? totals : null,
        record: { ...(await readRecord(site, !omit.includes('secrets'))), anchor },
        strays: straysOf(survey),
      };
      const rows = (table: TableEntry): AsyncIterable<Buffer> => {
        const selection = selections.get(table);
        if (!selection) throw new Error(`The copy has no table ${table.name}`);
        const { relation, columns, sealed } = selection;
        const stored = copyOut(snapshot, `COPY ${relation} TO STDOUT`);
        return sealed
          ? changeSealed(stored, columns, sealed, (value, id) => vault.open(value, sealed.context(id)))
          : stored;
      };
      return use({ manifest, rows, files: () => readFiles(site, snapshot), isInStorage: true });
    });
  });
}

function requireIntact({ layout, own }: Survey): void {
  for (const table of layout) {
    const missing = table.columns.find(({ name }) => !own.get(table.name)?.some((column) => column.name === name));
    if (!missing) continue;
    const detail = `The tenant's tables have drifted from its schema: ${table.name}.${missing.name} is missing.`;
    throw new Problem('invalid_state', detail);
  }
}

/** Gives the tables that have rows. */
async function tallyAll(
  { signal, progress }: CopySite,
  snapshot: Queryable,
  selections: readonly Selection[],
): Promise<Map<TableEntry, Selection>> {
  await progress?.({ message: 'Counting the rows' });
  const tallied = new Map<TableEntry, Selection>();
  for (const selection of selections) {
    signal?.throwIfAborted();
    const { group, name, columns, relation, sealed } = selection;
    const found = await tally(snapshot, relation, columns, sealed);
    if (found.rows > 0) tallied.set({ group, name, columns: [...columns], ...found }, selection);
  }
  return tallied;
}

async function readStructure(
  { namespace, registry }: CopySite,
  snapshot: Queryable,
): Promise<Pick<Manifest, 'sources' | 'sequences' | 'unvalidated'>> {
  const [{ hashes, unvalidated } = { hashes: [], unvalidated: [] }] = await snapshot.query<{
    hashes: string[];
    unvalidated: string[];
  }>({
    text: `SELECT ARRAY(SELECT DISTINCT schema_hash FROM ${journalOf(namespace)}) AS hashes,
                  ARRAY(SELECT conname::text FROM pg_constraint
                         WHERE conrelid IN (${objectsIn(namespace, 'pg_class')}) AND NOT convalidated) AS unvalidated`,
  });
  // A sequence is outside the snapshot, and so is at least as far on as the rows are.
  const sequences = (await readSequences(snapshot, namespace)).flatMap(({ name, lastValue }) =>
    lastValue === null ? [] : [{ name, lastValue }],
  );
  return { sources: await readSources(registry, hashes), sequences, unvalidated };
}
