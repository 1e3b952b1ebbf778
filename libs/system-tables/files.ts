import { qualify, quoteName } from '#sql';
import { SYSTEM_PREFIX } from './names.ts';

export const FILES_TABLE = `${SYSTEM_PREFIX}files`;

/**
 * - `pending`: the content has not been checked yet, and `size` is the room reserved for it.
 * - `uploaded`: no record has held it yet. It is its uploader's alone.
 * - `attached`: a record holds it, or did. Records alone give access from here on.
 * - `discarded`: deleted, and waiting for the sweep that removes its content.
 */
export type FileState = 'pending' | 'uploaded' | 'attached' | 'discarded';

/**
 * Made when a tenant first deploys a File field, and never dropped. `content` names the object that was checked, and
 * is set once. `expires_at` is when the sweep next asks whether anything holds the file. `open_until` is how long the
 * uploader can still write to the store directly.
 */
export function fileTables(namespace: string): string[] {
  const table = qualify(namespace, FILES_TABLE);
  const index = (name: string, definition: string): string =>
    `CREATE INDEX IF NOT EXISTS ${quoteName(`${FILES_TABLE}_${name}`)} ON ${table} ${definition}`;
  return [
    `CREATE TABLE IF NOT EXISTS ${table} (
       id            uuid PRIMARY KEY,
       state         text NOT NULL CHECK (state IN ('pending', 'uploaded', 'attached', 'discarded')),
       name          text NOT NULL,
       folder        text NOT NULL,
       tags          text[] NOT NULL,
       size          bigint NOT NULL CHECK (size >= 0),
       type          text CHECK (type ~ '^[a-z]+/[a-z0-9.+-]+$'),
       sha256        text CHECK (sha256 ~ '^[0-9a-f]{64}$'),
       content       uuid,
       field         text,
       uploader_type text NOT NULL,
       uploader_id   text NOT NULL,
       created_at    timestamptz NOT NULL DEFAULT now(),
       expires_at    timestamptz,
       open_until    timestamptz,
       CHECK (state IN ('pending', 'discarded') OR (type, sha256, content) IS NOT NULL)
     )`,
    index('created', '(created_at, id)'),
    index('folder', '(folder text_pattern_ops)'),
    index('tags', 'USING gin (tags)'),
    index('expiry', '(expires_at) WHERE expires_at IS NOT NULL'),
    index('waiting', `(uploader_type, uploader_id) WHERE state <> 'attached'`),
  ];
}
