import { fenceName, qualifyRoutine } from '#system-tables';
import type { Entry } from './journal.ts';

export function raiseFenceSql(namespace: string, schemaHash: string): string {
  return `CREATE OR REPLACE FUNCTION ${qualifyRoutine(namespace, fenceName(schemaHash))}() RETURNS boolean
          LANGUAGE sql IMMUTABLE PARALLEL SAFE AS 'SELECT true'`;
}

/** Shuts out the statements of the version before. */
export function dropFenceSql(namespace: string, { previousHash, schemaHash }: Entry): string[] {
  if (previousHash === null || previousHash === schemaHash) return [];
  return [`DROP FUNCTION IF EXISTS ${qualifyRoutine(namespace, fenceName(previousHash))}()`];
}
