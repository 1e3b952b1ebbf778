// Audit entries are sealed, so they keep the names that they were written with. The state row says what those meant.

/** A name that stopped meaning a model, or one of its fields, because that was renamed or dropped. */
export interface FormerName {
  readonly name: string;
  /** Ids that last through renames. `part` is the model's again, or the field's. */
  readonly model: string;
  readonly part: string;
}

/** For each id that has a former name, its name now; null while it is dropped. */
export type CurrentNames = Readonly<Record<string, string | null>>;

/** Listed as a dropped field when a model gets another key. Earlier entries have ids of the old one. */
export const FORMER_KEY = '@key';

const LAST_ID = '9223372036854775807';

function formerNames(state: string): string {
  return `${state}, jsonb_to_recordset(former_names) AS former (name text, model text, part text, until bigint, version integer)`;
}

/**
 * A query for the names that the model now called `model` has had. Each `name` meant it in the audit entries with ids
 * above `after` and up to `until`. `state` is the state table, and `model` is SQL.
 */
export function modelNamesSql(state: string, model: string): string {
  return `
    SELECT name, after, until FROM (
      SELECT name, owner, coalesce(lag(until) OVER (PARTITION BY name ORDER BY until, version), 0) AS after, until
      FROM (
        SELECT name, current_names ->> part AS owner, until, former.version FROM ${formerNames(state)} WHERE part = model
        UNION ALL SELECT ${model}, ${model}, ${LAST_ID}, 0
      ) names
    ) spans WHERE owner = ${model}`;
}

/**
 * A query for the former names of that model's fields. In an audit entry, a `name` means the `field` of the first such
 * row, by `until` and then `version`, whose `until` is not below the entry's id. That is null if it has been dropped.
 */
export function fieldNamesSql(state: string, model: string): string {
  return `
    SELECT name, current_names ->> part AS field, until, former.version FROM ${formerNames(state)}
    WHERE part <> model AND current_names ->> model = ${model}`;
}
