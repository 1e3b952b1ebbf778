import { qualify, quoteName, quoteText } from '#sql';
import { stagedName } from '../layout/names.ts';
import { builtInOrder, type Alteration, type ColumnChange } from '../plan/changes.ts';
import { columnsAt, formerAt, tableAt, type Site } from '../plan/site.ts';
import type { Script, Step } from './step.ts';

/** Fills all of a table's new columns. */
export function backfill(table: Alteration): Step[] {
  const filled = builtInOrder(table).filter(({ fill }) => fill);
  if (filled.length === 0) return [];
  return [
    {
      kind: 'backfill',
      risk: 'safe',
      reason: 'rewrites_rows',
      summary: `Fill ${filled.map(({ after }) => after.key).join(', ')} in every row of ${table.after.key}`,
      model: table.after.key,
      locks: [table.before],
      scans: [table.before],
      script: (site) => script(site, table, filled),
    },
  ];
}

/** The value of a new column, over the bare column names of its row. */
export function fillSql(site: Site, table: Alteration, { before, after, fill }: ColumnChange, counter: string): string {
  if (!fill) return `(${after.initial?.sql ?? 'NULL'})::${after.type}`;
  const former = before ? quoteName(formerAt(site, table.before, before)) : 'NULL';
  return fill.sql({ column: columnsAt(site, table), former, counter });
}

function script(site: Site, table: Alteration, filled: readonly ColumnChange[]): Script {
  const name = tableAt(site, table);
  const sequenceOf = ({ after }: ColumnChange): string =>
    qualify(site.namespace, stagedName('counter', table.after.key, after.key));
  const counted = filled.filter(({ fill }) => fill?.counts);
  const assignments = filled.map((column) => ({
    target: quoteName(columnsAt(site, table)(column.after.key)),
    value: fillSql(site, table, column, `nextval(${quoteText(sequenceOf(column))})`),
  }));
  const counters = counted.flatMap((column) => [
    `CREATE SEQUENCE ${sequenceOf(column)}`,
    ...(column.before ? [continueCount(sequenceOf(column), name, formerAt(site, table.before, column.before))] : []),
  ]);
  const finish = counted.map((column) => `DROP SEQUENCE ${sequenceOf(column)}`);
  if (!site.online) {
    return {
      fill: [...counters, ...assignments.map(({ target, value }) => `UPDATE ${name} SET ${target} = ${value}`)],
      finish,
    };
  }

  // From here on the trigger keeps every written row in step, so a batch has only to write each older row once.
  const trigger = stagedName('trigger', table.after.key);
  const routine = qualify(site.namespace, trigger);
  const body = `
#variable_conflict use_column
BEGIN
${assignments.map(({ target, value }) => `  SELECT ${value} INTO NEW.${target} FROM (SELECT NEW.*) AS written;`).join('\n')}
  RETURN NEW;
END`;
  const touched = assignments.map(({ target }) => `${target} = NULL`).join(', ');
  return {
    fill: [
      ...counters,
      `CREATE FUNCTION ${routine}() RETURNS trigger LANGUAGE plpgsql SET timezone = 'UTC' AS ${quoteText(body)}`,
      `CREATE TRIGGER ${quoteName(trigger)} BEFORE INSERT OR UPDATE ON ${name} FOR EACH ROW EXECUTE FUNCTION ${routine}()`,
      { kind: 'batches', table: name, sql: `UPDATE ${name} SET ${touched} WHERE ctid >= $1::tid AND ctid < $2::tid` },
    ],
    unlink: [`DROP FUNCTION ${routine}() CASCADE`],
    finish,
  };
}

/** Rows that lack a number get one above those that have one. */
function continueCount(sequence: string, table: string, column: string): string {
  return `SELECT setval(${quoteText(sequence)}, greatest(max(${quoteName(column)}), 0) + 1, false) FROM ${table}`;
}
