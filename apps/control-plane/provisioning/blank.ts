import { qualify, quoteName } from '#sql';
import { AUDIT_TABLE, createSystemTables, MIGRATION_TABLES, SEAL_TABLE, STATE_TABLE } from '#system-tables';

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
