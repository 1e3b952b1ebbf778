import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, closeSync, existsSync, mkdirSync, mkdtempSync, openSync, readdirSync } from 'node:fs';
import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { randomToken } from '#secrets';
import type { Installation } from './installation.ts';

export const SUPERUSER = 'terrace';
const DRAFT_PREFIX = 'postgres.draft-';
const MAX_LOG_BYTES = 10 * 1024 * 1024;

/** The embedded server's files within a data folder. */
export class Cluster {
  readonly folder: string;
  readonly data: string;
  readonly log: string;
  readonly processRecord: string;

  constructor(folder: string) {
    this.folder = folder;
    this.data = join(folder, 'postgres');
    this.log = join(folder, 'postgres.log');
    this.processRecord = join(folder, 'postgres.process');
  }

  get password(): string {
    return readFileSync(join(this.data, 'password'), 'utf8');
  }

  /** Built under another name and then renamed, so that a first start that is killed leaves no half a cluster. */
  async createIfMissing(installation: Installation): Promise<void> {
    if (this.logSize() > MAX_LOG_BYTES) renameSync(this.log, `${this.log}.1`);
    for (const name of readdirSync(this.folder).filter((entry) => entry.startsWith(DRAFT_PREFIX))) {
      rmSync(join(this.folder, name), { recursive: true, force: true, maxRetries: 10 });
    }
    if (existsSync(this.data)) return;

    const draft = mkdtempSync(join(this.folder, DRAFT_PREFIX));
    const [data, password] = [join(draft, 'data'), join(draft, 'password')];
    mkdirSync(data, { mode: 0o700 });
    writeFileSync(password, randomToken(), { mode: 0o600, flush: true });
    const { account } = installation;
    if (account) for (const path of [draft, data, password]) chownSync(path, account.uid, account.gid);

    const logStart = this.logSize();
    const initdb = this.spawn(installation, 'initdb', draft, (path) => [
      `--pgdata=${path}/data`,
      `--pwfile=${path}/password`,
      `--username=${SUPERUSER}`,
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      '--locale=C',
      '--locale-provider=builtin',
      '--builtin-locale=C.UTF-8',
      '--no-instructions',
    ]);
    await once(initdb, 'exit');
    if (initdb.exitCode !== 0)
      throw new Error(`The embedded PostgreSQL could not be set up:\n${this.logSince(logStart)}`);
    renameSync(password, join(data, 'password'));
    renameSync(data, this.data);
    rmSync(draft, { recursive: true });
  }

  /**
   * Starts one of PostgreSQL's programs on `folder`, in a process group of its own so that Ctrl-C reaches Terrace
   * first. Under root the program's account may be unable to enter the folders above, so it is handed the folder as
   * an open descriptor, and they stay as private as they were.
   */
  spawn(
    { bin, account }: Installation,
    program: string,
    folder: string,
    args: (path: string) => string[],
    env: NodeJS.ProcessEnv = {},
  ): ChildProcess {
    const log = openSync(this.log, 'a', 0o600);
    const handle = openSync(folder, 'r');
    try {
      return spawn(join(bin, program), args(account ? '/proc/self/fd/3' : folder), {
        ...account,
        cwd: '/',
        detached: true,
        stdio: ['ignore', log, log, handle],
        env: { PATH: process.env.PATH, LC_ALL: 'C', TZ: 'UTC', ...env },
      });
    } finally {
      closeSync(log);
      closeSync(handle);
    }
  }

  logSize(): number {
    return statSync(this.log, { throwIfNoEntry: false })?.size ?? 0;
  }

  logSince(offset: number): string {
    return readFileSync(this.log).subarray(offset).toString().trim();
  }
}
