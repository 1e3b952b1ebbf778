import { deploy } from '#migrate';
import { TRANSFER_NAME } from '#system-tables';
import { eventually } from '../../support/index.ts';
import { item, scratchTenant } from './tenant.fixture.ts';

/** A transaction with the name of an export, which never looks at the flags. */
function asExport(tenant, work) {
  return tenant.database.transaction(async (transaction) => {
    await transaction.query({
      text: `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SET LOCAL application_name = '${TRANSFER_NAME}${tenant.namespace}';
             SELECT FROM "${tenant.namespace}"."Item"`,
    });
    return work(transaction);
  });
}

test("an index build outwaits another tenant's export", async () => {
  const tenant = await scratchTenant(item('rank Int'), { smallTableRows: -1, indexWaitMs: 20 });
  const { deploying } = await asExport(await scratchTenant(item()), async () => {
    const started = tenant.deploy(item('rank Int\n @@index([rank])'));
    const text = `SELECT FROM pg_stat_activity WHERE query ~ '^(CREATE|DROP) INDEX CONCURRENTLY.*${tenant.namespace}'
                     AND wait_event = 'virtualxid' AND query_start < now() - interval '500 ms'`;
    await Promise.race([started, eventually(async () => (await tenant.sql(text)).length > 0)]);
    return { deploying: started };
  });
  expect(await deploying).toMatchObject({ status: 'succeeded' });
});

test('an export whose runtime hangs fails the deploy in bounded time, and no flag stays up', async () => {
  const tenant = await scratchTenant(item(), { transferGraceMs: 0, transferLeaveMs: 200, lockAttempts: 2 });
  await asExport(tenant, () =>
    tenant.withTarget(async (target) => {
      await expect(deploy(target, tenant.compile(item('rank Int?')))).rejects.toMatchObject({
        code: 'deployment_failed',
      });
      const text = `SELECT FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()`;
      expect(await target.database.query({ text })).toEqual([]);
    }),
  );
});
