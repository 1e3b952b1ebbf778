import { createStream } from '#events';
import type { Tenant } from '#registry';
import { qualify, quoteName, quoteText, type Store } from '#sql';
import {
  AUDIT_TABLE,
  createSystemTables,
  MIGRATION_TABLES,
  SEAL_TABLE,
  STATE_TABLE,
  userChangeTriggers,
} from '#system-tables';
import { inTurn, turnSql } from './cluster-objects.ts';
import { existsSql, takeSpareSql } from './spare.ts';

type Owner = Pick<Tenant, 'id' | 'login' | 'namespace'>;

export function namespaceSql(tenant: Owner): string[] {
  return [...blankSql(tenant.namespace, tenant.login), ...identitySql(tenant)];
}

/** The schema, Terrace's own tables and the login's privileges. None of it holds a tenant's id or the schema's name. */
export function blankSql(namespace: string, login: string): string[] {
  const schema = quoteName(namespace);
  const role = quoteName(login);
  const defaults = `ALTER DEFAULT PRIVILEGES IN SCHEMA ${schema} GRANT`;
  return [
    `CREATE SCHEMA ${schema}`,
    `GRANT USAGE ON SCHEMA ${schema} TO ${role}`,
    `${defaults} SELECT, INSERT, UPDATE, DELETE ON TABLES TO ${role}`,
    `${defaults} USAGE, SELECT, UPDATE ON SEQUENCES TO ${role}`,
    ...createSystemTables(namespace),
    `REVOKE INSERT, UPDATE, DELETE ON ${qualify(namespace, STATE_TABLE)} FROM ${role}`,
    `REVOKE UPDATE, DELETE ON ${qualify(namespace, AUDIT_TABLE)} FROM ${role}`,
    ...[SEAL_TABLE, ...MIGRATION_TABLES].map((table) => `REVOKE ALL ON ${qualify(namespace, table)} FROM ${role}`),
    // Sealing relies on audit ids only ever growing.
    `REVOKE UPDATE ON SEQUENCE ${qualify(namespace, `${AUDIT_TABLE}_id_seq`)} FROM ${role}`,
  ];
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
      ${takeSpareSql(namespace)};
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
