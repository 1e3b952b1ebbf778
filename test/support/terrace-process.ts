import { resolve } from 'node:path';
import type { Environment } from '#config';
import { Child } from './child.ts';
import { temporaryFolder } from './folder.ts';
import { reservePort } from './ports.ts';
import { Terrace } from './terrace.ts';

export const TEST_SECRET = 'a secret that only tests may use';
const ROOMY = { max: 1_000_000 };

/** Every test comes from one address, so limits per address are out of reach. The others stay as they are. */
const TEST_DEFAULTS = {
  TERRACE_SECRET: TEST_SECRET,
  TERRACE_OPERATOR_TOKEN: 'operator-token-for-tests',
  TERRACE_ALLOW_PRIVATE_TARGETS: 'true',
  TERRACE_ACCOUNT_AUTH: JSON.stringify({
    rateLimits: { failedLoginsPerAddress: ROOMY, registrationsPerAddress: ROOMY, mailsPerAddress: ROOMY },
  }),
};

export type TerraceProcess = Child & {
  /** Pass it to `startTerrace` to start again on the same ports and folder, or to start another part. */
  readonly env: Environment;
  readonly terrace: Terrace;
  readonly controlUrl: string;
  readonly runtimeUrl: string;
};

/** The developer's own Terrace settings and saved login never reach a test. */
export function spawnTerrace(args: readonly string[], env: Environment, cwd?: string, root = '.'): Child {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(TERRACE_|OTEL_|PG|DATABASE_URL|REDIS_URL)/.test(name),
  );
  return new Child(process.execPath, [resolve(root, 'bin/terrace.js'), ...args], {
    cwd,
    env: { ...Object.fromEntries(inherited), XDG_CONFIG_HOME: temporaryFolder(), TERRACE_WORKER_PORT: '0', ...env },
  });
}

/**
 * Runs `up`, `control-plane`, `runtime` or `worker`, with any flags, until it is ready. It gets free ports, a new data
 * folder and fixed secrets, unless `env` gives others or `undefined`. `root` is the checkout whose build runs.
 */
export async function startTerrace(
  command: string,
  given: Environment = {},
  cwd?: string,
  root?: string,
): Promise<TerraceProcess> {
  const env: Environment = {
    ...TEST_DEFAULTS,
    TERRACE_CONTROL_PORT: String(await reservePort()),
    TERRACE_RUNTIME_PORT: String(await reservePort()),
    TERRACE_DATA_DIR: temporaryFolder(),
    ...given,
  };
  const child = spawnTerrace([...command.split(' '), '--json'], env, cwd, root);
  await child.printed(/"status":"ready"/);
  const urls = {
    controlUrl: `http://127.0.0.1:${env.TERRACE_CONTROL_PORT}`,
    runtimeUrl: `http://127.0.0.1:${env.TERRACE_RUNTIME_PORT}`,
  };
  const terrace = new Terrace({
    ...urls,
    operatorToken: env.TERRACE_OPERATOR_TOKEN ?? '',
    databaseUrl: env.DATABASE_URL,
    dataDir: env.TERRACE_DATA_DIR ?? '',
  });
  return Object.assign(child, { env, terrace, ...urls });
}

/** Runs a command to its end. */
export async function runCli(
  args: readonly string[],
  { env = {}, cwd, input }: { env?: Environment; cwd?: string; input?: string } = {},
): Promise<{ code: number | null; stdout: string; stderr: string }> {
  const apart = { TERRACE_DATA_DIR: temporaryFolder(), TERRACE_CONTROL_PORT: '0', TERRACE_RUNTIME_PORT: '0' };
  const child = spawnTerrace(args, { ...apart, ...env }, cwd);
  child.process.stdin?.on('error', () => undefined).end(input);
  const code = await child.exited;
  return { code, stdout: child.stdout, stderr: child.stderr };
}
