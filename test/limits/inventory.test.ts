import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { loadConfig } from '#config';
import { poolLimits, queueFull, waitedTooLong } from '../../libs/postgres/limits.ts';
import { limitsIn, REQUIRED_VARIABLES } from './boundaries.fixture.ts';

const read = (path: string) => readFileSync(path, 'utf8');
const files = ['apps', 'libs', 'test']
  .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => `${root}/${name}`))
  .filter((path) => path.endsWith('.ts') && !path.startsWith('apps/console/'));
const sources = files.filter((path) => !/^test\/|\.(test|fixture)\.ts$/.test(path));
const homes = sources.filter((path) => path.endsWith('/limits.ts'));
const exported = Object.assign(
  {},
  ...(await Promise.all(homes.map(async (path) => ({ [path]: await import(resolve(path)) })))),
);

const config = loadConfig(REQUIRED_VARIABLES);
const pool = poolLimits({ max: config.maxConnections });
const { bodyBytes, statementTime } = exported['libs/http/limits.ts'];
const { concurrentImports, concurrentExports } = exported['apps/tenant-runtime/transfer/limits.ts'];
const { backlog, BACKLOG, heldBytes, arrivingBytes } = exported['apps/tenant-runtime/admission/limits.ts'];

/** Those that are made from the configuration are given here with its defaults. */
const limits = [
  ...limitsIn(exported),
  ...limitsIn(
    [bodyBytes, statementTime, concurrentImports, concurrentExports, heldBytes, arrivingBytes].map((make) =>
      make(config),
    ),
  ),
  backlog(BACKLOG.least),
  exported['libs/events/limits.ts'].runtimeStreams(config.maxStreams),
  ...[queueFull(pool.maxQueued), queueFull(pool.maxQueuedPerShare), waitedTooLong(pool.maxWaitMs)].map(
    ({ extensions }) => ({ unit: 'milliseconds', ...extensions.limit }),
  ),
];
/** Its figure is each routine's own. */
const names = [...new Set([...limits.map(({ name }) => name), 'functionTime'])].sort();

const [reference, aboutTests] = read('docs/limits.md').split('## How they are tested');
const rows = [...reference.matchAll(/^\| `(\w+)` \| (.*?) \| (.+) \|$/gm)].map(([, name, figure]) => ({
  name,
  figure,
}));

/** The ways to write a figure, such as `65,536` and `64 KiB`. */
function spellings({ max, unit }) {
  const seconds = unit.startsWith('seconds') ? 1 : /^(milliseconds|ms)\b/.test(unit) ? 1000 : NaN;
  const scales = { '': 1, ' KiB': 2 ** 10, ' MiB': 2 ** 20, ' GiB': 2 ** 30, ' TiB': 2 ** 40 };
  const spans = { ' second': 1, ' minute': 60, ' hour': 3600, ' day': 86_400 };
  return [...Object.entries(scales), ...Object.entries(spans).map(([word, span]) => [word, span * seconds])]
    .filter(([, scale]) => Number.isInteger(max / scale))
    .map(([word, scale]) => `${(max / scale).toLocaleString('en')}${word}`);
}

test('every limit has its home in a limits.ts, and is known here', () => {
  const declared = sources.flatMap((path) =>
    [...read(path).matchAll(/\bname: '(\w+)',\s+max\b/g)].map(([, name]) => ({ path, name })),
  );
  expect(declared.length).toBeGreaterThan(150);
  // One is a part of the archive's format, and the other is a File field's own.
  expect(declared.map(({ name }) => name).filter((name) => !names.includes(name))).toEqual([
    'archiveSignature',
    'maxSize',
  ]);
});

test('docs/limits.md has each limit with its figure, and no other', () => {
  expect([...new Set(rows.map(({ name }) => name))].sort()).toEqual(names);
  const isStated = (limit) =>
    rows.some(
      ({ name, figure }) =>
        name === limit.name &&
        spellings(limit).some((spelling) => new RegExp(`(?<![\\d,])${spelling}(?!,?\\d)`).test(figure)),
    );
  expect(limits.filter((limit) => !isStated(limit))).toEqual([]);
});

test('no other page has a table of these limits', () => {
  // A tier's limits are the operator's to set, and share some names with Terrace's own.
  const pages = readdirSync('docs').filter((page) => page.endsWith('.md') && !['limits.md', 'tiers.md'].includes(page));
  const repeated = pages.flatMap((page) =>
    [...read(`docs/${page}`).matchAll(/^\| `(\w+)`[^|]*\| \d/gm)].map(([, name]) => [page, name]),
  );
  expect(repeated.filter(([, name]) => names.includes(name))).toEqual([]);
});

/** Limits whose test is among those of their feature: its file, and some words of it. */
const TESTED_ELSEWHERE = {
  activeGrants: ['test/api/access/roles', 'activeGrants'],
  serviceKeys: ['test/api/control-plane/keys', 'serviceKeys'],
  userStreams: ['test/api/events/streams', 'userStreams'],
  streamStall: ['apps/tenant-runtime/events/subscriber', 'is passed over, and then dropped'],
  sessions: ['test/database/identity/realm', 'past the limit on sessions'],
  waitingCalls: ['libs/fair-queue/turns', 'too long a queue'],
  cacheEntries: ['test/api/functions/services', 'is trimmed to its limit'],
  errorsPerField: ['libs/values/input', 'the report on one field is bounded'],
  imageVariants: ['test/api/files/images', 'a bounded number of them'],
  backlog: ['apps/tenant-runtime/admission/backlog', 'holds the least backlog'],
  checkTime: ['apps/control-plane/schemas/time-allowance', 'CHECK_TIME.max - 1'],
  bufferedBytes: ['libs/storage/s3/parts', 'bufferedBytes'],
};

/** The limits that these files have a row or a test for. */
function triedIn(paths: string[]) {
  const tables = paths.map(read).join('\n');
  return names.filter((name) =>
    new RegExp(`(\\[\\s*(//.*\\s*)?'${name}',|(^test|\\))\\(\\s*'${name} )`, 'm').test(tables),
  );
}

const tableFiles = files.filter((path) => path.endsWith('limits.test.ts'));
const isSlow = (path: string) => path.startsWith('test/limits/slow/');
const slow = triedIn(tableFiles.filter(isSlow));

test('every limit is tried at its figure, in one place', () => {
  const tried = [...triedIn(tableFiles.filter((path) => !isSlow(path))), ...slow, ...Object.keys(TESTED_ELSEWHERE)];
  expect(tried.sort()).toEqual(names);
  expect(Object.values(TESTED_ELSEWHERE).filter(([path, title]) => !read(`${path}.test.ts`).includes(title))).toEqual(
    [],
  );
});

test('docs/limits.md lists the limits that only the slow suite reaches', () => {
  const [, table] = aboutTests.split(/^### The slow suite$/m);
  const firstCells = table.match(/^\| [^|]*/gm).join();
  expect([...firstCells.matchAll(/`(\w+)`/g)].map(([, name]) => name).sort()).toEqual(slow);
});
