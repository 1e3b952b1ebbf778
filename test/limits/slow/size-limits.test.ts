import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { get } from 'node:http';
import sharp from 'sharp';
import { AUDIT_TABLE } from '#system-tables';
import * as archive from '../../../libs/archive/limits.ts';
import { PAGE_BYTES } from '../../../libs/audit/limits.ts';
import { IMAGE_PIXELS } from '../../../libs/files/limits.ts';
import * as queries from '../../../libs/query/limits.ts';
import { workbookOf } from '../../../libs/transfer/files.fixture.ts';
import * as transfer from '../../../libs/transfer/limits.ts';
import { upload } from '../../api/files/files.fixture.ts';
import { createTenant, succeeded } from '../../support/index.ts';
import { readManifest, vetHistoryOf, writeManifest } from '../archive.fixture.ts';
import { boundaries, MIB, times } from '../boundaries.fixture.ts';

const newTenant = () => createTenant({ schema: 'model Note {\n id Int @id\n text String?\n file File?\n}' });

/** Imports a small sheet from a workbook whose other sheet has the texts. Each counts as eight bytes more. */
async function importTexts(bytes: number) {
  const { service } = await newTenant();
  const left = bytes - ('id'.length + 8);
  // The noise keeps the file from shrinking past `expansion`.
  const text = (length: number) => [
    randomBytes(8192)
      .toString('hex')
      .padEnd(length - 8, 'x'),
  ];
  const count = Math.floor(left / MIB);
  const texts = times(count, (at) => text(at === 0 ? MIB + (left % MIB) : MIB));
  const workbook = await workbookOf({ Note: [['id'], [1]], Texts: texts });
  const response = await service.post('/import/note?format=xlsx&sheet=Note', workbook);
  expect((await service.get('/api/note/1')).status).toBe(response.status < 300 ? 200 : 404);
  return response;
}

/** Gives the last words of an export that is cut off. */
async function exportRow(bytes: number) {
  const tenant = await newTenant();
  await tenant.sql(
    `INSERT INTO ${tenant.namespace}."Note" (id, text) VALUES (1, repeat('x', ${bytes - '{"text":""}'.length}))`,
  );
  const headers = { authorization: `Bearer ${tenant.key}` };
  const [response] = await once(get(`${tenant.url}/export/note?format=jsonl&fields=text`, { headers }), 'response');
  let received = '';
  try {
    for await (const chunk of response) received += chunk;
  } catch {
    return `Cut off: ${received}`;
  }
  expect(received.length).toBe(bytes + '\n'.length);
  return undefined;
}

boundaries(
  [transfer, queries, archive],
  [
    ['sharedStrings', importTexts],
    ['exportedRowBytes', exportRow, 'Cut off: The export failed here'],
    ['archiveHistory', vetHistoryOf],
  ],
);

describe.each([
  ['read', readManifest],
  ['written', writeManifest],
])('as it is %s', (_, attempt) => {
  boundaries([archive], [['archiveManifest', attempt]]);
});

test.each([
  [PAGE_BYTES.max - 1, ['1', '2']],
  [PAGE_BYTES.max, ['1']],
])('auditPageBytes ends a page whose first entry has %i bytes after %j', async (bytes, expected) => {
  const tenant = await newTenant();
  // The newest comes first.
  await tenant.sql(`INSERT INTO ${tenant.namespace}.${AUDIT_TABLE} (at, model, record_id, action, actor_type, after)
             SELECT now(), 'Note', n, 'create', 'service', to_json(repeat('x', CASE n WHEN 1 THEN ${bytes - 2} ELSE 1 END))
               FROM generate_series(3, 1, -1) n`);
  const idsOf = ({ items }) => items.map(({ recordId }) => recordId);
  const first = await succeeded(tenant.admin.get('/audit?model=Note'));
  expect(idsOf(first)).toEqual(expected);
  const rest = await succeeded(tenant.admin.get(`/audit?model=Note&cursor=${first.nextCursor}`));
  expect([...idsOf(first), ...idsOf(rest)]).toEqual(['1', '2', '3']);
});

test('an image that is turned may be enlarged to imagePixels to cover its result, and no further', async () => {
  const { service } = await newTenant();
  const side = 4000;
  const create = { width: IMAGE_PIXELS.max / side / 500, height: side / 500, channels: 3, background: 'red' };
  const id = await upload(service, await sharp({ create }).withMetadata({ orientation: 3 }).jpeg().toBuffer());
  const covering = (height: number) => service.get(`/files/${id}/content?width=${side}&height=${height}`);
  expect((await covering(side)).status).toBe(200);
  expect((await covering(side + 1)).body).toMatchObject({ status: 400, limit: { name: 'imagePixels' } });
});
