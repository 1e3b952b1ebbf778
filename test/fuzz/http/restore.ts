import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { listOf, readArchive, SHARED_TABLES, SYSTEM_TABLES, tally, type Manifest, type TableEntry } from '#archive';
import { copyOut, qualify } from '#sql';
import { createTenant, succeeded, testConnections, type TestTenant } from '../../support/index.ts';
import { PASSWORD } from '../../support/tenant.ts';
import { expand } from '../engine/grammar.ts';
import { mutate } from '../engine/mutate.ts';
import { Random } from '../engine/random.ts';
import type { Target } from '../engine/target.ts';
import { VALUES } from '../grammars/values.ts';
import { sealed, vault } from '../targets/archive.ts';
import { verdictOf } from './exchange.ts';

const ANY_RISK = { allow: ['slow', 'breaking', 'destructive'] };
const schemaWith = (fields: string): string =>
  `model Item {\nid Int @id @default(autoincrement())\n${fields}\n@@allow("read", true)\n@@emit(created)\n}`;
const credentials = { email: 'clerk@example.com', password: PASSWORD };
/** What reads the rows that a restore has loaded. */
const AFTERWARDS = [
  '/deployments',
  '/artifacts',
  '/drift',
  '/users',
  '/roles',
  '/grants',
  '/audit',
  '/audit/export',
  '/settings',
];

let world: { original: TestTenant; target: TestTenant; manifest: Manifest; rows: Buffer[] } | undefined;

/**
 * Uploads and restores a real backup with some values changed, and with counts and checksums that agree. The backup is
 * made in the run, so an input is a list of edits: `section place value`, of which the first two are any numbers.
 */
export const restore: Target = {
  generate: (random) =>
    random
      .some(
        1,
        2,
        () =>
          `${random.below(1000)} ${random.below(1000)} ${expand(VALUES, random.pick(['#{json}', '#{edge}', '#{word}', '#{instant}', '\\N', '~']), random)}`,
      )
      .join('\n'),

  async prepare() {
    const [original, target] = await Promise.all([
      createTenant({ schema: schemaWith('note String?\ntotal String') }),
      createTenant(),
    ]);
    const { service, admin } = original;
    await succeeded(service.post('/api/item', [{ note: 'a', total: '007' }, { total: '2' }]));
    await succeeded(original.deploy(schemaWith('total Int\nat DateTime @default(now())'), ANY_RISK));
    await succeeded(admin.post('/roles', { name: 'clerk', permissions: ['item.read'] }));
    const user = await original.user({ email: credentials.email, roles: ['clerk'] });
    await succeeded(admin.post('/grants', { userId: user.id, role: 'clerk', scope: '1' }));
    const { id } = await succeeded(admin.post<{ id: string }>('/backups?wait=true', {}));
    const { key } = await succeeded(admin.post<{ key: string }>(`/backups/${id}/key`));
    const download = await fetch(`${admin.url}/backups/${id}/download`, {
      headers: { authorization: `Bearer ${admin.token}` },
    });
    const chunks = Readable.from([Buffer.from(await download.arrayBuffer())]);
    world = await readArchive(chunks, { vault, keyFor: () => key }, async (archive) => {
      const rows: Buffer[] = [];
      for (const table of archive.manifest.tables) rows.push(await buffer(archive.rows(table)));
      return { original, target, manifest: archive.manifest, rows };
    });
  },

  async run(input) {
    if (!world) throw new Error('The target was not prepared');
    const { original, target } = world;
    const manifest = structuredClone(world.manifest);
    const rows = [...world.rows];
    const ofManifest: [place: number, value: string][] = [];
    for (const [, section, place, value = ''] of [...input.toString().matchAll(/^(\d{1,9}) (\d{1,9}) (.*)$/gm)].slice(
      0,
      5,
    )) {
      const at = Number(section) % (rows.length + 2);
      const [entry, text] = [manifest.tables[at], rows[at]];
      if (entry && text) rows[at] = await tallied(original, entry, replaced(text, /[^\t\n]+/g, Number(place), value));
      else ofManifest.push([Number(place), value]);
    }
    let json: Buffer = Buffer.from(JSON.stringify(manifest));
    for (const [place, value] of ofManifest) json = replaced(json, /(?<=":)("(?:[^"\\]|\\.)*"|[\w-]+)/g, place, value);

    const { key, bytes } = await sealed(manifest.tenantId, [json, ...rows]);
    const { admin, service } = target;
    const uploaded = await admin.post<{ id: string }>('/backups/upload', bytes, {
      'content-type': 'application/vnd.terrace.backup',
      'backup-key': key,
    });
    if (verdictOf('An upload', uploaded) === 'refused') return 'refused';
    const backup = `/backups/${uploaded.body.id}`;
    const verdict = verdictOf(
      'A restore',
      await admin.post(`${backup}/restore?wait=true`, { overwrite: true, backupFirst: false }),
    );
    await admin.delete(backup);
    if (verdict === 'refused') return verdict;

    for (const path of AFTERWARDS) verdictOf(`After a restore, ${path}`, await admin.get(path));
    verdictOf('After a restore, a check of the log', await admin.post('/audit/verify'));
    verdictOf('After a restore, a list', await service.get('/api/item'));
    verdictOf('After a restore, a history', await service.get('/history/item/1'));
    verdictOf('After a restore, a create', await service.post('/api/item', { total: 1 }));
    verdictOf('After a restore, a sign-in', await target.anonymous.post('/auth/login', credentials));
    verdictOf('After a restore, a rollback', await admin.post('/rollback?wait=true', { version: 1, ...ANY_RISK }));
    return verdict;
  },
};

/** With one of the values that `pattern` finds replaced. `~` stands for a mutation of that value. */
function replaced(bytes: Buffer, pattern: RegExp, place: number, value: string): Buffer {
  const text = bytes.toString();
  const found = [...text.matchAll(pattern)];
  const { index = 0, 0: old = '' } = found[place % found.length] ?? {};
  const changed = value === '~' ? mutate(Buffer.from(old), bytes, new Random(String(place))) : Buffer.from(value);
  return Buffer.concat([Buffer.from(text.slice(0, index)), changed, Buffer.from(text.slice(index + old.length))]);
}

/** The rows as PostgreSQL would write them, with `entry` made to agree. Rows that it refuses stay as they are. */
function tallied({ databaseUrl, namespace }: TestTenant, entry: TableEntry, rows: Buffer): Promise<Buffer> {
  const like = qualify(entry.group === 'shared' ? 'terrace_events' : namespace, entry.name);
  const { sealed: sealing } = [...SYSTEM_TABLES, ...SHARED_TABLES].find(({ name }) => name === entry.name) ?? {};
  return testConnections()
    .database(databaseUrl)
    .transaction(async (scratch) => {
      await scratch.query({
        text: `SET LOCAL timezone = 'UTC';
               CREATE TEMPORARY TABLE rows ON COMMIT DROP AS SELECT ${listOf(entry.columns)} FROM ${like} WITH NO DATA`,
      });
      await scratch.query({ text: 'COPY rows FROM STDIN', copyFrom: Readable.from([rows]) });
      Object.assign(entry, await tally(scratch, 'rows', entry.columns, sealing));
      return buffer(copyOut(scratch, 'COPY rows TO STDOUT'));
    })
    .catch(() => rows);
}
