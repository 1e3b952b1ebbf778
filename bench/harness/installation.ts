import { resolve } from 'node:path';
import { freePort, startEmbedded, type EmbeddedOptions } from '#postgres';
import { randomToken } from '#secrets';
import { afterFile, temporaryFolder, Terrace } from '../../test/support/index.ts';
import { startServerProcess, type ServerProcess } from './server-process.ts';

type Variables = Readonly<Record<string, string>>;

/** One PostgreSQL, a control plane and a runtime, each in its own process and with production defaults. */
export interface Installation {
  readonly terrace: Terrace;
  /** A superuser. */
  readonly databaseUrl: string;
  readonly control: ServerProcess;
  readonly runtime: ServerProcess;
  /** Starts one more runtime, on a port of its own. */
  startRuntime(variables?: Variables): Promise<ServerProcess>;
  /** Starts one more control plane, likewise. */
  startControl(): Promise<ServerProcess>;
  /** Stops the first two servers and PostgreSQL before the scenario ends. */
  stop(): Promise<void>;
}

export async function install(settings?: EmbeddedOptions['settings'], variables?: Variables): Promise<Installation> {
  const dataDir = variables?.TERRACE_DATA_DIR ?? temporaryFolder();
  const postgres = await startEmbedded(dataDir, { settings });
  afterFile(() => postgres.stop());

  const [controlPort, runtimePort] = [await freePort(), await freePort()];
  const env = {
    DATABASE_URL: postgres.url,
    TERRACE_SECRET: randomToken(),
    TERRACE_OPERATOR_TOKEN: randomToken(),
    TERRACE_DATA_DIR: dataDir,
    TERRACE_CONTROL_PORT: String(controlPort),
    TERRACE_RUNTIME_PORT: String(runtimePort),
    ...variables,
  };
  const start = (part: string, port: number, more?: Variables): Promise<ServerProcess> =>
    startServerProcess({ args: [resolve('bin/terrace.js'), part], env: { ...env, ...more }, port });

  const control = await start('control-plane', controlPort);
  const runtime = await start('runtime', runtimePort);

  return {
    terrace: new Terrace({
      controlUrl: `http://127.0.0.1:${controlPort}`,
      runtimeUrl: `http://127.0.0.1:${runtimePort}`,
      operatorToken: env.TERRACE_OPERATOR_TOKEN,
      databaseUrl: postgres.url,
      dataDir,
    }),
    databaseUrl: postgres.url,
    control,
    runtime,
    async stop() {
      for (const part of [runtime, control, postgres]) await part.stop();
    },
    async startControl() {
      const port = await freePort();
      return start('control-plane', port, { TERRACE_CONTROL_PORT: String(port) });
    },
    async startRuntime(more) {
      const port = await freePort();
      return start('runtime', port, { ...more, TERRACE_RUNTIME_PORT: String(port) });
    },
  };
}
