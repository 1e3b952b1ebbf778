import { startEmbedded } from '#postgres';
import { afterFile } from '../cleanup.ts';
import { temporaryFolder } from '../folder.ts';

let started = false;

/** One PostgreSQL for the run, however many projects ask. Its data need not outlive a crash. */
export default async function setUpDatabase(): Promise<void> {
  if (started) return;
  started = true;
  const server = await startEmbedded(temporaryFolder(), {
    settings: { fsync: 'off', full_page_writes: 'off', max_connections: 400, scram_iterations: 1 },
  });
  afterFile(() => server.stop());
  process.env.TERRACE_TEST_POSTGRES = server.url;
}
