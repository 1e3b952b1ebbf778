import { isDatabaseError } from '#postgres';
import { Problem } from '#problem';
import { objectsIn } from '../inspect/catalogue.ts';
import { STAGED_PREFIX } from '../layout/names.ts';
import type { Warning } from '../plan/warnings.ts';
import { scan } from './actions.ts';
import { dropFenceSql } from './fence.ts';
import { readEntries, recordSql, type Entry } from './journal.ts';
import { exclusively, isContention } from './locks.ts';
import type { Target } from './target.ts';
import { inTurn, type Head } from './turn.ts';

// Recovery goes by the catalogue and needs no plan, so any process can do it, whatever release started the deploy.

/** Takes the tenant's turn, and first finishes or undoes any deployment that stopped midway. */
export function inSettledTurn<Result>(
  target: Target,
  work: (head: Head) => Promise<Result>,
  deployment?: string,
): Promise<Result> {
  const settleFirst = async (head: Head): Promise<Result> => {
    for (const entry of head.unfinished ? await readEntries(target, 'finished_at IS NULL') : []) {
      if (entry.status === 'expanding') await undo(target, { ...entry, error: 'The deploy was interrupted.' });
      else await resume(target, entry);
    }
    return work(head);
  };
  return inTurn(target, settleFirst, deployment);
}

/** Drops all that was staged, invalid indexes too, and records the failure. */
export async function undo(target: Target, entry: Entry, startedAt?: Date): Promise<Entry> {
  const { database, namespace } = target;
  const staged = await database.query<{ table: string | null; sql: string }>({ text: stagedSql(namespace) });
  const steps = entry.steps.map((step) => {
    if (step.outcome === 'failed') return step;
    return { ...step, outcome: step.durationMs === undefined ? ('skipped' as const) : ('undone' as const) };
  });
  const failed: Entry = { ...entry, status: 'failed', steps };
  const text = [...staged.map(({ sql }) => sql), recordSql(namespace, failed, startedAt)].join(';\n');
  try {
    await exclusively(
      target,
      staged.flatMap(({ table }) => table ?? []),
      (transaction) => transaction.query({ text }),
    );
  } catch (error) {
    if (!isContention(error)) throw error;
    const detail = 'A deploy stopped, and a long transaction keeps it from cleaning up. The next deploy will.';
    throw new Problem('unavailable', detail, { cause: error, retryAfterSeconds: 5 });
  }
  return failed;
}

export function succeeded(entry: Entry): Entry {
  const steps = entry.steps.map((step) => (step.outcome === 'pending' ? { ...step, outcome: 'done' as const } : step));
  return { ...entry, status: 'succeeded', steps };
}

/** Ends a deployment that has switched. */
export async function finish(target: Target, entry: Entry): Promise<Entry> {
  const done = succeeded(entry);
  const text = [...dropFenceSql(target.namespace, done), recordSql(target.namespace, done)].join(';\n');
  await target.database.query({ text });
  return done;
}

/** A foreign key that older rows break still binds new writes, and the version is live, so this is no reason to undo it. */
export async function validating(work: () => Promise<void>): Promise<Warning[]> {
  try {
    await work();
    return [];
  } catch (error) {
    if (!isDatabaseError(error) || !error.code?.startsWith('23')) throw error;
    const message = `A row written during the deploy breaks ${error.constraint}, which holds for new writes only. ${error.detail} Fix the row, and deploy the same source again.`;
    return [{ code: 'constraint_not_valid', message }];
  }
}

async function resume(target: Target, entry: Entry): Promise<void> {
  await target.publish(entry.version);
  await finish(target, { ...entry, warnings: [...entry.warnings, ...(await validatePending(target))] });
}

/** Holds the older rows to the foreign keys that so far bind only new writes. */
export async function validatePending(target: Target): Promise<Warning[]> {
  const pending = await target.database.query<{ sql: string }>({
    text: `SELECT format('ALTER TABLE %s VALIDATE CONSTRAINT %I', conrelid::regclass, conname) AS sql FROM pg_constraint
           WHERE conrelid IN (${objectsIn(target.namespace, 'pg_class')}) AND NOT convalidated`,
  });
  const warnings: Warning[] = [];
  for (const { sql } of pending) warnings.push(...(await validating(() => scan(target, sql))));
  return warnings;
}

function stagedSql(namespace: string): string {
  const staged = (name: string): string => `starts_with(${name}, '${STAGED_PREFIX}')`;
  return `
    WITH relations AS (${objectsIn(namespace, 'pg_class')})
    SELECT 1 AS place, tgrelid::regclass::text AS table, format('DROP FUNCTION %s CASCADE', pg_proc.oid::regprocedure) AS sql
    FROM pg_proc LEFT JOIN pg_trigger ON tgfoid = pg_proc.oid AND tgrelid IN (TABLE relations)
    WHERE pg_proc.oid IN (${objectsIn(namespace, 'pg_proc')}) AND ${staged('proname')}
    UNION ALL
    SELECT 2, conrelid::regclass::text, format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname)
    FROM pg_constraint WHERE conrelid IN (TABLE relations) AND ${staged('conname')} AND contype = 'c'
    UNION ALL
    SELECT 3, indrelid::regclass::text, format('DROP INDEX %s', indexrelid::regclass)
    FROM pg_index JOIN pg_class ON oid = indexrelid WHERE indrelid IN (TABLE relations) AND ${staged('relname')}
    UNION ALL
    SELECT 4, attrelid::regclass::text, format('ALTER TABLE %s DROP COLUMN %I', attrelid::regclass, attname)
    FROM pg_attribute WHERE attrelid IN (TABLE relations) AND ${staged('attname')}
    UNION ALL
    SELECT 5, NULL, format('DROP SEQUENCE %s', oid::regclass)
    FROM pg_class WHERE oid IN (TABLE relations) AND relkind = 'S' AND ${staged('relname')}
    ORDER BY 1`;
}
