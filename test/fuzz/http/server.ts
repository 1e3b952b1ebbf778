import { startEmbedded } from '#postgres';
import { startDns } from '../../support/dns.ts';
import { afterFile, createDatabase, startTerrace, temporaryFolder } from '../../support/index.ts';

const HEAP_MEGABYTES = 768;

export interface Server {
  /** What the server logged about the request that a fault names, or its last words if it has stopped. */
  logOf(detail: string): string;
}

/** One `terrace up` on loopback. Workers that start after this find it as the tests' shared Terrace. */
export async function startServer(): Promise<Server> {
  const folder = temporaryFolder();
  const up = await startTerrace('up', {
    TERRACE_DATA_DIR: folder,
    DATABASE_URL: await createDatabase(process.env.TERRACE_TEST_POSTGRES ?? (await startPostgres())),
    TERRACE_DNS_SERVERS: await startDns(folder),
    TERRACE_ALLOW_PRIVATE_TARGETS: 'false',
    TERRACE_LOG_LEVEL: 'warn',
    NODE_OPTIONS: `--max-old-space-size=${HEAP_MEGABYTES}`,
  });
  process.env.TERRACE_TEST_SHARED = JSON.stringify(up.terrace);
  return {
    logOf(detail) {
      if (up.process.exitCode !== null || up.process.signalCode !== null)
        return `\nThe server has stopped:\n${up.stderr}`;
      const ids = detail.match(/[\da-f]{8}-[\da-f-]{27}/g) ?? [];
      const line = up.stdout
        .split('\n')
        .findLast((text) => text.includes('"err"') && ids.some((id) => text.includes(id)));
      return line === undefined ? '' : `\nThe server logged: ${line.slice(0, 2000).replaceAll('\\n', '\n')}`;
    },
  };
}

async function startPostgres(): Promise<string> {
  const postgres = await startEmbedded(temporaryFolder(), { settings: { fsync: 'off', full_page_writes: 'off' } });
  afterFile(() => postgres.stop());
  return postgres.url;
}
