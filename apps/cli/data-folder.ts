import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { randomToken } from '#secrets';
import { readPrivateFile, writePrivateFile } from './private-file.ts';

export interface GeneratedSecrets {
  readonly secret: string;
  readonly operatorToken: string;
}

/** How the CLI reaches a running `terrace up` as its operator. */
export interface LocalServer {
  readonly url: string;
  readonly token: string;
}

export const DEFAULT_DATA_DIR = '.terrace';
const SECRETS_FILE = 'secrets.json';
const SERVER_FILE = 'server.json';

export function keptSecrets(dataDir: string): GeneratedSecrets | undefined {
  return readPrivateFile(join(dataDir, SECRETS_FILE), ['secret', 'operatorToken']);
}

/** Made on first use and kept from then on. The caller holds the folder's lock. */
export function generatedSecrets(dataDir: string): GeneratedSecrets {
  const kept = keptSecrets(dataDir);
  if (kept) return kept;
  const secrets = { secret: randomToken(), operatorToken: randomToken('top_') };
  writePrivateFile(join(dataDir, SECRETS_FILE), secrets);
  return secrets;
}

export function publishLocalServer(dataDir: string, server: LocalServer): { withdraw(): void } {
  const file = join(dataDir, SERVER_FILE);
  writePrivateFile(file, { ...server, pid: String(process.pid) });
  return { withdraw: () => rmSync(file, { force: true }) };
}

/** A server that was killed leaves its file behind, and its token must not go to whatever has the port now. */
export function findLocalServer(dataDir: string): LocalServer | undefined {
  const server = readPrivateFile(join(dataDir, SERVER_FILE), ['url', 'token', 'pid']);
  return server && isRunning(Number(server.pid)) ? server : undefined;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
