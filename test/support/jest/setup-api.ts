import { afterFile } from '../cleanup.ts';
import { createDatabase } from '../database.ts';
import { startDns } from '../dns.ts';
import { temporaryFolder } from '../folder.ts';
import { startTerrace } from '../terrace-process.ts';
import setUpDatabase from './setup-database.ts';
import tearDown from './teardown.ts';

const MAX_ERRORS_SHOWN = 20;

/** One built `terrace up`, on a login that is no superuser, for every test under test/api. */
export default async function setUpApi(): Promise<void> {
  try {
    await setUpDatabase();
    const folder = temporaryFolder();
    const up = await startTerrace('up', {
      TERRACE_DATA_DIR: folder,
      TERRACE_DNS_SERVERS: await startDns(folder),
      DATABASE_URL: await createDatabase(),
      TERRACE_LOG_LEVEL: 'warn',
    });
    process.env.TERRACE_TEST_SHARED = JSON.stringify(up.terrace);
    afterFile(() => {
      const errors = up.stdout.split('\n').filter((line) => line.includes('"level":"error"'));
      const report = [...errors.slice(0, MAX_ERRORS_SHOWN), up.stderr].join('\n').replaceAll('\\n', '\n').trim();
      if (report) process.stderr.write(`\nThe shared server reported:\n${report}\n`);
    });
  } catch (error) {
    await tearDown();
    throw error;
  }
}
