import { qualify, quoteText, type Store } from '#sql';
import { DEPLOYMENTS_TABLE } from '#system-tables';
import type { StepReport } from '../inspect/assess.ts';
import type { Lineage } from '../plan/lineage.ts';
import type { Warning } from '../plan/warnings.ts';
import type { DataStep } from '../steps/run-sql.ts';

/** A deployment becomes `contracting` in its switch transaction. Before that it can only be undone; after, only finished. */
export const DEPLOYMENT_STATUSES = ['expanding', 'contracting', 'succeeded', 'failed'] as const;

export interface Actor {
  readonly type: string;
  readonly id: string | null;
}

export interface Entry {
  readonly id: string;
  /** The version that it made, or would have made. */
  readonly version: number;
  readonly status: (typeof DEPLOYMENT_STATUSES)[number];
  readonly schemaHash: string;
  readonly previousHash: string | null;
  readonly lineage: Lineage;
  readonly steps: readonly StepReport[];
  readonly warnings: readonly Warning[];
  readonly data: DataStep | null;
  readonly rollbackTo: number | null;
  readonly actor: Actor | null;
  readonly error: string | null;
}

export interface Deployment extends Entry {
  readonly startedAt: Date;
  readonly finishedAt: Date | null;
}

/** The condition for the entries that are versions. */
export const SWITCHED = `status IN ('contracting', 'succeeded')`;

const COLUMNS = `id, version, status, schema_hash AS "schemaHash", previous_hash AS "previousHash", lineage, steps,
  warnings, data, rollback_to AS "rollbackTo", actor, error, started_at AS "startedAt", finished_at AS "finishedAt"`;

export function journalOf(namespace: string): string {
  return qualify(namespace, DEPLOYMENTS_TABLE);
}

/** A constant, so that the statement can share a round trip with others. */
export function constant(value: string | number | object | null | undefined): string {
  if (value === null || value === undefined) return 'NULL';
  return quoteText(typeof value === 'string' ? value : JSON.stringify(value));
}

export function recordSql(namespace: string, entry: Entry, startedAt = new Date()): string {
  const { id, version, status, schemaHash, previousHash, lineage, steps, warnings, data, rollbackTo, actor, error } =
    entry;
  const values = [
    id,
    version,
    status,
    schemaHash,
    previousHash,
    lineage,
    steps,
    warnings,
    data,
    rollbackTo,
    actor,
    error,
  ];
  const finished = status === 'succeeded' || status === 'failed' ? 'clock_timestamp()' : 'NULL';
  return `
    INSERT INTO ${journalOf(namespace)} (id, version, status, schema_hash, previous_hash, lineage, steps, warnings, data,
                                         rollback_to, actor, error, started_at, finished_at)
    VALUES (${[...values, startedAt.toISOString()].map(constant).join(', ')}, ${finished})
    ON CONFLICT (id) DO UPDATE SET
      (version, status, previous_hash, lineage, steps, warnings, error, finished_at) =
      (excluded.version, excluded.status, excluded.previous_hash, excluded.lineage, excluded.steps, excluded.warnings,
       excluded.error, excluded.finished_at)`;
}

export function readEntries(
  { database, namespace }: Store,
  where: string,
  values: unknown[] = [],
): Promise<Deployment[]> {
  return database.query<Deployment>({ text: `SELECT ${COLUMNS} FROM ${journalOf(namespace)} WHERE ${where}`, values });
}

export async function readVersion(store: Store, version: number): Promise<Deployment | undefined> {
  return (await readEntries(store, `version = $1 AND ${SWITCHED}`, [version]))[0];
}

/** Newest first, failed ones too. `before` is the id of the last one on the page before. */
export function listDeployments(store: Store, limit: number, before?: string): Promise<Deployment[]> {
  const earlier = `(started_at, id) < (SELECT started_at, id FROM ${journalOf(store.namespace)} WHERE id = $2)`;
  return readEntries(store, `$2::text IS NULL OR ${earlier} ORDER BY started_at DESC, id DESC LIMIT $1`, [
    limit,
    before ?? null,
  ]);
}

export async function countDeployments({ database, namespace }: Store): Promise<number> {
  const [row] = await database.query<{ count: number }>({
    text: `SELECT count(*)::integer FROM ${journalOf(namespace)}`,
  });
  return row?.count ?? 0;
}
