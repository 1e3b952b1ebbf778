import { inParallel } from '#fair-queue';
import { qualify, type Database } from '#sql';
import { succeeded, testConnections, type Terrace } from '../../test/support/index.ts';
import { install } from '../harness/installation.ts';
import { progress, type Scenario } from '../harness/scenario.ts';
import { median, medianRatio, rounded, timed } from '../harness/statistics.ts';

const FLEET = 'bench';
const ROWS = 100;
const CREATING_AT_ONCE = 8;

function schemaWith(columns: number): string {
  const added = Array.from({ length: columns }, (_, at) => `  extra${at} String?\n`).join('');
  return `model Post {\n  id Int @id\n  title String\n${added}}`;
}

/** Adds a column to every tenant of a fleet, against a loop that sends the bare ALTER TABLE to each over one connection. */
export const fleetRollout: Scenario = async ({ quick }) => {
  const [tenants, rounds] = quick ? [40, 3] : [1000, 5];
  const { terrace, databaseUrl } = await install();
  const rollOut = async (columns: number, expected: number): Promise<void> => {
    const path = `/fleets/${FLEET}/rollouts?wait=true`;
    const rollout = await succeeded(
      terrace.operator.post<{ succeeded: number }>(path, { source: schemaWith(columns) }),
    );
    if (rollout.succeeded !== expected) throw new Error(`The rollout fell short: ${JSON.stringify(rollout)}`);
  };
  await succeeded(terrace.operator.post('/fleets', { name: FLEET }));
  await rollOut(0, 0);
  const shared = await createMembers(terrace, tenants);
  const members = await testConnections()
    .database(databaseUrl)
    .query<{ namespace: string }>({ text: 'SELECT namespace FROM terrace.tenants ORDER BY slug' });
  const tables = members.map(({ namespace }) => qualify(namespace, 'Post'));
  const loop = (sql: (table: string) => string): Promise<void> =>
    testConnections().session(shared, async (session: Database) => {
      for (const table of tables) await session.query({ text: sql(table) });
    });
  await loop((table) => `INSERT INTO ${table} SELECT n, 'Post ' || n FROM generate_series(1, ${ROWS}) AS n`);

  const bare: number[] = [];
  const rollouts: number[] = [];
  for (let round = 1; round <= rounds; round++) {
    progress(`Round ${round} of ${rounds}`);
    bare.push(await timed(() => loop((table) => `ALTER TABLE ${table} ADD COLUMN bare text`)));
    await loop((table) => `ALTER TABLE ${table} DROP COLUMN bare`);
    rollouts.push(await timed(() => rollOut(round, tenants)));
  }
  return {
    table: rollouts.map((ms, at) => ({
      Round: at + 1,
      'Bare loop, ms': rounded(bare[at] ?? NaN),
      'Rollout, ms': rounded(ms),
    })),
    findings: [
      { what: `Add a column to ${tenants} tenants`, value: median(rollouts) / 1000, unit: 's' },
      { what: 'Against a bare loop of ALTER TABLE', value: medianRatio(rollouts, bare), unit: 'x', atMost: 10 },
    ],
  };
};

/** Gives the URL of the database that they share. */
async function createMembers(terrace: Terrace, count: number): Promise<string> {
  const { databaseUrl } = await terrace.createTenant({ fleet: FLEET });
  const others = Array.from({ length: count - 1 }, (_, index) => index + 2);
  await inParallel(others, CREATING_AT_ONCE, async (place) => {
    if (place % 100 === 0) progress(`Creating tenant ${place} of ${count}`);
    await succeeded(terrace.operator.post('/tenants?wait=true', { slug: `member-${place}`, fleet: FLEET }));
  });
  return databaseUrl;
}
