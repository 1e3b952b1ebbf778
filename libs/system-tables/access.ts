import { qualify } from '#sql';
import { SYSTEM_PREFIX } from './names.ts';

export const ROLES_TABLE = `${SYSTEM_PREFIX}roles`;
export const OVERRIDES_TABLE = `${SYSTEM_PREFIX}overrides`;
export const GRANTS_TABLE = `${SYSTEM_PREFIX}grants`;

/** `user_id` is no foreign key, because the users of an external identity provider have no row. */
export function accessTables(namespace: string): string[] {
  const grants = qualify(namespace, GRANTS_TABLE);
  return [
    `CREATE TABLE ${qualify(namespace, ROLES_TABLE)} (
       name        text PRIMARY KEY,
       description text,
       inherits    text[] NOT NULL,
       permissions text[] NOT NULL
     )`,
    `CREATE TABLE ${qualify(namespace, OVERRIDES_TABLE)} (
       user_id text PRIMARY KEY,
       allow   text[] NOT NULL,
       deny    text[] NOT NULL
     )`,
    // A grant is never deleted: the rows that have ended are the history.
    `CREATE TABLE ${grants} (
       id         uuid PRIMARY KEY,
       user_id    text NOT NULL,
       role       text NOT NULL,
       scope      text NOT NULL,
       model      text,
       reason     text,
       created_at timestamptz NOT NULL DEFAULT now(),
       created_by jsonb NOT NULL,
       expires_at timestamptz,
       revoked_at timestamptz,
       revoked_by jsonb
     )`,
    `CREATE INDEX ${GRANTS_TABLE}_user ON ${grants} (user_id, revoked_at, expires_at)`,
  ];
}
