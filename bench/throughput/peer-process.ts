import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { freePort } from '#postgres';
import { randomToken } from '#secrets';
import type { TestTenant } from '../../test/support/index.ts';
import { progress } from '../harness/scenario.ts';
import { startServerProcess } from '../harness/server-process.ts';
import { signTokens } from './contender.ts';

const SOURCE = resolve('bench/peers');
/** The peers are installed away from the sources, where no tool of the project will walk through them. */
const FOLDER = resolve('node_modules/.cache/terrace-peers');
/** PostGraphile needs Node 22, so the peers bring their own. */
const NODE = join(FOLDER, 'node_modules/node/bin/node');

export function runInPeers(...args: readonly string[]): void {
  installPeers();
  execFileSync(NODE, args, { cwd: FOLDER, stdio: 'pipe', env: { ...process.env, DO_NOT_TRACK: '1' } });
}

export async function startPeer(
  script: string,
  blog: TestTenant,
  variables: Readonly<Record<string, string>> = {},
): Promise<{ port: number; tokens: string[] }> {
  installPeers();
  const [port, secret] = [await freePort(), randomToken()];
  await startServerProcess({
    executable: NODE,
    args: [script],
    cwd: FOLDER,
    env: {
      DATABASE_URL: blog.databaseUrl,
      NAMESPACE: blog.namespace,
      JWT_SECRET: secret,
      PORT: `${port}`,
      ...variables,
    },
    port,
  });
  return { port, tokens: await signTokens(secret) };
}

function installPeers(): void {
  const lock = (folder: string): string => readFileSync(join(folder, 'package-lock.json'), 'utf8');
  const isInstalled = existsSync(NODE) && lock(FOLDER) === lock(SOURCE);
  if (!isInstalled) rmSync(FOLDER, { recursive: true, force: true });
  cpSync(SOURCE, FOLDER, { recursive: true });
  if (isInstalled) return;
  progress('  installing the peers');
  // Only the package `node` needs its install script, which picks the binary for this machine.
  execFileSync('npm', ['ci', '--ignore-scripts'], { cwd: FOLDER, stdio: 'pipe' });
  execFileSync('npm', ['rebuild', 'node'], { cwd: FOLDER, stdio: 'pipe' });
}
