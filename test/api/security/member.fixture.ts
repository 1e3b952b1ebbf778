import { inRegistry, type TestAccount, type TestTenant } from '../../support/index.ts';

/** Skips the invitation and its mail. Gives the account's id. */
export async function addMember(tenant: TestTenant, account: TestAccount, role: string) {
  const [member] = await inRegistry<{ id: string }>(
    `INSERT INTO terrace.memberships (tenant_id, account_id, role)
             SELECT $1, id, $3 FROM terrace._terrace_users WHERE email = $2 RETURNING account_id AS id`,
    [tenant.id, account.email, role],
  );
  return member!.id;
}
