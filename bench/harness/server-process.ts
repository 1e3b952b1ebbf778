import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { afterFile, temporaryFolder } from '../../test/support/index.ts';

const START_TIMEOUT_MS = 120_000;

export interface ServerCommand {
  readonly executable?: string;
  readonly args: readonly string[];
  readonly cwd?: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Answers 200 on `/readyz` once the server is up. */
  readonly port: number;
}

export interface ServerProcess {
  readonly pid: number;
  readonly port: number;
  readonly startupMs: number;
  stop(): Promise<void>;
}

/** Its output goes to a file, as a service's would. It is stopped when the scenario ends. */
export async function startServerProcess({ executable, args, cwd, env, port }: ServerCommand): Promise<ServerProcess> {
  const log = join(temporaryFolder(), 'output.log');
  const output = openSync(log, 'w');
  const started = performance.now();
  const child = spawn(executable ?? process.execPath, args, {
    cwd,
    env: { PATH: process.env.PATH, NODE_ENV: 'production', ...env },
    stdio: ['ignore', output, output],
  });
  closeSync(output);
  const exited = once(child, 'exit');
  const stop = async (): Promise<void> => {
    child.kill();
    await exited;
  };
  afterFile(stop);

  while (!(await isReady(port))) {
    if (child.exitCode !== null || performance.now() - started > START_TIMEOUT_MS) {
      throw new Error(`${args.join(' ')} did not start:\n${readFileSync(log, 'utf8')}`);
    }
    await delay(20);
  }
  return { pid: child.pid ?? 0, port, startupMs: performance.now() - started, stop };
}

function isReady(port: number): Promise<boolean> {
  return fetch(`http://127.0.0.1:${port}/readyz`).then(
    ({ ok }) => ok,
    () => false,
  );
}
