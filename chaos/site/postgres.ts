import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { startEmbedded, withDatabase, type EmbeddedServer } from '#postgres';
import { afterFile, temporaryFolder, testConnections } from '../../test/support/index.ts';
import type { Link } from './link.ts';

/** Only processes die here, and what they wrote is safe with the kernel, so waiting for the disk would prove nothing. */
const SETTINGS = { fsync: 'off', max_connections: 300, shared_buffers: '64MB', scram_iterations: 1 };

/** One cluster's server, behind its link. */
export class Postgres {
  /** The superuser, through the link. */
  url = '';
  readonly #folder = temporaryFolder();
  #server: Promise<EmbeddedServer> | undefined;
  #onExit = (): void => undefined;

  constructor(
    readonly name: string,
    readonly link: Link,
    private readonly signal: AbortSignal,
  ) {
    afterFile(() => this.stop('fast'));
  }

  async start(): Promise<void> {
    this.signal.throwIfAborted();
    this.#server = startEmbedded(this.#folder, { settings: SETTINGS, onExit: () => this.#onExit() });
    const { url } = await this.#server;
    this.link.target = Number(new URL(url).port);
    this.url = this.link.reach(url);
  }

  /** `fast` ends the sessions and writes a checkpoint. After `immediate`, the next start has to recover from the log. */
  async stop(mode: 'fast' | 'immediate'): Promise<void> {
    const starting = this.#server;
    this.#server = undefined;
    const server = await starting?.catch(() => undefined);
    if (server && mode === 'immediate') {
      const pid = Number.parseInt(await readFile(join(this.#folder, 'postgres/postmaster.pid'), 'utf8'), 10);
      await new Promise<void>((resolve) => {
        this.#onExit = resolve;
        process.kill(pid, 'SIGQUIT');
      });
    }
    await server?.stop();
    this.link.target = undefined;
  }

  /** As the superuser. The connection is not kept, since it would stand in the way of dropping the database. */
  async query<Row>(database: string, text: string, values?: readonly unknown[]): Promise<Row[]> {
    const url = withDatabase(this.url, { database });
    try {
      return await testConnections().database(url).query<Row>({ text, values });
    } finally {
      await testConnections().release(url);
    }
  }
}
