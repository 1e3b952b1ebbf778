import type { Sent } from '../failure/issues.ts';
import { sequenceSql } from '../sql/columns.ts';
import type { Unit, WriteSql } from '../unit.ts';

/** An autoincrement field that was given values. */
export interface Overtaken {
  readonly field: string;
  readonly sequence: string;
  readonly highest: bigint;
  /** Some records of the same request draw theirs from the sequence. */
  readonly isDrawnFrom: boolean;
}

/** More values than all other writers together can draw between reading a sequence and setting it. */
const STEPS = 20_000;

export function overtakenBy(sent: readonly Sent[]): Overtaken[] {
  const found = new Map<string, { field: string; highest?: bigint; isDrawnFrom: boolean }>();
  for (const { model, values } of sent) {
    for (const field of model.fields.values()) {
      if (field.kind !== 'scalar' || field.default?.kind !== 'autoincrement') continue;
      const entry = found.get(field.default.sequence) ?? { field: field.name, isDrawnFrom: false };
      const value = values.get(field.name);
      if (typeof value !== 'string') entry.isDrawnFrom = true;
      else if (entry.highest === undefined || BigInt(value) > entry.highest) entry.highest = BigInt(value);
      found.set(field.default.sequence, entry);
    }
  }
  return [...found].flatMap(([sequence, { highest, ...rest }]) =>
    highest === undefined ? [] : { ...rest, sequence, highest },
  );
}

/** A sequence is not rolled back, so this comes after the write where it can: a refused id then uses up nothing. */
export async function advanceSequences(unit: Unit, overtaken: readonly Overtaken[]): Promise<void> {
  if (unit.writer.isRehearsal) return;
  for (const { sequence, highest } of overtaken) {
    await unit.query<unknown, string>(`advance ${sequence}`, (sql) => advanceSql(sql, sequence), String(highest));
  }
}

/**
 * `setval` could move a sequence back behind values that others draw meanwhile, and nothing can lock them out. So a
 * short way is walked with `nextval`, and only a long one is jumped, by one writer at a time.
 */
function advanceSql(sql: WriteSql<string>, name: string): string {
  const sequence = sequenceSql(sql, name);
  const highest = sql.parameter('bigint', ({ data }) => data);
  const last = `coalesce(pg_sequence_last_value(${sequence}), 0)`;
  return `SELECT CASE
      WHEN gap <= ${STEPS} THEN (SELECT max(nextval(${sequence})) FROM generate_series(1, gap))
      ELSE (SELECT CASE WHEN ${last} < ${highest} THEN setval(${sequence}, ${highest}) END
              FROM pg_advisory_xact_lock(${sequence}::oid::integer, 0))
    END
    FROM (SELECT ${highest}::numeric - ${last} AS gap OFFSET 0) distance`;
}
