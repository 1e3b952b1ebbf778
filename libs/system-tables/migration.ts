import { qualify } from '#sql';
import { SYSTEM_PREFIX } from './names.ts';

export const DEPLOYMENTS_TABLE = `${SYSTEM_PREFIX}deployments`;
export const ARTIFACTS_TABLE = `${SYSTEM_PREFIX}artifacts`;

/** Runtimes have no business in these. */
export const MIGRATION_TABLES = [DEPLOYMENTS_TABLE, ARTIFACTS_TABLE] as const;

/** A tenant's history is kept beside its tables, so that the two change in one transaction and move together. */
export function migrationTables(namespace: string): string[] {
  return [
    `CREATE TABLE ${qualify(namespace, DEPLOYMENTS_TABLE)} (
       id            text PRIMARY KEY,
       version       integer NOT NULL,
       status        text NOT NULL,
       schema_hash   text NOT NULL,
       previous_hash text,
       lineage       jsonb NOT NULL,
       steps         json NOT NULL,
       warnings      json NOT NULL,
       data          json,
       rollback_to   integer,
       actor         json,
       error         text,
       started_at    timestamptz NOT NULL DEFAULT now(),
       finished_at   timestamptz
     )`,
    `CREATE TABLE ${qualify(namespace, ARTIFACTS_TABLE)} (
       id         text PRIMARY KEY,
       version    integer NOT NULL,
       model      text NOT NULL,
       field      text,
       table_id   text NOT NULL,
       column_id  text,
       content    json NOT NULL,
       row_count  bigint NOT NULL,
       created_at timestamptz NOT NULL DEFAULT now()
     )`,
  ];
}
