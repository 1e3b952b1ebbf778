import { execFileSync } from 'node:child_process';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { catalog, Item } from '../kinds.fixture.ts';
import { readView } from '../view/view.ts';
import { curlOf } from './curl.ts';
import { quote, typescriptOf } from './typescript.ts';

const SIGNS = [
  "'",
  '"',
  '\\',
  '$',
  '`',
  '!',
  '\n',
  '\r',
  '\x1b',
  '\u202e',
  '\u2028',
  '$(echo x)',
  '&',
  '@',
  '=',
  ' ',
  'a',
];
const text = fc.oneof(fc.string({ unit: fc.constantFrom(...SIGNS) }), fc.string({ unit: 'binary' }));

function requestOf(query: string | string[][], more = {}) {
  const view = readView(new URLSearchParams(query));
  return { url: 'https://api.example.com/t/shop', caller: undefined, catalog, model: Item, view, ...more };
}

test('a shell hands curl any text as it was, and the command shows all that it holds', () => {
  const values = fc.sample(text, { seed: 1, numRuns: 300 });
  const commands = values.map((value) => curlOf(requestOf([['filter', `name:eq:${value}`]])));
  for (const command of commands) expect(command.replaceAll('\\\n', '')).not.toMatch(/[\p{C}\p{Zl}!\\]/u);

  const input = ['curl() { printf "%s\\0%s\\0%s\\0" "$#" "$5" "$6"; }', ...commands].join('\n');
  const words = execFileSync('sh', { input, encoding: 'utf8' }).split('\0');
  const received = values.map((_, index) => {
    const [count, flag, argument] = words.slice(index * 3);
    const value = argument.slice('name__eq='.length);
    return [count, flag === '-d' ? decodeURIComponent(value) : value];
  });
  expect(received).toEqual(values.map((value) => ['6', value]));
});

test('JavaScript reads any quoted text back as it was', () => {
  const values = fc.sample(text, { seed: 1, numRuns: 500 });
  const code = `[${values.map(quote).join()}]`;
  expect(code).not.toMatch(/[\p{C}\p{Zl}]/u);
  expect([...runInNewContext(code)]).toEqual(values);
});

test('the token is a variable, and an anonymous caller has none', () => {
  const variables = [undefined, 'someone', null].map((caller) =>
    [curlOf, typescriptOf].map((write) => /[A-Z]+_[A-Z]+/.exec(write(requestOf('', { caller })))?.[0]).join(),
  );
  expect(variables).toEqual(['SERVICE_KEY,SERVICE_KEY', 'ACCESS_TOKEN,ACCESS_TOKEN', ',']);
});

test('filters become typed options, with long numbers as text', () => {
  const query =
    'filter=stock:gt:1&filter=stock:lt:9&filter=serial:in:9007199254740993&filter=maker.name:notnull:&sort=-id';
  expect(typescriptOf(requestOf(query))).toContain(`await client.db.item.list({
  where: {
    stock: { gt: 1, lt: 9 },
    serial: { in: ['9007199254740993'] },
    'maker.name': { isnull: false },
  },
  sort: ['-id'],
});`);
});
