import { testConnections, eventually, type TestTenant } from '../../support/index.ts';

/** A refusal as its status and code, followed by `field:code` for each of its errors. */
export async function refusal(pending) {
  const { status, body } = await pending;
  const errors = (body?.errors ?? []).flatMap(({ index, field, code }) =>
    field === undefined ? [] : `${index === undefined ? '' : `${index} `}${field}:${code}`,
  );
  return [status, body?.code, ...errors];
}

/** The audit entries of a record, oldest first. */
export function entriesOf(tenant: TestTenant, model: string, id: unknown) {
  return tenant.sql(
    `SELECT action, before, after FROM "${tenant.namespace}"._terrace_audit WHERE model = $1 AND record_id = $2 ORDER BY id`,
    [model, String(id)],
  );
}

/** All that the tables hold, and the length of the audit log. */
export async function contentsOf(tenant: TestTenant, ...tables: string[]) {
  const from = (table: string) => `"${tenant.namespace}"."${table}" t`;
  const rows = tables.map(
    (table) => `(SELECT string_agg(t::text, ' ' ORDER BY t::text) FROM ${from(table)}) AS "${table}"`,
  );
  return tenant.sql(`SELECT ${rows.join(', ')}, (SELECT count(*) FROM ${from('_terrace_audit')}) AS audited`);
}

export function times(count: number, make) {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** Runs `sql`, starts the request, and commits once the request waits for it. `then` runs just before the commit. */
export async function racedBy(tenant: TestTenant, sql: string, request, then?: string) {
  const inSchema = (text: string) => ({ text: text.replaceAll('@', `"${tenant.namespace}".`) });
  const { response } = await testConnections()
    .database(tenant.databaseUrl)
    .transaction(async (transaction) => {
      await transaction.query(inSchema(sql));
      const started = request();
      await eventually(async () => {
        const waiting = await transaction.query({
          text: 'SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid))',
        });
        return waiting.length > 0;
      });
      if (then) await transaction.query(inSchema(then));
      return { response: started };
    });
  return response;
}
