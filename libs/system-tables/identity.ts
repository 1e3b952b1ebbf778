import { qualify } from '#sql';
import { SYSTEM_PREFIX } from './names.ts';

export const USERS_TABLE = `${SYSTEM_PREFIX}users`;
export const SESSIONS_TABLE = `${SYSTEM_PREFIX}sessions`;
export const CREDENTIALS_TABLE = `${SYSTEM_PREFIX}credentials`;
export const ATTEMPTS_TABLE = `${SYSTEM_PREFIX}attempts`;

/** The tables of one realm: a tenant's end users, or the control plane's accounts. No secret in them is usable as stored. */
export function identityTables(namespace: string): string[] {
  const users = qualify(namespace, USERS_TABLE);
  const sessions = qualify(namespace, SESSIONS_TABLE);
  const credentials = qualify(namespace, CREDENTIALS_TABLE);
  return [
    // The id is text, so that imported users keep the ids that their rows already refer to.
    `CREATE TABLE ${users} (
       id             text PRIMARY KEY,
       email          text UNIQUE,
       email_verified boolean NOT NULL DEFAULT false,
       password_hash  text,
       roles          text[] NOT NULL DEFAULT '{}',
       claims         json NOT NULL DEFAULT '{}',
       disabled       boolean NOT NULL DEFAULT false,
       epoch          integer NOT NULL DEFAULT 0,
       totp_secret    text,
       totp_step      integer,
       recovery_codes text[] NOT NULL DEFAULT '{}',
       created_at     timestamptz NOT NULL DEFAULT now(),
       last_login_at  timestamptz
     )`,
    `CREATE TABLE ${sessions} (
       user_id      text NOT NULL REFERENCES ${users} ON DELETE CASCADE,
       id           uuid NOT NULL,
       salt         text NOT NULL,
       generation   integer NOT NULL DEFAULT 0,
       method       text NOT NULL,
       address      text,
       user_agent   text,
       created_at   timestamptz NOT NULL DEFAULT now(),
       refreshed_at timestamptz NOT NULL DEFAULT now(),
       expires_at   timestamptz NOT NULL,
       PRIMARY KEY (user_id, id)
     )`,
    // API keys, one-time tokens and links to identity providers: whatever leads from a hash to a user.
    `CREATE TABLE ${credentials} (
       hash       text PRIMARY KEY,
       kind       text NOT NULL,
       user_id    text REFERENCES ${users} ON DELETE CASCADE,
       data       jsonb NOT NULL,
       created_at timestamptz NOT NULL DEFAULT now(),
       expires_at timestamptz
     )`,
    `CREATE INDEX ${CREDENTIALS_TABLE}_user ON ${credentials} (user_id)`,
    `CREATE TABLE ${qualify(namespace, ATTEMPTS_TABLE)} (
       key        uuid PRIMARY KEY,
       count      integer NOT NULL,
       expires_at timestamptz NOT NULL
     )`,
  ];
}
