import { existsSync, writeSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

/** Debian keeps some servers off an ordinary user's PATH, and `.ci/tools` keeps what it fetches in a cache. */
const OFF_PATH = ['/usr/sbin', join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'terrace/bin')];

/**
 * The path of a program that some tests need: `(findProgram('pgbouncer') ? describe : describe.skip)(...)`. When it is
 * absent this says so loudly, and under CI it throws, so that a green run there means that everything ran.
 */
export function findProgram(name: string, folders?: readonly string[]): string | undefined {
  const found = locate(name, folders);
  if (found) return found;
  if (process.env.CI && process.env.CI !== 'false') throw new Error(`${name} is not installed, and CI skips no tests.`);
  const rule = '!'.repeat(80);
  writeSync(2, `\n${rule}\nSKIPPED: the tests that need ${name}, which is not installed.\n${rule}\n\n`);
  return undefined;
}

/** Chromium without its windows and services is the same engine, and a third cheaper to drive. */
export function findBrowser(): string | undefined {
  return locate('chromium-headless-shell') ?? findProgram('chromium');
}

function locate(name: string, folders?: readonly string[]): string | undefined {
  const candidates = folders ?? [...(process.env.PATH ?? '').split(delimiter), ...OFF_PATH];
  return candidates.map((folder) => join(folder, name)).find((path) => existsSync(path));
}
