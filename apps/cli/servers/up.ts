import { resolve } from 'node:path';
import { loadConfig, readVariables, type Config, type Environment, type Variables } from '#config';
import { startControlPlane } from '#control-plane';
import type { RunningServer } from '#http';
import { freePort, lockFolder, startEmbedded } from '#postgres';
import { startRuntime } from '#tenant-runtime';
import { DEFAULT_DATA_DIR, generatedSecrets, publishLocalServer } from '../data-folder.ts';
import { hasSavedLogin } from '../remote/saved-login.ts';
import { invocation, shellWord } from '../terminal/invocation.ts';
import { print, type OutputOptions } from '../terminal/output.ts';
import { withProgress } from '../terminal/progress.ts';
import { Lifetime } from './lifetime.ts';

export function runUp(options: OutputOptions): Promise<void> {
  const lifetime = new Lifetime();
  return lifetime.run(async () => {
    const given = readVariables(process.env);
    const dataDir = resolve(given.TERRACE_DATA_DIR);
    const lock = lockFolder(dataDir, 'up');
    lifetime.onStop(() => lock.release());

    const config = loadConfig({ ...process.env, ...(await supplyMissing(given, dataDir, lifetime)) });
    const host = await lifetime.openHost(config, 'up');
    const servers: RunningServer[] = [];
    lifetime.onStop(() => Promise.all(servers.map((server) => server.close())));
    // The control plane goes first, because it creates the registry that the runtime reads.
    const control = await startControlPlane(host, { workers: true });
    servers.push(control);
    servers.push(await startRuntime(host));

    const published = publishLocalServer(dataDir, { url: control.url, token: config.operatorToken });
    lifetime.onStop(() => published.withdraw());
    const { controlUrl, runtimeUrl } = config;
    const next = nextCommands(dataDir, control.url);
    print(options, { status: 'ready', controlUrl, runtimeUrl, dataDir, next }, banner(config, given, next));
  });
}

async function supplyMissing(given: Variables, dataDir: string, lifetime: Lifetime): Promise<Environment> {
  return {
    TERRACE_SECRET: given.TERRACE_SECRET ?? generatedSecrets(dataDir).secret,
    TERRACE_OPERATOR_TOKEN: given.TERRACE_OPERATOR_TOKEN ?? generatedSecrets(dataDir).operatorToken,
    DATABASE_URL: given.DATABASE_URL ?? (await embeddedDatabase(dataDir, lifetime)),
    // Tenants' URLs are made from the ports, so "any port" is settled before the servers start.
    TERRACE_CONTROL_PORT: String(given.TERRACE_CONTROL_PORT || (await freePort())),
    TERRACE_RUNTIME_PORT: String(given.TERRACE_RUNTIME_PORT || (await freePort())),
  };
}

async function embeddedDatabase(dataDir: string, lifetime: Lifetime): Promise<string> {
  const server = await withProgress('Starting PostgreSQL', () =>
    startEmbedded(dataDir, { onExit: (error) => lifetime.fail(error) }),
  );
  lifetime.onStop(() => server.stop());
  return server.url;
}

function nextCommands(dataDir: string, localUrl: string): string[] {
  const terrace = invocation();
  return [
    ...(dataDir === resolve(DEFAULT_DATA_DIR) ? [] : [`export TERRACE_DATA_DIR=${shellWord(dataDir)}`]),
    // A saved login comes first, and would send these commands to its own server.
    ...(hasSavedLogin() ? [`export TERRACE_URL=${shellWord(localUrl)}`] : []),
    `${terrace} init`,
    `${terrace} tenant create demo`,
    `${terrace} deploy schema.terrace --tenant demo`,
  ];
}

function banner(config: Config, given: Variables, next: readonly string[]): string {
  return `
Terrace is ready.

  Console        ${config.controlUrl}
  Control plane  ${config.controlUrl}/v1
  Tenant APIs    ${config.runtimeUrl}/t/{slug}
  Database       ${given.DATABASE_URL ? 'DATABASE_URL' : 'embedded PostgreSQL'}
  Data folder    ${config.dataDir}

Next, in another terminal in this folder:

  ${next.join('\n  ')}

Then try its API at ${config.runtimeUrl}/t/demo/docs
To open the console as the operator: ${invocation()} console
`;
}
