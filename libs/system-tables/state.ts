import { qualify, type Store } from '#sql';
import { STATE_TABLE } from './names.ts';

/** What a tenant's tables hold. It changes in the same transaction as they do, so it is the authority on that. */
export interface TenantState {
  /** The version of Terrace's own tables. */
  readonly format: number;
  /** 0 before the first deployment. */
  readonly version: number;
  readonly schemaHash: string | null;
}

export function stateTables(namespace: string): string[] {
  return [
    `CREATE TABLE ${qualify(namespace, STATE_TABLE)} (
       format        integer NOT NULL,
       version       integer NOT NULL,
       schema_hash   text,
       former_names  jsonb NOT NULL DEFAULT '[]',
       current_names jsonb NOT NULL DEFAULT '{}'
     )`,
  ];
}

export async function readState({ database, namespace }: Store): Promise<TenantState> {
  const [state] = await database.query<TenantState>({
    text: `SELECT format, version, schema_hash AS "schemaHash" FROM ${qualify(namespace, STATE_TABLE)}`,
  });
  if (!state) throw new Error(`${namespace} has no state row`);
  return state;
}
