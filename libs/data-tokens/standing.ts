import type { Host } from '#host';
import { Problem } from '#problem';
import { CREDENTIALS_TABLE, SESSIONS_TABLE, USERS_TABLE } from '#system-tables';
import type { DataGrant, Grantor } from './data-token.ts';
import { isOperatorFingerprint } from './operator-fingerprint.ts';

const SESSION_IS_OPEN = `SELECT FROM terrace.${SESSIONS_TABLE}
  WHERE user_id = account.id AND id = $3::uuid AND expires_at > now()`;
const TOKEN_IS_GOOD = `SELECT FROM terrace.${CREDENTIALS_TABLE}
  WHERE user_id = account.id AND hash = $3 AND (expires_at IS NULL OR expires_at > now())`;

/** Refuses a grant that its grantor could not make any more. */
export async function requireStanding(host: Host, tenantId: string, { grantor, readOnly }: DataGrant): Promise<void> {
  const role = await roleOf(host, tenantId, grantor);
  if (role === undefined) {
    throw new Problem('invalid_token', 'Whoever asked for the data token has signed out, or is no longer a member.');
  }
  if (role === 'viewer' && !readOnly) {
    throw new Problem('invalid_token', 'Whoever asked for the data token may only read now. Ask for another.');
  }
}

async function roleOf(host: Host, tenantId: string, grantor: Grantor): Promise<string | undefined> {
  if (grantor.kind === 'operator') {
    const stands = isOperatorFingerprint(host, grantor.fingerprint) && (await isOpen(host, grantor.sessionHash));
    return stands ? 'owner' : undefined;
  }
  const [credential, key] =
    grantor.kind === 'session' ? [SESSION_IS_OPEN, grantor.sessionId] : [TOKEN_IS_GOOD, grantor.hash];
  const [row] = await host.registry.query<{ role: string | null }>({
    text: `SELECT CASE WHEN 'operator' = ANY (account.roles) THEN 'owner' ELSE membership.role END AS role
             FROM terrace.${USERS_TABLE} account
             LEFT JOIN terrace.memberships membership
                    ON membership.account_id = account.id AND membership.tenant_id = $1
            WHERE account.id = $2 AND NOT account.disabled AND EXISTS (${credential})`,
    values: [tenantId, grantor.accountId, key],
  });
  return row?.role ?? undefined;
}

/** The operator token itself has no session that could end. */
async function isOpen({ registry }: Host, sessionHash: string | undefined): Promise<boolean> {
  if (sessionHash === undefined) return true;
  const rows = await registry.query({
    text: `SELECT FROM terrace.${CREDENTIALS_TABLE} WHERE hash = $1 AND expires_at > now()`,
    values: [sessionHash],
  });
  return rows.length > 0;
}
