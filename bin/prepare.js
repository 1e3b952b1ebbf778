// Makes a clone ready to run: installs and builds whatever is missing or stale, and otherwise does nothing.
// It runs before any dependency is there, so it imports none.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { requireSupportedNode } from './node-version.js';

const STAMP = 'dist/.sources';
/** Present while an install is under way, so that one that was interrupted is not taken for complete. */
const INSTALLING = '.installing';

function readJson(file) {
  return JSON.parse(readFileSync(file, 'utf8'));
}

function run(doing, command, args) {
  process.stderr.write(`${doing}...\n`);
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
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

function sourcesDigest() {
  const sources = readJson('tsconfig.json')
    .include.flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((file) => /(?<!\.test|\.fixture)\.tsx?$/.test(file));
  const digest = createHash('sha256');
  for (const file of ['package-lock.json', 'tsconfig.json', ...sources.toSorted()]) {
    digest.update(`${file} ${statSync(file).size}\n`).update(readFileSync(file));
  }
  return digest.digest('hex');
}

requireSupportedNode();
process.chdir(dirname(dirname(fileURLToPath(import.meta.url))));

if (!isInstalled()) {
  writeFileSync(INSTALLING, '');
  run('Installing dependencies', 'npm', ['ci', '--include=dev', '--include=optional', '--no-audit', '--no-fund']);
  rmSync(INSTALLING);
}

const digest = sourcesDigest();
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== digest) {
  rmSync('dist', { recursive: true, force: true });
  // Checking types is the job of `npm run typecheck`.
  run('Building', process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck']);
  writeFileSync(STAMP, digest);
}
