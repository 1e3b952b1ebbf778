import { execFile, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, realpathSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { temporaryFolder } from '../../support/index.ts';

const run = promisify(execFile);

export interface Origin {
  readonly name: string;
  /** Null for the build of this very checkout, and undefined for a commit that this checkout does not have. */
  readonly commit: string | null | undefined;
}

/** The commits to upgrade from: the one that was asked for, or else the released ones, or else HEAD. */
export function origins(releases: string, asked: string | undefined, folder = '.'): Origin[] {
  if (asked) {
    const commit = findCommit(folder, asked);
    if (commit === undefined) throw new Error(`UPGRADE_FROM is "${asked}", and this checkout has no such commit.`);
    return [{ name: asked, commit }];
  }
  const listed = releases.split('\n').filter((line) => /^\w/.test(line));
  const found = listed.map((line) => ({ name: line.trim(), commit: findCommit(folder, line.split(/\s/)[0]!) }));
  if (found.some(({ commit }) => commit !== undefined)) return found;
  const head = findCommit(folder, 'HEAD');
  return [...found, head ? { name: 'HEAD', commit: head } : { name: 'this build', commit: null }];
}

/** A copy without history may lie inside some other repository, which git would otherwise answer from. */
function findCommit(folder: string, name: string): string | undefined {
  if (!existsSync(join(folder, '.git'))) return undefined;
  const asking = ['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`];
  const { status, stdout } = spawnSync('git', asking, { cwd: folder, encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

/** Gives the folder of that commit's servers, built. */
export async function build(commit: string | null): Promise<string> {
  if (commit === null) return resolve('.');
  const folder = temporaryFolder();
  const archive = join(temporaryFolder(), 'sources.tar');
  await run('git', ['archive', '--output', archive, commit]);
  await run('tar', ['-xf', archive, '-C', folder]);
  if (hasPackagesOf(folder)) symlinkSync(realpathSync('node_modules'), join(folder, 'node_modules'));
  else await run('npm', ['ci', '--include=dev', '--no-audit', '--no-fund'], { cwd: folder });
  await run(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck'], { cwd: folder });
  return folder;
}

/** Whether all that the commit's servers run on is installed here, in the versions that it locked. */
function hasPackagesOf(folder: string): boolean {
  const read = (file: string) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined);
  return Object.entries(read(join(folder, 'package-lock.json')).packages).every(
    ([path, { version, dev, optional }]) =>
      path === '' || dev || (read(join(path, 'package.json'))?.version ?? (optional && version)) === version,
  );
}
