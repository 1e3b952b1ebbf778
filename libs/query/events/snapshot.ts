import { createHash } from 'node:crypto';
import { scalarsOf, type Model } from '#schema';
import { quoteText } from '#sql';
import { OUTBOX_TABLE, SYSTEM_PREFIX, TENANT_ID_FUNCTION } from '#system-tables';
import type { Bindings, SqlBuilder } from '../sql/builder.ts';
import { column, type Row } from '../sql/row.ts';
import { aliased, storedType } from '../write/sql/columns.ts';

// An event keeps its row as PostgreSQL's own text, by field. Read back, it stands in for the row in any condition.

export const POSITION = `${SYSTEM_PREFIX}position`;
export const KIND = `${SYSTEM_PREFIX}kind`;

/** The events of a tenant with `after < position <= through`. */
export interface EventRange {
  readonly after: number;
  readonly through: number;
}

export interface RangeBindings extends Bindings {
  readonly range: EventRange;
}

const layouts = new WeakMap<Model, string>();

/** Equal for two versions of a model when one can read the other's snapshots. */
export function layoutOf(model: Model): string {
  let layout = layouts.get(model);
  if (layout === undefined) {
    const fields = scalarsOf(model).map(({ name, sqlType }) => `${name} ${sqlType}`);
    layout = createHash('sha256').update(fields.toSorted().join()).digest('hex').slice(0, 16);
    layouts.set(model, layout);
  }
  return layout;
}

export function snapshotSql(row: Row): string {
  const fields = scalarsOf(row.model);
  const names = fields.map(({ name }) => quoteText(name));
  const texts = fields.map((field) => `${column(row, field)}::text`);
  return `jsonb_object(ARRAY[${names.join(', ')}], ARRAY[${texts.join(', ')}])`;
}

/** The rows of the model's events in the range. Materialize it, so that no other model's text meets its casts. */
export function snapshotRows(sql: SqlBuilder<RangeBindings>, model: Model): string {
  const columns = scalarsOf(model).map((field) =>
    aliased(field, `(event.snapshot ->> ${quoteText(field.name)})::${storedType(field)}`),
  );
  return `SELECT event.position AS ${POSITION}, event.kind AS ${KIND}, ${columns.join(', ')}
    FROM ${OUTBOX_TABLE} event
    WHERE event.tenant_id = ${sql.routine(TENANT_ID_FUNCTION)}()
      AND event.position > ${sql.parameter('bigint', ({ range }) => range.after)}
      AND event.position <= ${sql.parameter('bigint', ({ range }) => range.through)}
      AND event.model = ${quoteText(model.name)} AND event.layout = ${quoteText(layoutOf(model))}`;
}
