import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { init, parse } from 'es-module-lexer';

const read = (path: string) => readFileSync(path, 'utf8');
const manifest = JSON.parse(read('package.json'));
const listing = execFileSync('npm', ['pack', '--dry-run', '--json', '--ignore-scripts'], { encoding: 'utf8' });
const [{ files, unpackedSize }] = Object.values<{ files: { path: string }[]; unpackedSize: number }>(
  JSON.parse(listing),
);
const shipped: string[] = files.map(({ path }) => path);
const programs = shipped.filter((path) => /^(bin|dist\/(apps|libs))\/.*\.js$/.test(path));

await init;

/** What a module imports, and what it looks up to read from disk. */
function specifiersOf(path: string) {
  const source = read(path);
  const lookedUp = [...source.matchAll(/(?:\brequire|import\.meta|\.url\))(?:\.resolve)?\(['`]([^'`$]+)/g)];
  return [...parse(source)[0].flatMap(({ n }) => n ?? []), ...lookedUp.map(([, name]) => name!)];
}

const packageOf = (specifier: string) => /^(@[^/]+\/)?[^/]+/.exec(specifier)![0];
const used = new Set(
  programs
    .flatMap(specifiersOf)
    .filter((specifier) => !/^[.#]/.test(specifier) && !isBuiltin(specifier))
    .map(packageOf),
);

function requiredPeersOf(name: string) {
  const { peerDependencies = {}, peerDependenciesMeta = {} } = JSON.parse(read(`node_modules/${name}/package.json`));
  return Object.keys(peerDependencies).filter((peer) => !peerDependenciesMeta[peer]?.optional);
}

test('the package has all that the command and the servers read', () => {
  const under = (folder: string) =>
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => `${parentPath}/${name}`);
  const needed = [
    manifest.bin.terrace,
    'dist/apps/cli/main.js',
    'dist/console/index.html',
    'dist/console/licenses.txt',
    'LICENSE',
    ...Object.values<{ default: string }>(manifest.imports).map((entry) => entry.default.slice('./'.length)),
    ...['bin', 'dist/console', 'examples', 'templates'].flatMap(under),
  ];
  expect(needed.filter((path) => !shipped.includes(path))).toEqual([]);
});

test('and nothing else: no tests, benchmarks, source maps, data or secrets', () => {
  const wanted =
    /^(bin\/|dist\/(apps|console|libs)\/|docs\/|examples\/|templates\/|(LICENSE|README\.md|package\.json)$)/;
  const unwanted = /\.(test|fixture)\.[jt]s$|\.map$|(^|\/)\./;
  expect(shipped.filter((path) => !wanted.test(path) || unwanted.test(path))).toEqual([]);
  expect(unpackedSize).toBeLessThan(12_000_000);
});

test('every package that is loaded at run time is a dependency', () => {
  expect([...used].filter((name) => !(name in manifest.dependencies))).toEqual([]);
});

test('every dependency is loaded, or is the peer of one that is', () => {
  const peers = [...used].flatMap(requiredPeersOf);
  expect(Object.keys(manifest.dependencies).filter((name) => !used.has(name) && !peers.includes(name))).toEqual([]);
});

test('every development dependency is named in the sources, is run, or is the peer or the types of one that is', () => {
  const sources = ['apps', 'bench', 'chaos', 'libs', 'templates', 'test'].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.(tsx?|css)$/.test(name) && !name.includes('node_modules'))
      .map((name) => read(`${folder}/${name}`)),
  );
  // Any mention in quotes counts, since some are imported by a name that is computed.
  const quoted = [...sources.join('\n').matchAll(/'([@\w][\w./-]*)'/g)];
  const tools = ['@swc/jest', '@types/node', 'jest', 'oxfmt', 'oxlint', 'oxlint-tsgolint', 'rolldown', 'typescript'];
  const named = new Set([...tools, ...quoted.map(([, specifier]) => packageOf(specifier!))]);
  const listed = Object.keys(manifest.devDependencies);
  const peers = listed.filter((name) => named.has(name)).flatMap(requiredPeersOf);
  expect(listed.filter((name) => !named.has(name.replace(/^@types\/(?!node$)/, '')) && !peers.includes(name))).toEqual(
    [],
  );
});
