import { enforce } from '#problem';
import type { Model } from '#schema';
import { qualify } from '#sql';
import type { SqlBuilder } from '../sql/builder.ts';
import { fromItem, newRow } from '../sql/row.ts';
import { isDatabaseError } from '../write/failure/database-error.ts';
import { missingReference, type Issue } from '../write/failure/issues.ts';
import type { Draft } from '../write/input/drafts.ts';
import { referencesFrom, type Reference } from '../write/references.ts';
import { mustLeadBack } from '../write/rule-reads.ts';
import { imageSql } from '../write/sql/columns.ts';
import type { Unit, Writer } from '../write/unit.ts';
import { draftsWhere, isOrphaned } from './clashes.ts';
import { IMPORT_TIME, MISSING_REFERENCES } from './limits.ts';
import type { RowSource } from './source.ts';

const FOREIGN_KEY = '23503';

/**
 * The foreign keys that may point at a row which comes later: self-references, and cycles among the files. They are
 * checked when all rows are in. PostgreSQL then names no row, so the values that lead nowhere are remembered, and the
 * next pass refuses the rows that hold them. One that the caller's rules depend on is not put off.
 */
export class LateReferences {
  readonly constraints: ReadonlySet<string>;
  readonly #all: readonly Reference[];
  readonly #missing = new Map<Reference, string[]>();

  /** `sources` are in the order of loading. */
  constructor({ schema, principal }: Writer, sources: readonly RowSource[]) {
    const models = sources.flatMap(({ dataset }) => (dataset.relation ? [] : dataset.model));
    const names = models.map(({ name }) => name);
    const late = [...new Set(models)]
      .flatMap(referencesFrom)
      .filter(({ model, relation }) => names.lastIndexOf(relation.target) >= names.indexOf(model.name));
    for (const reference of late) if (!mustLeadBack(schema, principal, reference)) this.#missing.set(reference, []);
    this.#all = late;
    this.constraints = new Set(late.map(({ link }) => link.constraint));
  }

  async defer({ connection, namespace }: Unit): Promise<void> {
    const names = [...this.#missing.keys()].map(({ link }) => qualify(namespace, link.constraint));
    if (names.length > 0) await connection.query({ text: `SET CONSTRAINTS ${names.join(', ')} DEFERRED` });
  }

  /** Whether the issue is that one of these references leads nowhere. */
  isCauseOf(model: Model, { code, field = '' }: Issue): boolean {
    return (
      code === 'reference_not_found' &&
      this.#all.some((late) => late.model === model && late.link.fields.includes(field))
    );
  }

  /** The issues of drafts that refer to what an earlier pass found missing. */
  async issuesOf(unit: Unit, drafts: readonly Draft[]): Promise<Issue[]> {
    const issues: Issue[] = [];
    for (const [{ model, link, relation }, missing] of this.#missing) {
      if (missing.length === 0 || model !== drafts[0]?.model) continue;
      const found = await draftsWhere(
        unit,
        `missing ${link.constraint}`,
        model,
        link.fields,
        drafts,
        (sql, row) => `${imageSql(row, link.fields)}::text = ANY (${sql.slot('text[]', 0)})`,
        [missing],
      );
      issues.push(...found.flatMap(({ place }) => missingReference(place, link.fields, relation.target)));
    }
    return issues;
  }

  /** False when some are missing, and the import must start again. */
  async check(unit: Unit): Promise<boolean> {
    if (this.#missing.size === 0) return true;
    const { connection } = unit;
    // This one statement does the work that was put off in all the others.
    await connection.query({ text: `SET LOCAL statement_timeout = ${IMPORT_TIME.max}; SAVEPOINT late` });
    try {
      await connection.query({ text: 'SET CONSTRAINTS ALL IMMEDIATE' });
      return true;
    } catch (error) {
      if (!isDatabaseError(error) || error.code !== FOREIGN_KEY) throw error;
    }
    await connection.query({ text: 'ROLLBACK TO late' });
    for (const [reference, known] of this.#missing) {
      const shape = `orphans ${reference.link.constraint}`;
      const found = await unit.query<{ value: string }, null>(shape, (sql) => orphansSql(sql, reference), null);
      enforce(MISSING_REFERENCES, known.length + found.length, `Look at ${reference.link.fields.join(' and ')}.`);
      this.#missing.set(reference, [...known, ...found.map(({ value }) => value)]);
    }
    return false;
  }
}

function orphansSql(sql: SqlBuilder, reference: Reference): string {
  const row = newRow(sql, reference.model);
  return `SELECT DISTINCT ${imageSql(row, reference.link.fields)}::text AS value FROM ${fromItem(sql, row)}
    WHERE ${sql.fence(isOrphaned(sql, row, reference))} LIMIT ${MISSING_REFERENCES.max + 1}`;
}
