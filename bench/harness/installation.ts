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
}

export async function install(settings?: EmbeddedOptions['settings'], variables?: Variables): Promise<Installation> {
  const dataDir = temporaryFolder();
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

  return {
    terrace: new Terrace({
      controlUrl: `http://127.0.0.1:${controlPort}`,
      runtimeUrl: `http://127.0.0.1:${runtimePort}`,
      operatorToken: env.TERRACE_OPERATOR_TOKEN,
      databaseUrl: postgres.url,
      dataDir,
    }),
    databaseUrl: postgres.url,
    control: await start('control-plane', controlPort),
    runtime: await start('runtime', runtimePort),
    async startRuntime(more) {
      const port = await freePort();
      return start('runtime', port, { ...more, TERRACE_RUNTIME_PORT: String(port) });
    },
  };
}
