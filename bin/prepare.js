// Makes a clone ready to run: installs and builds whatever is missing or stale, and otherwise does nothing.
// It runs before any dependency is there, so it imports none. As npm's `prepare` script it also builds the package, for
// `npm pack` and for an install from a git URL.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { requireSupportedNode } from './node-version.js';

const SERVER_STAMP = 'dist/.sources';
const CONSOLE_STAMP = 'dist/.console-sources';
/** The files outside its folder that the console's last build took in. */
const CONSOLE_IMPORTS = 'dist/.console-imports';
const CONSOLE = join('apps', 'console');
/** Present while an install is under way, so that one that was interrupted is not taken for complete. */
const INSTALLING = '.installing';
/** Spelled out in full, since a nested npm inherits the flags of the outer one, such as `npm pack --dry-run`. */
const INSTALL = 'ci --include=dev --include=optional --no-dry-run --no-global --no-audit --no-fund'.split(' ');

function readJson(file) {
  return JSON.parse(readFileSync(file, 'utf8'));
}

function run(doing, command, args, env = process.env) {
  process.stderr.write(`${doing}...\n`);
  const { status, error } = spawnSync(command, args, { env, stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  process.stderr.write(`${doing} failed${error ? `: ${error.message}` : '; the cause is above.'}\n`);
  process.exit(1);
}

function isInstalled() {
  // A link leads to packages that are somebody else's to manage, and `npm ci` would empty them.
  if (lstatSync('node_modules', { throwIfNoEntry: false })?.isSymbolicLink()) return true;
  if (existsSync(INSTALLING)) return false;
  return Object.entries(readJson('package-lock.json').packages).every(([folder, { version, optional }]) => {
    if (folder === '') return true;
    const manifest = join(folder, 'package.json');
    return existsSync(manifest) ? readJson(manifest).version === version : optional;
  });
}

function readText(file) {
  return existsSync(file) ? readFileSync(file, 'utf8') : '';
}

function filesUnder(folder) {
  return readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((file) => !/\.(test|fixture)\.ts$/.test(file));
}

function digestOf(sources) {
  const digest = createHash('sha256');
  for (const file of ['package-lock.json', 'tsconfig.json', 'bundle.js', ...sources.toSorted()]) {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (stats?.isFile()) digest.update(`${file} ${stats.size}\n`).update(readFileSync(file));
  }
  return digest.digest('hex');
}

function buildServers() {
  const sources = readJson('tsconfig.json').include.flatMap(filesUnder);
  const digest = digestOf(sources.filter((file) => file.endsWith('.ts') && !file.startsWith(CONSOLE + sep)));
  if (readText(SERVER_STAMP) === digest) return;
  for (const name of existsSync('dist') ? readdirSync('dist') : []) {
    if (!/^\.?console/.test(name)) rmSync(join('dist', name), { recursive: true });
  }
  // Checking types is the job of `npm run typecheck`.
  run('Building', process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck']);
  run('Bundling', process.execPath, ['bundle.js']);
  writeFileSync(SERVER_STAMP, digest);
}

function buildConsole() {
  const digest = () => digestOf([...filesUnder(CONSOLE), ...readText(CONSOLE_IMPORTS).split('\n').filter(Boolean)]);
  if (readText(CONSOLE_STAMP) === digest() && existsSync('dist/console/index.html')) return;
  rmSync(CONSOLE_STAMP, { force: true });
  const vite = ['node_modules/vite/bin/vite.js', 'build', CONSOLE, '--logLevel', 'warn'];
  // Under any other NODE_ENV, Vite would bundle React's development build.
  run('Building the console', process.execPath, vite, { ...process.env, NODE_ENV: 'production' });
  writeFileSync(CONSOLE_STAMP, digest());
}

requireSupportedNode();
process.chdir(dirname(dirname(fileURLToPath(import.meta.url))));

if (!existsSync('tsconfig.json')) {
  process.stderr.write(
    'This copy of Terrace was never built, because npm skipped its scripts, and it has no sources to build from.\n' +
      'Install it again without --ignore-scripts, or install the file that `npm pack` makes in a clone.\n',
  );
  process.exit(1);
}

const { npm_lifecycle_event: event, npm_command: command } = process.env;
if (event === 'prepare' && command !== 'pack' && command !== 'publish') {
  // npm has just installed what it was asked to. If that was `--omit=dev`, there is nothing to build with.
  if (!existsSync('node_modules/vite')) process.exit(0);
} else if (!isInstalled()) {
  writeFileSync(INSTALLING, '');
  run('Installing dependencies', 'npm', INSTALL);
  rmSync(INSTALLING);
}

buildServers();
buildConsole();
