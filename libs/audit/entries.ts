import { qualify, type Store } from '#sql';
import { AUDIT_TABLE, modelNamesSql, STATE_TABLE } from '#system-tables';
import { PAGE_BYTES } from './limits.ts';

const CONDITIONS = {
  id: 'id =',
  recordId: 'record_id =',
  action: 'action =',
  actor: 'actor_id =',
  actorType: 'actor_type =',
  requestId: 'request_id =',
  since: 'at >=',
  until: 'at <',
  afterId: 'id >',
  beforeId: 'id <',
} as const;

export type AuditFilter = { readonly [Name in keyof typeof CONDITIONS | 'model']?: string | undefined };

export interface AuditEntry {
  readonly id: string;
  readonly at: string;
  readonly model: string;
  readonly recordId: string;
  readonly action: string;
  readonly actorType: string;
  readonly actorId: string | null;
  readonly requestId: string | null;
  readonly address: string | null;
  /** JSON text, which is never parsed here: a number in it may have more digits than JavaScript keeps. */
  readonly before: string | null;
  readonly after: string | null;
}

export interface AuditPage {
  readonly entries: readonly AuditEntry[];
  /** The id to go on from, if there are more entries. */
  readonly lastId: string | undefined;
}

export async function readEntries(
  { database, namespace }: Store,
  filter: AuditFilter,
  order: 'ASC' | 'DESC',
  limit: number,
): Promise<AuditPage> {
  const { condition, values } = where(namespace, filter);
  const rows = await database.query<AuditEntry & { found: number }>({
    text: `SELECT id, model, record_id AS "recordId", action, actor_type AS "actorType", actor_id AS "actorId",
                  request_id AS "requestId", address, before::text, after::text, found::integer,
                  replace(to_char(at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"'), '000Z', 'Z') AS at
             FROM (SELECT *, count(*) OVER () AS found, sum(bytes) OVER (ORDER BY id ${order}) - bytes AS bytes_ahead
                     FROM (SELECT *, octet_length(concat(before, after)) AS bytes
                             FROM ${qualify(namespace, AUDIT_TABLE)}
                            WHERE ${condition} ORDER BY id ${order} LIMIT $${values.length + 1} + 1) matching) sized
            WHERE bytes_ahead < ${PAGE_BYTES.max}
            ORDER BY id ${order} LIMIT $${values.length + 1}`,
    values: [...values, limit],
  });
  const last = rows.at(-1);
  return { entries: rows, lastId: last && last.found > rows.length ? last.id : undefined };
}

export async function countEntries({ database, namespace }: Store, filter: AuditFilter): Promise<number> {
  const { condition, values } = where(namespace, filter);
  const [row] = await database.query<{ count: string }>({
    text: `SELECT count(*) FROM ${qualify(namespace, AUDIT_TABLE)} WHERE ${condition}`,
    values,
  });
  return Number(row?.count);
}

/** The highest id that has been committed, or 0. */
export async function newestId({ database, namespace }: Store): Promise<bigint> {
  const [row] = await database.query<{ id: string | null }>({
    text: `SELECT max(id) AS id FROM ${qualify(namespace, AUDIT_TABLE)}`,
  });
  return BigInt(row?.id ?? 0);
}

export function entryJson(entry: AuditEntry): string {
  const { id, at, model, recordId, action, actorType, actorId, requestId, address, before, after } = entry;
  const head = { id, at, model, recordId, action, actor: { type: actorType, id: actorId }, requestId, address };
  return `${JSON.stringify(head).slice(0, -1)},"before":${before ?? 'null'},"after":${after ?? 'null'}}`;
}

function where(
  namespace: string,
  filter: Readonly<Record<string, string | undefined>>,
): { condition: string; values: unknown[] } {
  const given = Object.entries(CONDITIONS).filter(([name]) => filter[name] !== undefined);
  const conditions = given.map(([, comparison], index) => `${comparison} $${index + 1}`);
  const values = given.map(([name]) => filter[name]);
  if (filter.model !== undefined) conditions.push(aboutModel(namespace, `$${values.push(filter.model)}::text`));
  return { condition: conditions.join(' AND ') || 'true', values };
}

/** Whatever was written under that name, and what the model that has it now wrote under its former names. */
function aboutModel(namespace: string, model: string): string {
  const names = `(${modelNamesSql(qualify(namespace, STATE_TABLE), model)}) span`;
  return `model = ANY (ARRAY(SELECT name FROM ${names}))
    AND (model = ${model} OR EXISTS (SELECT FROM ${names} WHERE span.name = model AND id > span.after AND id <= span.until))`;
}
