import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { readArchive, writeArchive, type Manifest } from '#archive';
import { Vault } from '#secrets';
import { FIELD_SAMPLES, SAMPLE_DECLARATIONS, SAMPLE_FIELDS } from '../../database/values/field-types.fixture.ts';
import { Client, succeeded, uniqueName, type TestTenant } from '../../support/index.ts';

const ARCHIVE = { 'content-type': 'application/vnd.terrace.backup' };
export const ANY_RISK = { allow: ['slow', 'breaking', 'destructive'] };

const shop = (order: string, more = '') => `${SAMPLE_DECLARATIONS}
model Order {
  id     Int    @id @default(autoincrement())
  code   String @unique
  parent Order? @relation("tree", fields: [parentId], references: [id])
  parentId Int?
  parts  Order[] @relation("tree")
  tags   Tag[]
  ${order}
  @@emit(created)
  @@allow("read", auth() != null)
}
model Tag {
  name   String @id
  orders Order[]
}
model Sample {
  id Int @id
  ${SAMPLE_FIELDS}
}
${more}`;

export const FIRST = shop(
  'note String?\n  total String',
  'model Coupon {\n id Int @id @default(autoincrement())\n size Size @default(SMALL)\n}',
);
/** It hides a field, a model and the values of a converted field. */
const SECOND = shop('total Int', 'procedure reveal: String');
const FUNCTIONS = `export const reveal = ({ secrets }) => secrets.get('STRIPE_KEY');`;

/** Gives a tenant at `FIRST` a row of everything, and then the history of `SECOND`. */
export async function fillShop(tenant: TestTenant) {
  const { service, admin } = tenant;
  await succeeded(service.post('/api/tag', [{ name: 'a\tb\\' }, { name: 'new\nline' }]));
  await succeeded(
    service.post('/api/order', [
      { code: 'one', note: 'hidden since', total: '007' },
      { code: 'two', total: '2', parentId: 1 },
      { code: 'gone', total: '3' },
    ]),
  );
  await succeeded(service.put('/api/order/1/tags/new%0Aline'));
  await succeeded(service.delete('/api/order/3'));
  await succeeded(service.post('/api/coupon', {}));
  const samples = Array.from({ length: 8 }, (_, id) => {
    const members = FIELD_SAMPLES.map(({ name, canonical }) => {
      const [one, ...list] = fc.sample(canonical, { seed: id, numRuns: 3 });
      return `"${name}":${one},"${name}List":[${list.join()}]`;
    });
    return `{"id":${id},${members.join()}}`;
  });
  await succeeded(service.post('/api/sample', `[${samples.join()}]`));
  await succeeded(tenant.deploy(SECOND, { ...ANY_RISK, functions: FUNCTIONS }));
  await succeeded(admin.post('/secrets', { name: 'STRIPE_KEY', value: 'sk_example' }));
  await succeeded(admin.post('/roles', { name: 'clerk', permissions: ['order.read'] }));
  const providers = { github: { kind: 'github', clientId: 'id', clientSecret: 'a client secret' } };
  await succeeded(admin.patch('/settings', { cors: { origins: ['https://shop.example.com'] }, auth: { providers } }));
}

/** What a tenant shows of itself, as text, so that no digit is lost to parsing. */
export function contentsOf({ service, admin }: Pick<TestTenant, 'service' | 'admin'>) {
  const reads = [
    service.get('/api/order?include=tags&sort=id'),
    service.get('/api/sample?sort=id'),
    admin.get('/secrets'),
    ...['/deployments', '/artifacts', '/roles', '/users', '/settings', '/drift', '/audit?model=Order'].map((path) =>
      admin.get(path),
    ),
  ];
  return Promise.all(reads.map((read) => succeeded(read).then(async () => (await read).text)));
}

export const backUp = (admin: Client) => succeeded(admin.post('/backups?wait=true', {}));
export const restore = (admin: Client, id: string, body: object) =>
  admin.post(`/backups/${id}/restore?wait=true`, body);

/** The clients of the new tenant. */
export async function restoreAsNew(admin: Client, id: string, options = {}) {
  const view = await succeeded(restore(admin, id, { slug: uniqueName(), ...options }));
  const own = new Client(admin.url.replace(/[^/]+$/, view.slug), admin.token);
  const { key } = await succeeded(own.post('/keys', { name: 'tests' }));
  return { ...view, admin: own, service: new Client(view.url, key), anonymous: new Client(view.url) };
}

export async function download(admin: Client, id: string) {
  const response = await fetch(`${admin.url}/backups/${id}/download`, {
    headers: { authorization: `Bearer ${admin.token}` },
  });
  const { key } = await succeeded(admin.post(`/backups/${id}/key`));
  return { bytes: Buffer.from(await response.arrayBuffer()), key };
}

export function upload(admin: Client, { bytes, key }: { bytes: Buffer; key?: string }) {
  return admin.post('/backups/upload', bytes, { ...ARCHIVE, ...(key && { 'backup-key': key }) });
}

export interface Unpacked {
  manifest: Manifest;
  /** The rows of each table, by its name. */
  tables: Record<string, string>;
}

const elsewhere = new Vault('the secret of another installation');

export function unpack({ bytes, key }: { bytes: Buffer; key: string }): Promise<Unpacked> {
  return readArchive(Readable.from([bytes]), { vault: elsewhere, keyFor: () => key }, async ({ manifest, rows }) => {
    const tables = {};
    for (const table of manifest.tables) tables[table.name] = (await buffer(rows(table))).toString();
    return { manifest, tables };
  });
}

/** As another installation would have written it. */
export async function pack({ manifest, tables }: Unpacked) {
  const { key, bytes } = writeArchive(
    { manifest, rows: ({ name }) => Readable.from([Buffer.from(tables[name])]) },
    elsewhere,
  );
  return { key, bytes: await buffer(bytes) };
}
