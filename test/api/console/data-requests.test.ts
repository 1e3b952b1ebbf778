import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { clientModule } from '#codegen';
import { compileSchema } from '#schema';
import { deleting, purging, restoring, updating } from '../../../apps/console/data/bulk/bulk-writes.ts';
import { catalog, Item, KINDS, Slot, Tag } from '../../../apps/console/data/kinds.fixture.ts';
import { idOf } from '../../../apps/console/data/models/record-id.ts';
import { curlOf } from '../../../apps/console/data/request/curl.ts';
import { parametersOf, pathOf } from '../../../apps/console/data/request/read-request.ts';
import { typescriptOf } from '../../../apps/console/data/request/typescript.ts';
import { keyCondition } from '../../../apps/console/data/view/list-parameters.ts';
import { withQuery } from '../../../apps/console/data/view/parameters.ts';
import { readView } from '../../../apps/console/data/view/view.ts';
import { createTenant, findProgram, succeeded } from '../../support/index.ts';
import { projectWith, templates } from '../generate/blog.fixture.ts';

// The requests that the data pages build, held against the server without a browser.

const AWKWARD = `it's "50%" a,b & $(c) \`d\` \\ é!`;
const SHELVES = [AWKWARD, '..', '', '{0.id}'];

const run = promisify(execFile);
const tenant = await createTenant({ schema: KINDS });
const { service } = tenant;
await succeeded(service.post('/api/maker', { name: 'Acme' }));
await succeeded(
  service.post('/api/item', [
    { name: AWKWARD, stock: 5, serial: '9007199254740993', labels: ['a', 'b'], makerId: 1, status: 'LIVE' },
    { name: 'Lamp', stock: 9, serial: '9007199254740992', featured: true, madeAt: '2026-03-01T10:00:00.000001Z' },
    { name: 'Plain 1', notes: '', madeAt: '2026-03-01T10:00:00Z' },
  ]),
);
await succeeded(
  service.post(
    '/api/tag',
    [...SHELVES, 'red'].map((name) => ({ name })),
  ),
);
await succeeded(
  service.post(
    '/api/slot',
    SHELVES.flatMap((shelf) => [1, 2].map((number) => ({ shelf, number, true: shelf }))),
  ),
);

const requestOf = (model, pairs: string[][], id?: string) => ({
  url: tenant.url,
  caller: undefined,
  catalog,
  model,
  view: readView(new URLSearchParams(pairs)),
  id,
});
const answerTo = (request) => succeeded(service.get(withQuery(pathOf(request), parametersOf(request))));
const idsIn = (model, answer) => (answer.items ?? [answer]).map((record) => idOf(model, record));
const filters = (...texts: string[]) => texts.map((text) => ['filter', text]);

const CASES = [
  [requestOf(Item, []), ['1', '2', '3']],
  [requestOf(Item, filters(`name:eq:${AWKWARD}`)), ['1']],
  [requestOf(Item, filters(`name:in:${JSON.stringify([AWKWARD])}`)), ['1']],
  [requestOf(Item, filters('serial:gt:9007199254740992', 'maker.name:icontains:acm', 'status:eq:LIVE')), ['1']],
  [requestOf(Item, filters('madeAt:gt:2026-03-01 10:00', 'featured:eq:true', 'maker:isnull:')), ['2']],
  [requestOf(Item, filters('notes:eq:')), ['3']],
  [requestOf(Item, filters('labels:eq:["a","b"]', 'labels:has:a')), ['1']],
  [requestOf(Item, [...filters('stock:ne:5', 'stock:ne:0'), ['where', 'id > 1 || name == "x y"']]), ['2']],
  [
    requestOf(Item, [
      ['q', '"50%" A,B'],
      ['where', 'stock > 1 || stock < 0'],
    ]),
    ['1'],
  ],
  [
    requestOf(Item, [
      ['sort', '-stock,name'],
      ['hide', 'name,notes'],
    ]),
    ['2', '1', '3'],
  ],
  [requestOf(Item, [['trash', 'true']]), []],
  [requestOf(Tag, [['q', 'RED']]), ['red']],
  [requestOf(Tag, [], AWKWARD), [AWKWARD]],
  [requestOf(Slot, [], idOf(Slot, { shelf: AWKWARD, number: 2 })), [idOf(Slot, { shelf: AWKWARD, number: 2 })]],
] as const;
const answers = await Promise.all(CASES.map(([request]) => answerTo(request)));

test('a view finds the records that it says', () => {
  expect(CASES.map(([{ model }], index) => idsIn(model, answers[index]))).toEqual(CASES.map(([, ids]) => ids));
});

(findProgram('curl') ? test : test.skip)('the copied curl gets the same answer', async () => {
  const script = CASES.map(([request]) => `${curlOf(request)}; echo`).join('\n');
  const { stdout } = await run('sh', ['-c', script], { env: { PATH: process.env.PATH, SERVICE_KEY: tenant.key } });
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual(answers);
});

test('the copied TypeScript compiles against the generated client, and gets the same answer', async () => {
  const [header] = typescriptOf(CASES[0][0]).split('\n');
  const blocks = CASES.map(([request]) => {
    const code = typescriptOf(request).slice(header.length);
    return `{${code}\nanswers.push(${request.id === undefined ? 'page' : 'record'});\n}`;
  });
  const compilerOptions = {
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    module: 'nodenext',
    types: [],
  };
  const folder = projectWith({
    'client.ts': clientModule(compileSchema(KINDS), templates),
    'copied.ts': [
      header,
      `const process = { env: { SERVICE_KEY: '${tenant.key}' } };`,
      'export const answers: unknown[] = [];',
      ...blocks,
    ].join('\n'),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  const compiled = await run('node_modules/.bin/tsc', ['-p', folder]).catch((error) => error);
  expect(compiled.stdout).toBe('');
  expect((await import(join(folder, 'copied.ts'))).answers).toEqual(answers);
});

test('a search is for its text, whatever that looks like', async () => {
  const signs = fc.string({
    unit: fc.constantFrom(...AWKWARD.split(''), '_', '|', '\n', '\u2028', '\\u'),
    minLength: 1,
    maxLength: 4,
  });
  for (const text of [...fc.sample(signs, { seed: 1, numRuns: 60 }), '") || true || ("', AWKWARD]) {
    const shelves = new Set((await answerTo(requestOf(Slot, [['q', text]]))).items.map(({ shelf }) => shelf));
    expect([text, shelves]).toEqual([text, new Set(SHELVES.filter((shelf) => shelf.includes(text.trim())))]);
  }
  const { code } = await succeeded(service.get('/api/item/2'));
  expect(idsIn(Item, await answerTo(requestOf(Item, [['q', code.slice(2, 30)]])))).toEqual(['2']);
  expect((await answerTo(requestOf(Slot, [['q', '2']]))).items).toHaveLength(SHELVES.length);
  expect((await answerTo(requestOf(Slot, [['q', '9999999999999999999']]))).items).toEqual([]);
});

describe('a bulk action', () => {
  const batch = (operations) => succeeded(service.post('/batch', { operations }));
  const listed = async (model, query = '') => idsIn(model, await succeeded(service.get(`/api/${model.route}${query}`)));

  test('reaches the selected records and no others, whatever their keys', async () => {
    const ids = SHELVES.map((shelf, index) => idOf(Slot, { shelf, number: 1 + (index % 2) }));
    expect((await listed(Slot, withQuery('', keyCondition(Slot, ids)))).toSorted()).toEqual(ids.toSorted());
    await batch(updating(Slot, { ids }, { itemId: 3 }));
    expect((await listed(Slot, '?itemId=3')).toSorted()).toEqual(ids.toSorted());

    for (const name of SHELVES) await batch(deleting(Tag, { ids: [name] }));
    expect(await listed(Tag)).toEqual(['red']);
  });

  test('on the trash spares a record that was restored meanwhile', async () => {
    await batch(deleting(Item, { conditions: [] }));
    await batch(restoring(Item, ['1', '2']));
    await batch(purging(Item, { ids: ['1'] }));
    await batch(purging(Item, { conditions: [] }));
    expect([await listed(Item), await listed(Item, '?trash=true')]).toEqual([['1', '2'], []]);
  });
});
