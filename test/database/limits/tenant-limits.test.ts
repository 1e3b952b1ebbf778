import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { jest } from '@jest/globals';
import { newAnchor, sealLog } from '#audit';
import { beginUpload, checkPermit, contentKey, settle, signPermit, sweepFiles, variantOf, Variants } from '#files';
import { ExportCursor, importRows, Parameters, perform, planExport } from '#query';
import { compileSchema, modelNamed } from '#schema';
import { Vault } from '#secrets';
import { within } from '#sql';
import { openStorage } from '#storage';
import * as system from '#system-tables';
import { UNLIMITED } from '#tiers';
import { givingWay, restartingAfterDeploys } from '../../../apps/tenant-runtime/transfer/give-way.ts';
import * as waits from '../../../apps/tenant-runtime/transfer/limits.ts';
import { SYSTEM_TABLES } from '../../../libs/archive/copy/inventory.ts';
import { loadTable } from '../../../libs/archive/copy/load-table.ts';
import { readColumns, tally } from '../../../libs/archive/copy/tables.ts';
import * as archive from '../../../libs/archive/limits.ts';
import { readEntries } from '../../../libs/audit/entries.ts';
import * as audit from '../../../libs/audit/limits.ts';
import { variantFolder } from '../../../libs/files/keys.ts';
import * as files from '../../../libs/files/limits.ts';
import { LongTransactions } from '../../../libs/host/long-transactions.ts';
import { LateReferences } from '../../../libs/query/import/late-references.ts';
import * as imports from '../../../libs/query/import/limits.ts';
import * as queries from '../../../libs/query/limits.ts';
import * as transfer from '../../../libs/transfer/limits.ts';
import { writeXlsx } from '../../../libs/transfer/write/xlsx.ts';
import { vetHistoryOf } from '../../limits/archive.fixture.ts';
import { boundaries, loweredBoundary } from '../../limits/boundaries.fixture.ts';
import { scratchStore, temporaryFolder, testConnections } from '../../support/index.ts';
import { buildTables } from '../tables.fixture.ts';

const schema = compileSchema(`
model Note {
  id   Int   @id
  file File?
}
model Twig {
  id       Int    @id
  parentId Int?
  parent   Twig?  @relation("tree", fields: [parentId], references: [id])
  children Twig[] @relation("tree")
}
model Line {
  id   Int    @id
  text String
}`);
const store = await scratchStore();
await buildTables(store, schema);
const { database, namespace } = store;
const principal = { kind: 'service', id: 'key', roles: [] };
const writer = { schema, principal, requestId: null, address: null };
const sql = (text: string, on = database) => on.query({ text });
const datasetOf = (name: string) => ({ model: modelNamed(schema, name) });

afterEach(() => jest.restoreAllMocks());

/** Stops the clock, and gives the way to set it. */
function stopClock() {
  const clock = jest.spyOn(performance, 'now').mockReturnValue(0);
  return (ms: number) => void clock.mockReturnValue(ms);
}

function importingFor(ms: number) {
  const setClock = stopClock();
  async function* read() {
    setClock(ms);
    yield [{ number: 1, values: { id: 1 }, size: 1 }];
  }
  const options = { dryRun: true, signal: new AbortController().signal };
  return importRows(store, writer, [{ dataset: datasetOf('Note'), read }], options);
}

/** The check at the end of an import, whose rows refer to this many records that are not there. */
function missing(count: number) {
  const late = new LateReferences(writer, [{ dataset: datasetOf('Twig') }]);
  const run = async (unit) => {
    await sql('SAVEPOINT empty', unit.connection);
    await late.defer(unit);
    await sql(`INSERT INTO ${namespace}."Twig" SELECT n, -n FROM generate_series(1, ${count}) n`, unit.connection);
    expect(await late.check(unit)).toBe(false);
    await sql('ROLLBACK TO empty', unit.connection);
  };
  return perform(store, writer, { isOneStatement: false, run });
}

/** Exports the rows of `query`. A view stands in for the table, so that they need not be written. */
async function exporting(query: string, fields: string, work) {
  await sql(`ALTER TABLE ${namespace}."Line" RENAME TO "Line ${randomUUID()}";
             CREATE VIEW ${namespace}."Line" (id, text) AS ${query}`);
  const plan = planExport({ schema, namespace, principal }, datasetOf('Line'), new Parameters(`fields=${fields}`));
  await ExportCursor.read(database, plan, work);
}

const sheetOf = (rows: number) =>
  exporting(`SELECT generate_series(1, ${rows}), ''`, 'id', async (cursor) => {
    // The rows are counted before anything is sent, and so need not be fetched.
    cursor.lines = () => [];
    for await (const _ of writeXlsx(cursor, 'Line'));
  });

const rowOf = (bytes: number) =>
  exporting(`SELECT 1, repeat('x', ${bytes - '{"text":""}'.length})`, 'text', async (cursor) => {
    let length = 0;
    for await (const lines of cursor.lines('record')) length += lines.join('').length;
    expect(length).toBe(bytes);
  });

boundaries(
  [imports, transfer],
  [
    ['importTime', importingFor],
    ['missingReferences', missing],
    ['sheetRows', sheetOf],
  ],
);
loweredBoundary(queries.EXPORTED_ROW_BYTES, 100_000, rowOf);

/** Runs `work` against a deploy that has raised `flag`. The first look at it comes `ms` late, and then it falls. */
function duringDeploy(flag: string, ms: number, work) {
  return testConnections().session(store.url, async (deploy) => {
    const raise = (name: string) => sql(`SELECT pg_advisory_lock(${system.flagKeySql(name)})`, deploy);
    await raise(flag);
    const setClock = stopClock();
    const query = async (statement) => {
      const rows = await database.query(statement);
      if (!statement.text.includes(flag)) return rows;
      setClock(ms);
      await sql('SELECT pg_advisory_unlock_all()', deploy);
      return rows;
    };
    await work({ longTransactions: new LongTransactions(10) }, { id: 'a', store, home: { query } }, raise);
  });
}

function restarting(host, tenant, raise) {
  let attempts = 0;
  return restartingAfterDeploys(host, tenant, new AbortController().signal, (long, signal) =>
    long.transaction(async (transaction) => {
      if (attempts++ > 0) return;
      const [{ application_name: name }] = await sql('SHOW application_name', transaction);
      await Promise.all([once(signal, 'abort'), raise(system.FLAGS.leave(name))]);
      signal.throwIfAborted();
    }),
  );
}

const starting = (host, tenant) => givingWay(host, tenant, async () => undefined);

boundaries(
  [waits],
  [
    ['deployWait', (ms) => duringDeploy(system.FLAGS.waiting(namespace), ms, starting)],
    ['restartWait', (ms) => duringDeploy(system.FLAGS.turn(namespace), ms, restarting)],
  ],
);

const storage = openStorage({ dataDir: temporaryFolder() });
const uploader = { ...store, schema, storage, principal, tenantId: randomUUID(), tier: UNLIMITED };
const INTENT = { name: '', folder: '', tags: [] };
const FILES = `${namespace}.${system.FILES_TABLE}`;

test.each([
  ['pendingTime', files.PENDING_TIME.max, false],
  ['orphanTime', files.ORPHAN_TIME.max, true],
])('%s keeps an upload for %i seconds, to the microsecond', (_, seconds, isFinalized) =>
  // In one transaction PostgreSQL's clock stands still.
  database.transaction(async (transaction) => {
    const site = { ...uploader, database: within(transaction) };
    const { id } = await beginUpload(site, INTENT, 1);
    if (isFinalized)
      await settle(site, { id, content: randomUUID(), size: 1, type: 'text/plain', sha256: '0'.repeat(64) });
    const sweptAfter = async (time: string) => {
      await sql(`UPDATE ${FILES} SET expires_at = expires_at - interval '${time}' WHERE id = '${id}'`, transaction);
      return (await sweepFiles(site, { thorough: false, exclusively: (work) => work() })).deleted;
    };
    expect([await sweptAfter(`${seconds} s -1 us`), await sweptAfter('1 us')]).toEqual([0, 1]);
  }),
);

test('uploadUrlTime counts from the second that the upload began in, and ends when the answer says', async () => {
  jest.spyOn(Date, 'now').mockReturnValue(1999);
  const { id, expiresAt } = await beginUpload(uploader, INTENT, 1);
  const [vault, permit] = [new Vault('a secret'), { tenantId: 'a', method: 'PUT', id, query: '' }];
  const signed = Object.fromEntries(new URLSearchParams(signPermit(vault, permit, expiresAt)));
  const end = 1000 + files.UPLOAD_URL_TIME.max * 1000;
  expect(() => checkPermit(vault, permit, signed, end - 1)).not.toThrow();
  expect(() => checkPermit(vault, permit, signed, end)).toThrow('expired');
  expect(expiresAt.getTime()).toBe(end);
});

const PIXEL = Buffer.from('R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7', 'base64');

/** Whether an older result makes way for a new one, with which it comes to `bytes`. */
async function isDropped(size: number, bytes: number) {
  const fileOf = async () => {
    const file = { id: randomUUID(), content: 'content', type: 'image/gif', size };
    await storage.put(contentKey(uploader.tenantId, file), PIXEL);
    return file;
  };
  const transform = (file) => new Variants().open(uploader, file, variantOf(file, { width: 1 }));
  const [made, file] = [await transform(await fileOf()), await fileOf()];
  const older = `${variantFolder(uploader.tenantId, file.id)}older`;
  await storage.put(older, Buffer.alloc(bytes - made.size));
  await transform(file);
  return (await storage.stat(older)) === undefined;
}

test.each([
  [100_000, 100_000 * files.VARIANT_GROWTH.max],
  [100, 256 * 1024],
])('variantGrowth lets a file of %i bytes keep %i', async (size, room) => {
  expect([await isDropped(size, room), await isDropped(size, room + 1)]).toEqual([false, true]);
});

/** A log with an entry for each `n` of `series`. */
async function logOf(series: string, after = 'NULL') {
  const log = await scratchStore();
  await sql(`INSERT INTO ${log.namespace}.${system.AUDIT_TABLE} (at, model, record_id, action, actor_type, after)
             SELECT now(), 'Note', n, 'create', 'service', ${after} FROM ${series} n`);
  return log;
}

test.each([0, 1])('sealEntries and %i more go under as many more seals', async (more) => {
  const log = await logOf(`generate_series(1, ${audit.SEAL_ENTRIES.max + more})`);
  await sealLog({ store: log, anchor: newAnchor(), save: async () => undefined });
  expect(await sql(`SELECT FROM ${log.namespace}.${system.SEAL_TABLE}`)).toHaveLength(1 + more);
});

test('a page ends with the entry that reaches a lowered auditPageBytes', async () => {
  jest.replaceProperty(audit.PAGE_BYTES, 'max', 10_000);
  const sizes = `unnest(ARRAY[1, ${audit.PAGE_BYTES.max - 2}, 1, 1])`;
  const log = await logOf(sizes, `CASE n WHEN 1 THEN '1' ELSE to_json(repeat('x', n - 2)) END`);
  const { entries, lastId } = await readEntries(log, {}, 'ASC', 10);
  expect([entries.length, lastId]).toEqual([3, '3']);
});

/** Loads a stranger's table of artifacts. */
async function loadingArtifacts(count: number) {
  const site = await scratchStore();
  const relation = `${site.namespace}.${system.ARTIFACTS_TABLE}`;
  await sql(`INSERT INTO ${relation} SELECT n, 1, '', '', '', '', '1', 0 FROM generate_series(1, ${count}) n`);
  const columns = (await readColumns(database, site.namespace)).get(system.ARTIFACTS_TABLE)!;
  const names = columns.map(({ name }) => name);
  const entry = { name: system.ARTIFACTS_TABLE, columns: names, ...(await tally(database, relation, names)) };
  const lines = await sql(`DELETE FROM ${relation} RETURNING concat_ws(E'\\t', ${names.join()}) || E'\\n' AS line`);
  const copy = { rows: () => [Buffer.from(lines.map(({ line }) => line).join(''))] };
  const table = SYSTEM_TABLES.find(({ name }) => name === system.ARTIFACTS_TABLE);
  await database.transaction((transaction) =>
    loadTable({ transaction, copy, namespace: site.namespace, trusted: false }, entry, { ...table, relation, columns }),
  );
}

boundaries([archive], [['archiveArtifacts', loadingArtifacts]]);
loweredBoundary(archive.ARCHIVE_HISTORY, 10_000, vetHistoryOf);
