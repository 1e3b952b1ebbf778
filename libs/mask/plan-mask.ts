import { randomBytes } from 'node:crypto';
import type { CopiedColumn, Topic } from '#archive';
import { isDatabaseError } from '#postgres';
import { Problem } from '#problem';
import { rowExpressionSql } from '#query';
import { keyOf, type Model, type ScalarField, type Schema } from '#schema';
import { qualify, quoteName, quoteText } from '#sql';
import { CREDENTIALS_TABLE, DEPLOYMENTS_TABLE, GRANTS_TABLE, USERS_TABLE } from '#system-tables';
import { maskedGroups, placeOf, type Column } from './columns.ts';
import { PLENTY, type Series } from './series.ts';
import { ADDRESSES, standInsFor } from './stand-ins.ts';

/** These hold values as they once were, under names that a deploy may since have changed. A masked copy leaves them out. */
export const UNMASKABLE: readonly Topic[] = ['audit', 'artifacts', 'events', 'jobs', 'sessions'];

/** How many stand-ins are tried on a row for one that passes its model's checks. */
const TRIES = 300;

/** Masks one copy. It runs in the source's database, so that no masked value leaves that. */
export interface Mask {
  /** Such as `Customer.email`. */
  readonly fields: readonly string[];
  readonly sqlFor: (column: CopiedColumn) => string | undefined;
  /** The refusal for an error that says that the stand-ins broke a constraint. */
  readonly explain: (error: unknown) => Problem | undefined;
}

type Hash = (text: string) => string;

/**
 * A stand-in is chosen by a hash of the value that it replaces, so equal values stay equal. The hash has a key that is
 * thrown away, so it tells nothing about them. Throws a 409 for a field that no value can be made up for.
 */
export function planMask(schema: Schema, namespace: string): Mask {
  const key = quoteText(randomBytes(32).toString('hex'));
  const hash: Hash = (text) =>
    `('x' || encode(substr(sha256(convert_to(${key} || ${text}, 'UTF8')), 1, 8), 'hex'))::bit(62)::bigint`;
  const groups = maskedGroups(schema);
  const models = new Map(groups.flatMap((group) => maskGroup(schema, namespace, group, hash)));
  const withMaskedKey = [...schema.models.values()].filter((model) =>
    keyOf(model).some(({ column }) => models.has(placeOf({ table: model.table, name: column }))),
  );
  const system = systemMasks(hash, withMaskedKey);
  return {
    fields: groups.flat().flatMap(nameOf).toSorted(),
    sqlFor: ({ group, table, name }) =>
      group === 'system' ? system[table]?.[name] : models.get(placeOf({ table, name })),
    explain: (error) => {
      const cause = error instanceof Problem ? error.cause : error;
      if (!isDatabaseError(cause) || !cause.code?.startsWith('23')) return undefined;
      const broken = cause.constraint ?? `the checks on ${cause.table}.${cause.column}`;
      return cannotMask(`No made-up values were found that satisfy ${broken}.`);
    },
  };
}

/** Nobody can sign in as a masked user, or learn who that was. Ids, roles and claims stay, since rules go by them. */
function systemMasks(
  hash: Hash,
  withMaskedKey: readonly Model[],
): Readonly<Record<string, Readonly<Record<string, string>>>> {
  const scopeIsMasked = `model = ANY (ARRAY[${withMaskedKey.map(({ name }) => quoteText(name)).join(', ')}]::text[])`;
  return {
    [USERS_TABLE]: {
      email: drawSql(ADDRESSES, hash('email')),
      password_hash: 'NULL',
      totp_secret: 'NULL',
      totp_step: 'NULL',
      recovery_codes: `'{}'`,
    },
    // A copy under a new id keeps no credential of a kind that it does not know.
    [CREDENTIALS_TABLE]: { hash: hash('hash'), kind: `'masked'`, data: `'{}'` },
    [GRANTS_TABLE]: {
      reason: 'NULL',
      scope: `CASE WHEN ${scopeIsMasked} THEN (${hash('scope')})::text ELSE scope END`,
    },
    // PostgreSQL's messages quote the row at fault.
    [DEPLOYMENTS_TABLE]: { error: `CASE WHEN error IS NOT NULL THEN '[masked]' END`, warnings: `'[]'` },
  };
}

function maskGroup(schema: Schema, namespace: string, group: readonly Column[], hash: Hash): [string, string][] {
  const owners = group.flatMap(({ of }) => of ?? []);
  const fields = owners.map(({ field }) => field);
  const distinct = owners.some(({ model, field }) =>
    model.indexes.some(({ kind, parts }) => kind !== 'plain' && parts.some((part) => part.field === field.name)),
  );
  const series = standInsFor(schema, fields, distinct);
  if (!series && !fields.every(({ optional }) => optional)) {
    throw cannotMask(`No value can be made up that the validators of ${group.flatMap(nameOf).join(' and ')} take.`);
  }
  return group.map((column) => {
    const text = `${quoteName(column.name)}::text`;
    const sqlOf = (): string => {
      if (!series) return 'NULL';
      if (distinct && series.size < PLENTY)
        return drawSql(series, `(${ranksSql(namespace, group, hash)} ->> ${text})::bigint`);
      const checked = group.length === 1 && column.of && checkedSql(schema, column.of, series, hash);
      return checked || drawSql(series, hash(text));
    };
    return [placeOf(column), sqlOf()];
  });
}

/** Null stays null. The fence has the number worked out once, and not for each character. */
function drawSql({ size, sql }: Series, number: string): string {
  return `SELECT ${sql('drawn.index')} FROM (SELECT ${number} % ${size} AS index OFFSET 0) drawn
           WHERE drawn.index IS NOT NULL`;
}

/** Where a hash could give two values the same stand-in, they are numbered in its order. PostgreSQL does so once. */
function ranksSql(namespace: string, group: readonly Column[], hash: Hash): string {
  const values = group.map(
    ({ table, name }) => `SELECT DISTINCT ${quoteName(name)}::text FROM ${qualify(namespace, table)}`,
  );
  return `(SELECT jsonb_object_agg(value, rank)
             FROM (SELECT value, row_number() OVER (ORDER BY ${hash('value')}, value) - 1 AS rank
                     FROM (${values.join(' UNION ')}) AS present (value) WHERE value IS NOT NULL) ranked)`;
}

/** The first of several stand-ins that passes the field's checks, in which the other columns are still the row's own. */
function checkedSql(
  schema: Schema,
  { model, field }: { model: Model; field: ScalarField },
  { size, sql }: Series,
  hash: Hash,
): string | undefined {
  const checks = model.checks.filter(({ fields }) => fields.includes(field.name));
  if (checks.length === 0) return undefined;
  const column = quoteName(field.column);
  // A check may allow only the start of a series of numbers or times, so later tries keep to less and less of it.
  const span = size < PLENTY ? `greatest(${size} >> (_terrace_try % ${size.toString(2).length}), 1)` : size;
  const passes = checks.map(({ expression }) => `(${rowExpressionSql(schema, model, expression)})`);
  return `SELECT ${column}
            FROM (SELECT (${sql('drawn.index')})::${field.sqlType} AS ${column}
                    FROM (SELECT ${hash(`_terrace_try || ':' || ${column}::text`)} % ${span} AS index
                            FROM generate_series(0, ${TRIES}) AS _terrace_try OFFSET 0) drawn
                   WHERE drawn.index IS NOT NULL) tried
           WHERE ${passes.join(' AND ')} LIMIT 1`;
}

function nameOf({ of }: Column): string[] {
  return of ? [`${of.model.name}.${of.field.name}`] : [];
}

function cannotMask(fault: string): Problem {
  return new Problem('invalid_state', `${fault} Loosen that, or clone without data.`);
}
