import { deploy, inSettledTurn, listDeployments } from '#migrate';
import { eventually, testConnections } from '../../support/index.ts';
import { ANY_RISK, item, PACES, scratchTenant } from './tenant.fixture.ts';

const OWNER = 'model Owner {\n  id Int @id\n  items Item[]\n}';
const BEFORE = item('name String\nprice String\nownerId Int?\nnote String?', 'model Owner {\n  id Int @id\n}');
const AFTER = item(
  `title String @renamed_from("name")
   price Int @unique
   ownerId Int?
   owner Owner? @relation(fields: [ownerId], references: [id])`,
  OWNER,
);
const ROWS = `INSERT INTO "Owner" VALUES (1);
              INSERT INTO "Item" (name, price, "ownerId", note) VALUES ('a', '1', 1, 'x'), ('b', '2', NULL, 'y')`;
const ONLINE = PACES[1][1];
const IMPATIENT = { lockAttempts: 2, lockTimeoutMs: 20, quietLockTimeoutMs: 20, firstPauseMs: 1 };

/** Deploys through a connection that calls `before(text)` ahead of each of its statements. */
function watchedDeploy(tenant, source, before, options = {}) {
  const watched = (queryable) => ({
    query: async (statement) => {
      await before(statement.text, queryable);
      return queryable.query(statement);
    },
  });
  return tenant.withTarget((target) => {
    const transaction = (work) => target.database.transaction((inner) => work(watched(inner)));
    const database = { ...watched(target.database), transaction };
    return deploy({ ...target, database }, tenant.compile(source), { allow: ANY_RISK, ...options });
  });
}

/** Runs `work` while another transaction has read the table and not ended. */
function whileHeld(tenant, work) {
  return testConnections()
    .database(tenant.url)
    .transaction(async (holder) => {
      await holder.query({ text: `SELECT FROM "${tenant.namespace}"."Item"` });
      return work();
    });
}

test.each(PACES)('%s, a deploy killed before any of its statements is undone or finished', async (_, pace) => {
  const tenant = await scratchTenant(BEFORE, pace);
  await tenant.sql(ROWS);
  const before = await tenant.catalogue();
  await tenant.deploy(AFTER, { dryRun: true });
  let after;
  const seen = new Set();

  for (let survived = 0, finished = false; !finished; survived++) {
    let left = survived;
    const kill = async (_text, connection) => {
      if (left-- === 0) await connection.query({ text: 'SELECT pg_terminate_backend(pg_backend_pid())' });
    };
    await watchedDeploy(tenant, AFTER, kill).catch((error) => expect(error.code).toBe('unavailable'));
    finished = left >= 0;
    seen.add((await listDeployments(tenant, 1))[0].status);
    await tenant.withTarget((target) => inSettledTurn(target, async () => {}));

    const catalogue = await tenant.catalogue();
    if (catalogue.has('column Item.name')) {
      expect(catalogue).toEqual(before);
      expect(await tenant.values('Item', 'name || price || note')).toEqual(['a1x', 'b2y']);
      continue;
    }
    if (!after) expect(await tenant.drift()).toEqual([]);
    expect(catalogue).toEqual((after ??= catalogue));
    expect(await tenant.values('Item', 'title || price')).toEqual(['a1', 'b2']);
    const [last] = await listDeployments(tenant, 1);
    expect(last).toMatchObject({ status: 'succeeded', version: tenant.published.at(-1) });
    await tenant.rollback(1);
  }
  expect([seen.has('expanding'), seen.has('contracting')]).toEqual([pace === ONLINE, true]);
});

test('trying again with the same id does the work once', async () => {
  const tenant = await scratchTenant(item('n Int'));
  await tenant.sql('INSERT INTO "Item" (n) VALUES (1)');
  const options = { id: 'once', data: { up: 'UPDATE "Item" SET n = n + 1', down: 'UPDATE "Item" SET n = n - 1' } };
  const publish = () => Promise.reject(new Error('The registry is away'));
  await expect(tenant.deploy(item('n Int'), options, { publish })).rejects.toThrow('away');
  expect(await tenant.deploy(item('n Int'), options)).toMatchObject({ version: 2, status: 'succeeded' });
  expect([await tenant.values('Item', 'n'), tenant.published]).toEqual([[2], [1, 2]]);
});

test('no write made between any two statements of an online deploy is lost', async () => {
  const tenant = await scratchTenant(item('n String'), ONLINE);
  await tenant.sql(`INSERT INTO "Item" (n) SELECT 0 FROM generate_series(1, 500)`);
  let writes = 0;
  // Statements inside a transaction are left alone, because the write would wait for that transaction's locks.
  await tenant.withTarget((target) => {
    const write = async () => {
      if ((await tenant.values('_terrace_deployments', 'status')).every((status) => status !== 'expanding')) return;
      await tenant.sql(`UPDATE "Item" SET n = n::integer + 1 WHERE id IN (1, 500); INSERT INTO "Item" (n) VALUES (7)`);
      writes++;
    };
    const database = {
      query: (statement) => write().then(() => target.database.query(statement)),
      transaction: (work) => write().then(() => target.database.transaction(work)),
    };
    const schema = tenant.compile(item('n Int\ntwice Int @backfill(n * 2)'));
    return deploy({ ...target, database }, schema, { allow: ANY_RISK });
  });
  expect(writes).toBeGreaterThan(10);
  const expected = [writes, ...Array(498).fill(0), writes, ...Array(writes).fill(7)];
  expect(await tenant.values('Item', 'ARRAY[n, twice]')).toEqual(expected.map((n) => [n, n * 2]));
});

test('a duplicate that slips in after preflight fails the deploy, which undoes itself, invalid index and all', async () => {
  const tenant = await scratchTenant(BEFORE, ONLINE);
  await tenant.sql(ROWS);
  const slipIn = async (text) => {
    if (text.startsWith('CREATE UNIQUE INDEX')) await tenant.sql(`INSERT INTO "Item" (name, price) VALUES ('c', '01')`);
  };
  await expect(watchedDeploy(tenant, AFTER, slipIn)).rejects.toMatchObject({ code: 'deployment_failed' });
  expect(await tenant.drift()).toEqual([]);
  const [{ status, steps }] = await listDeployments(tenant, 1);
  const outcomes = Object.fromEntries(steps.map(({ kind, outcome }) => [kind, outcome]));
  expect([status, outcomes]).toMatchObject(['failed', { backfill: 'undone', drop_field: 'skipped' }]);
  expect(steps.filter(({ kind }) => kind === 'add_index')).toMatchObject([
    { summary: expect.stringContaining('unique index'), outcome: 'failed' },
    { summary: expect.stringContaining('on ownerId'), outcome: 'skipped' },
  ]);
});

test('each step of a switch has its own time, and the one that fails is named', async () => {
  const tenant = await scratchTenant(item());
  const deployWith = (up) => tenant.deploy(item('n Int?'), { data: { up, down: 'SELECT' } });
  await expect(deployWith('SELECT 1 / 0')).rejects.toThrow(
    `The step "Run the operator's SQL" failed: division by zero`,
  );
  expect((await listDeployments(tenant, 1))[0].steps).toMatchObject([{ outcome: 'undone' }, { outcome: 'failed' }]);

  const { steps } = await deployWith('SELECT pg_sleep(0.05)');
  expect(steps.map(({ durationMs }) => typeof durationMs)).toEqual(['number', 'number']);
  expect(steps[1].durationMs).toBeGreaterThanOrEqual(50);
});

const ORPHAN = `INSERT INTO "Item" (name, price, "ownerId") VALUES ('c', '3', 9)`;

test('an orphan that is written while a deploy expands is named, and the deploy is undone', async () => {
  const tenant = await scratchTenant(BEFORE, ONLINE);
  const slipIn = async (text) => {
    if (text.startsWith('CREATE UNIQUE')) await tenant.sql(ORPHAN);
  };
  await expect(watchedDeploy(tenant, AFTER, slipIn)).rejects.toMatchObject({
    code: 'preflight_failed',
    errors: [{ code: 'missing_reference', message: expect.stringContaining('Ids: 1.') }],
  });
  expect([tenant.published, await tenant.drift()]).toEqual([[1], []]);
});

test('an orphan that slips in just before the switch is reported until it is fixed, and new writes are held', async () => {
  const tenant = await scratchTenant(BEFORE, ONLINE);
  let looks = 0;
  const slipIn = async (text) => {
    if (text.includes('AS parent')) looks++;
    else if (looks === 2 && looks++) await tenant.sql(ORPHAN);
  };
  expect((await watchedDeploy(tenant, AFTER, slipIn)).warnings).toMatchObject([{ code: 'constraint_not_valid' }]);
  expect(await tenant.drift()).toMatchObject([{ actual: expect.stringContaining('NOT VALID') }]);
  await expect(tenant.sql(`INSERT INTO "Item" (title, price, "ownerId") VALUES ('d', 4, 9)`)).rejects.toThrow(
    'foreign key',
  );
  expect((await tenant.deploy(AFTER)).warnings).toMatchObject([{ code: 'constraint_not_valid' }]);
  await tenant.sql('DELETE FROM "Item"');
  expect(await tenant.deploy(AFTER)).toMatchObject({ status: 'unchanged', warnings: [] });
  expect(await tenant.drift()).toEqual([]);
});

test('behind a long transaction a deploy lets requests pass, and goes on when it ends', async () => {
  const tenant = await scratchTenant(item(), { lockAttempts: 1000, longestPauseMs: 50 });
  let attempts = 0;
  const progress = async () => {
    attempts++;
  };
  const { deploying } = await whileHeld(tenant, async () => {
    const started = tenant.deploy(item('n Int?'), {}, { progress });
    await eventually(async () => {
      await tenant.sql('INSERT INTO "Item" DEFAULT VALUES');
      expect(attempts).toBeGreaterThan(1);
    });
    return { deploying: started };
  });
  expect(await deploying).toMatchObject({ version: 2 });
});

test('a deploy that never gets its locks gives up and says why', async () => {
  const tenant = await scratchTenant(item());
  const failure = await whileHeld(tenant, () =>
    tenant.deploy(item('n Int?'), {}, { pace: IMPATIENT }).catch((error) => error),
  );
  expect(failure).toMatchObject({
    code: 'deployment_failed',
    message: expect.stringContaining('could not get its locks'),
  });
  expect(await tenant.drift()).toEqual([]);
});

test('one deploy runs at a time', async () => {
  const tenant = await scratchTenant(item());
  const publish = () =>
    expect(tenant.deploy(item('b Int?'), {}, { pace: { turnWaitMs: 0 } })).rejects.toMatchObject({
      code: 'operation_in_progress',
    });
  expect(await tenant.deploy(item('a Int?'), {}, { publish })).toMatchObject({ version: 2 });
});

test('old statements are fenced out at the switch if they are unsafe, and otherwise once the runtimes have caught up', async () => {
  const tenant = await scratchTenant(item());
  const fences = async () =>
    (await tenant.sql(`SELECT FROM pg_proc WHERE pronamespace = '${tenant.namespace}'::regnamespace`)).length;
  const counts = [];
  const publish = async () => void counts.push(await fences());
  await tenant.deploy(item('a Int?'), {}, { publish });
  await tenant.deploy(item('b Int? @renamed_from("a")'), {}, { publish });
  expect([...counts, await fences()]).toEqual([2, 1, 1]);
});

test('tenants that share a plan take six statements each to add a column', async () => {
  const [first, second] = [await scratchTenant(), await scratchTenant()];
  const [from, to] = [first.compile(item()), first.compile(item('n Int?'))];
  const schemaOf = async () => from;
  const counts = [];
  for (const tenant of [first, second]) {
    await tenant.withTarget((target) => deploy(target, from));
    let count = 0;
    const withTarget = (work) => tenant.withTarget(work, { schemaOf });
    await watchedDeploy({ withTarget, compile: () => to }, '', () => count++);
    counts.push(count);
  }
  expect(counts[1]).toBe(6);
});
