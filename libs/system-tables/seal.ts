import { qualify } from '#sql';
import { SYSTEM_PREFIX } from './names.ts';

export const SEAL_TABLE = `${SYSTEM_PREFIX}audit_seals`;

/** One row seals a batch of audit entries: those with an id above the previous seal's `last_id`, up to its own. */
export function sealTables(namespace: string): string[] {
  return [
    `CREATE TABLE ${qualify(namespace, SEAL_TABLE)} (
       last_id   bigint PRIMARY KEY,
       newest_ms bigint NOT NULL,
       entries   bytea NOT NULL,
       mac       bytea NOT NULL
     )`,
  ];
}
