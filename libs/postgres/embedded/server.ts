import type { ChildProcess } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { createClient, endClient } from '../client.ts';
import { withDatabase } from '../url.ts';
import { Cluster, SUPERUSER } from './cluster.ts';
import { lockFolder } from './folder-lock.ts';
import { freePort } from './free-port.ts';
import { findInstallation } from './installation.ts';
import { startPostmaster, stopPostmaster, type Settings } from './postmaster.ts';
import { recordedProcess } from './process-record.ts';

export interface EmbeddedOptions {
  /** Server settings, over the defaults. */
  readonly settings?: Settings;
  /** Called if the server ends without having been told to. */
  readonly onExit?: (error: Error) => void;
}

export interface EmbeddedServer {
  /** The superuser, in the database `terrace`. The port changes from one start to the next. */
  readonly url: string;
  stop(): Promise<void>;
}

const DATABASE = 'terrace';
const DEFAULT_SETTINGS: Settings = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  shared_buffers: '256MB',
  // A deploy locks every table, index and sequence that it creates.
  max_locks_per_transaction: 512,
  // Refused statements are routine, and their text would put tenants' data in the log.
  log_min_messages: 'log',
  log_checkpoints: 'off',
};

/** Runs a PostgreSQL whose files are under `dataDir`, creating or recovering it as needed. */
export async function startEmbedded(dataDir: string, options: EmbeddedOptions = {}): Promise<EmbeddedServer> {
  const cluster = new Cluster(resolve(dataDir));
  const lock = lockFolder(cluster.folder, 'postgres');
  let postmaster: ChildProcess | undefined;
  const onExit = (): void => options.onExit?.(new Error(`The embedded PostgreSQL has ended. See ${cluster.log}.`));
  const stop = async (): Promise<void> => {
    if (postmaster) await stopPostmaster(postmaster.off('exit', onExit));
    lock.release();
  };

  try {
    const installation = findInstallation(cluster.data);
    await cluster.createIfMissing(installation);
    const port = await freePort();
    const url = urlOf(cluster, port);
    postmaster = await startPostmaster(cluster, installation, { ...DEFAULT_SETTINGS, ...options.settings, port });
    await createDatabase(url);
    postmaster.once('exit', onExit);
    return { url, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** The URL of the server that is running on `dataDir`, if one is. */
export async function findEmbedded(dataDir: string): Promise<string | undefined> {
  const cluster = new Cluster(resolve(dataDir));
  if (!recordedProcess(cluster.processRecord)?.running) return undefined;
  const [, , , port] = (await readFile(join(cluster.data, 'postmaster.pid'), 'utf8')).split('\n');
  return urlOf(cluster, Number(port));
}

function urlOf(cluster: Cluster, port: number): string {
  return `postgres://${SUPERUSER}:${cluster.password}@127.0.0.1:${port}/${DATABASE}`;
}

async function createDatabase(url: string): Promise<void> {
  const client = createClient(withDatabase(url, { database: 'postgres' }), () => undefined);
  try {
    await client.connect();
    const { rowCount } = await client.query('SELECT FROM pg_database WHERE datname = $1', [DATABASE]);
    if (rowCount !== 0) return;
    // A tenant's login is good for its own database alone.
    await client.query('REVOKE CONNECT ON DATABASE postgres, template1 FROM PUBLIC');
    await client.query(`CREATE DATABASE ${DATABASE}`);
  } finally {
    await endClient(client);
  }
}
