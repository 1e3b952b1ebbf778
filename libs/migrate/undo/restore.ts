import { isDatabaseError } from '#postgres';
import { Problem } from '#problem';
import { scalarNamed } from '#schema';
import { qualify, quoteName } from '#sql';
import { inSettledTurn } from '../apply/recover.ts';
import { schemaAt, type Target } from '../apply/target.ts';
import { conversionOf } from '../convert/conversion.ts';
import { isList } from '../convert/sql-type.ts';
import type { Column, StoredColumn, Table } from '../layout/layout.ts';
import { pairByName } from '../plan/match-by-name.ts';
import { advanceSequence } from '../steps/identity.ts';
import { readHoldings } from './locate.ts';

export interface RestoreOptions {
  /** For a model's artifact: the model to copy its rows to. Its old name unless given. */
  readonly model?: string;
  /** For a field's artifact: the field to copy its values to. Its old name unless given. */
  readonly field?: string;
  /** Replace the values that the field has now, not only the nulls. */
  readonly overwrite?: boolean;
}

export interface Restored {
  readonly model: string;
  readonly field: string | null;
  readonly restored: number;
  /** Rows that already had a value, or whose key or unique values were taken. */
  readonly skipped: number;
}

/** The statement that copies, the rows that it copies from, and what must follow. */
interface Copy {
  readonly sql: string;
  readonly source: string;
  readonly afterwards?: readonly string[];
}

/** Copies an artifact into a model or field of the live schema, all of it or none. The artifact stays. */
export function restoreArtifact(target: Target, id: string, options: RestoreOptions = {}): Promise<Restored> {
  return inSettledTurn(target, async (head) => {
    const { find, tableOf, live } = await readHoldings(target, head);
    const artifact = find(id);
    const { content } = artifact;
    const holder = tableOf(artifact);
    const absent = (what: string): Problem =>
      new Problem(
        'conflict',
        `Version ${head.version} has no ${what}. Deploy it first, name another, or roll back to version ${artifact.version - 1}.`,
      );

    if (content.kind === 'model') {
      const model = options.model ?? artifact.model;
      const table = live.find(({ key }) => key === model);
      if (!table) throw absent(`model ${model}`);
      return { model, field: null, ...(await run(target, copyRows(target.namespace, holder, table))) };
    }
    if (holder.artifact) throw absent(`model ${artifact.model}`);
    if (options.model !== undefined && options.model !== holder.key) {
      throw new Problem(
        'conflict',
        `Artifact ${id} holds values of ${holder.key}'s rows, and can only be restored there.`,
      );
    }
    const field = options.field ?? content.column.key;
    const column = holder.columns.find(({ key }) => key === field);
    if (!column) throw absent(`field ${holder.key}.${field}`);
    const model = (await schemaAt(target, head.schemaHash)).models.get(holder.key);
    const counter = model?.version && model.version !== field ? scalarNamed(model, model.version).column : undefined;
    const copy = copyValues(qualify(target.namespace, holder.name), content.column, column, options.overwrite, counter);
    return { model: holder.key, field, ...(await run(target, copy)) };
  });
}

function copyRows(namespace: string, from: Table, to: Table): Copy {
  const former = pairByName(from.columns, to.columns);
  const pairs = to.columns.flatMap((column): [string, string][] => {
    const old = former.get(column);
    if (old) return [[column.name, conversionOf(old, column).sql(quoteName(old.name))]];
    return column.initial ? [[column.name, `(${column.initial.sql})::${column.type}`]] : [];
  });
  if (pairs.length === 0) throw new Problem('conflict', `${to.key} has none of the artifact's fields.`);
  const source = qualify(namespace, from.name);
  return {
    source,
    sql: `INSERT INTO ${qualify(namespace, to.name)} (${pairs.map(([name]) => quoteName(name)).join(', ')})
          SELECT ${pairs.map(([, value]) => value).join(', ')} FROM ${source} ON CONFLICT DO NOTHING`,
    afterwards: to.columns.filter(({ sequence }) => sequence).map((column) => advanceSequence(namespace, to, column)),
  };
}

function copyValues(table: string, from: StoredColumn, to: Column, overwrite = false, counter?: string): Copy {
  const [old, now] = [quoteName(from.name), quoteName(to.name)];
  const vacant = isList(to.type) ? `cardinality(${now}) = 0` : `${now} IS NULL`;
  const count = counter ? `, ${quoteName(counter)} = ${quoteName(counter)} + 1` : '';
  return {
    source: `${table} WHERE ${old} IS NOT NULL`,
    sql: `UPDATE ${table} SET ${now} = ${conversionOf(from, to).sql(old)}${count}
          WHERE ${old} IS NOT NULL AND ${overwrite ? 'true' : vacant}`,
  };
}

async function run(
  { database }: Target,
  { sql, source, afterwards = [] }: Copy,
): Promise<Pick<Restored, 'restored' | 'skipped'>> {
  try {
    return await database.transaction(async (transaction) => {
      const [{ restored, held } = { restored: 0, held: 0 }] = await transaction.query<{
        restored: number;
        held: number;
      }>({
        text: `SET LOCAL timezone = 'UTC';
               WITH copied AS (${sql} RETURNING 1)
               SELECT count(*)::float8 AS restored, (SELECT count(*)::float8 FROM ${source}) AS held FROM copied`,
      });
      for (const text of afterwards) await transaction.query({ text });
      return { restored, skipped: held - restored };
    });
  } catch (error) {
    if (!isDatabaseError(error) || !/^2[123]/.test(error.code ?? '')) throw error;
    throw new Problem('conflict', `The artifact does not fit: ${error.message}. Nothing was changed.`, {
      cause: error,
    });
  }
}
