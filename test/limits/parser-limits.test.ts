import { Readable } from 'node:stream';
import { jest } from '@jest/globals';
import { canonicalDomain } from '#domains';
import { ANONYMOUS, planCreate } from '#query';
import { compileSchema, modelNamed } from '#schema';
import { Vault } from '#secrets';
import { patchSettings, rotatedKeys } from '#settings';
import { parseInput, parseJson } from '#values';
import { redact } from '../../apps/control-plane/activity/redact.ts';
import * as admin from '../../apps/control-plane/limits.ts';
import { issueTicket, redeemTicket } from '../../apps/tenant-runtime/events/tickets.ts';
import { wholeRows } from '../../libs/archive/copy/lines.ts';
import * as archive from '../../libs/archive/limits.ts';
import * as domains from '../../libs/domains/limits.ts';
import * as events from '../../libs/events/limits.ts';
import * as queries from '../../libs/query/limits.ts';
import { compile } from '../../libs/query/sql/builder.ts';
import * as writes from '../../libs/query/write/limits.ts';
import * as settings from '../../libs/settings/limits.ts';
import { bytesOf, workbookOf, zipOf } from '../../libs/transfer/files.fixture.ts';
import * as transfer from '../../libs/transfer/limits.ts';
import { openTable } from '../../libs/transfer/read/open.ts';
import { openZip } from '../../libs/transfer/zip.ts';
import * as values from '../../libs/values/limits.ts';
import { boundaries, joined, text, times } from './boundaries.fixture.ts';

const schema = compileSchema(`
model A {
  id       Int      @id @default(autoincrement())
  decimal  Decimal?
  xml      String?  @db.Xml
  matched  String?  @regex("x")
  costly   String?  @regex("^x|y{995}")
  parentId Int?
  parent   A?       @relation("tree", fields: [parentId], references: [id])
  children A[]      @relation("tree")
}`);
const model = modelNamed(schema, 'A');
const vault = new Vault('a secret that only tests may use');

const read = (json: string) => void parseJson(json);
const field = (name: string, value: string) => parseInput(schema, model.fields.get(name), value).errors?.[0]?.message;
const create = (body: unknown) =>
  planCreate({ schema, principal: ANONYMOUS, requestId: null, address: null }, model, body);
const nested = (depth: number, wrap: (inner: unknown) => unknown): unknown =>
  depth === 0 ? {} : wrap(nested(depth - 1, wrap));

boundaries(
  [values, writes, queries],
  [
    ['jsonDepth', (n) => read('['.repeat(n) + ']'.repeat(n))],
    ['jsonValues', (n) => read(`[${'0,'.repeat(n - 2)}0]`)],
    ['jsonExactNumbers', (n) => read(`[${'1.0,'.repeat(n)}0]`)],
    ['jsonExponents', (n) => read(`[${'1e1000,'.repeat(Math.floor(n / 1000))}1e${n % 1000}]`)],
    ['numberDigits', (n) => field('decimal', '9'.repeat(n))],
    ['numberDigits', (n) => field('decimal', `0.${'9'.repeat(n)}`)],
    ['xmlDepth', (n) => field('xml', '<a>'.repeat(n) + '</a>'.repeat(n)), 'at most 100 levels'],
    ['matchedLength', (n) => field('matched', text(n))],
    // The pattern has 1,000 instructions.
    ['matchWork', (n) => field('costly', text(Math.ceil(n / 1000)))],
    ['createdRows', (n) => create(times(n, () => ({})))],
    ['nestingDepth', (n) => create(nested(n, (parent) => ({ parent })))],
    ['statementLength', (n) => compile(schema, ANONYMOUS, () => text(n))],
  ],
);

async function rowsOf(file: string | Buffer) {
  const table = await openTable(bytesOf(file, 65_536), { isHeader: () => false, isSheet: () => false }, {});
  for await (const rows of table.rows()) for (const { fault } of rows) if (fault) return fault;
  return undefined;
}

/** A zip of `length` bytes, with one entry that claims to expand to `size`. */
async function claiming(size: number, length: number) {
  const zip = Buffer.from(await zipOf({ a: 'a' }));
  zip.writeUInt32LE(size, zip.indexOf('PK\x01\x02') + 24);
  const end = zip.lastIndexOf('PK\x05\x06');
  const padded = Buffer.concat([zip.subarray(0, end), Buffer.alloc(length - zip.length), zip.subarray(end)]);
  return openZip(bytesOf(padded, 65_536));
}

boundaries(
  [transfer],
  [
    ['columns', (n) => rowsOf(`${joined(n, (at) => `c${at}`, ',')}\n`)],
    ['columns', (n) => rowsOf(`{${joined(n, (at) => `"c${at}":1`, ',')}}`)],
    ['rowLength', (n) => rowsOf(`a\n${text(n)}\n`)],
    ['rowLength', (n) => rowsOf(`{}\n{"a":"${text(n - 8)}"}\n`)],
    ['rowLength', (n) => rowsOf(`[{"a":"${text(n - 8)}"}]`)],
    [
      'zipEntries',
      async (n) => openZip(bytesOf(await zipOf(Object.fromEntries(times(n, (at) => [`d${at}`, '']))), 65_536)),
    ],
    ['expandedBytes', (n) => claiming(n, 9_000_000)],
    ['expansion', (n) => claiming(n * 200_000, 200_000)],
    [
      'workbookDepth',
      async (n) => rowsOf(await workbookOf({ S: [['id']] }, { after: '<a>'.repeat(n - 1) + '</a>'.repeat(n - 1) })),
    ],
    ['workbookPart', async (n) => rowsOf(await workbookOf({ S: [['id']] }, { stylesBytes: n }))],
  ],
);

const patch = (change: unknown) => patchSettings(vault, 'tenant', {}, change);
const label = (length: number) => `${text(length - 1)}.`;
const kept = (input: unknown) => (redact(input).includes('sha256') ? 'digest' : undefined);

boundaries(
  [settings, domains, admin, archive],
  [
    ['settingsList', (n) => patch({ cors: { origins: times(n, (at) => `https://n${at}.example.com`) } }), '100'],
    ['settingsText', (n) => patch({ auth: { redirectUrls: [`https://example.com/${text(n - 20)}`] } }), '2048'],
    ['mailQuota', (n) => patch({ auth: { rateLimits: { mailsPerTenant: { max: n } } } }), '10000'],
    [
      'signingKeys',
      (n) => times(n - 1, () => 0).reduce((keys) => rotatedKeys(keys, 60), [{ id: 'initial', expiresAt: null }]),
    ],
    [
      'domainLength',
      (n) => (canonicalDomain(label(60).repeat(3) + text(n - 180)) ? undefined : 'no domain'),
      'no domain',
    ],
    ['activityText', (n) => kept(text(n)), 'digest'],
    ['activityInput', (n) => kept([...times((n - (n % 2)) / 2 - 2, () => 1), n % 2 ? 100 : 10]), 'digest'],
    [
      'archiveRow',
      async (n) => {
        const mebibyte = Buffer.alloc(2 ** 20, 'x');
        const chunks = [...times(Math.floor(n / 2 ** 20), () => mebibyte), Buffer.from(`${text(n % 2 ** 20)}\n`)];
        await wholeRows(Readable.from(chunks)).next();
      },
    ],
  ],
);

test('settingsDepth is reached before the shape of settings is looked at', () => {
  const deep = (depth: number) => () => patch(nested(depth - 1, (a) => ({ a })));
  expect(deep(settings.SETTINGS_DEPTH.max)).not.toThrow('settingsDepth');
  expect(deep(settings.SETTINGS_DEPTH.max + 1)).toThrow('settingsDepth');
});

test('ticketTime ends with its last millisecond', () => {
  jest.useFakeTimers({ now: 0 });
  const { ticket } = issueTicket(vault, 'shop', 'token');
  jest.useRealTimers();
  expect(redeemTicket(vault, 'shop', ticket, events.TICKET_TIME.max - 1)).toBe('token');
  expect(() => redeemTicket(vault, 'shop', ticket, events.TICKET_TIME.max)).toThrow('expired');
});
