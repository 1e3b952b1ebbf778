import { createStream } from '#events';
import type { Tenant } from '#registry';
import { quoteName, quoteText, type Store } from '#sql';
import { userChangeTriggers } from '#system-tables';
import { blankSql } from './blank.ts';
import { inTurn, turnSql } from './cluster-objects.ts';
import { existsSql, takeSpareSql } from './spare.ts';

type Owner = Pick<Tenant, 'id' | 'login' | 'namespace'>;

export function namespaceSql(tenant: Owner): string[] {
  return [...blankSql(tenant.namespace, tenant.login), ...identitySql(tenant)];
}

function identitySql({ id, namespace }: Owner): string[] {
  return [...createStream(namespace, id), ...userChangeTriggers(namespace, id)];
}

/** In one statement: all is there, or nothing. */
export async function createNamespace({ database, namespace }: Store, tenant: Owner): Promise<void> {
  const block = `
    BEGIN
      PERFORM ${turnSql(namespace)};
      IF ${existsSql(namespace)} THEN RETURN; END IF;
      ${takeSpareSql(namespace, tenant.login)};
      IF NOT ${existsSql(namespace)} THEN ${blankSql(namespace, tenant.login).join(';\n')}; END IF;
      ${identitySql(tenant).join(';\n')};
    END`;
  await database.query({ text: `DO ${quoteText(block)}` });
}

export function dropNamespace({ database, namespace }: Store): Promise<void> {
  return inTurn(database, namespace, (turn) =>
    turn.query({ text: `DROP SCHEMA IF EXISTS ${quoteName(namespace)} CASCADE` }),
  );
}
