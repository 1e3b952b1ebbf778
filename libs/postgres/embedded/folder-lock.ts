import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { recordedProcess, recordProcess } from './process-record.ts';

export interface FolderLock {
  release(): void;
}

/**
 * Claims a data folder for one purpose, until released or until this process dies, however it dies. Each contender
 * writes its own claim and then looks for others, so two that start together may both lose but never both win.
 */
export function lockFolder(folder: string, purpose: string): FolderLock {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const mine = `${purpose}.${randomUUID()}.lock`;
  const release = (): void => rmSync(join(folder, mine), { force: true });
  recordProcess(join(folder, mine), process.pid);

  for (const name of readdirSync(folder)) {
    if (name === mine || !name.startsWith(`${purpose}.`) || !name.endsWith('.lock')) continue;
    const holder = recordedProcess(join(folder, name));
    if (holder?.running) {
      release();
      throw new Error(
        `Terrace is already running on ${folder}, as process ${holder.pid}. ` +
          'Stop it first, or set TERRACE_DATA_DIR to another folder.',
      );
    }
    rmSync(join(folder, name), { force: true });
  }
  return { release };
}
