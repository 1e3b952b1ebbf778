import { Problem } from '#problem';
import type { EventRange } from '#query';
import type { EventKind, Model, Schema } from '#schema';
import type { Queryable } from '#sql';
import type { Origin } from '#telemetry';

/** An event without its record, which stays in the outbox. */
export interface EventHeader extends Origin {
  /** The same in every delivery of the event. */
  readonly id: string;
  /** Counts the tenant's events from 1, without gaps. */
  readonly position: number;
  readonly at: Date;
  readonly model: string;
  readonly kind: EventKind;
  /** Of the schema that the write ran under. */
  readonly schemaHash: string;
  readonly layout: string;
}

export const HEADER_COLUMNS = `id, position::float8 AS position, at, model, kind, schema_hash AS "schemaHash", layout,
  request_id AS "requestId", traceparent`;

/** Events on their way through the relay. What is written in `transaction` commits with their being taken. */
export interface EventBatch extends EventRange {
  readonly transaction: Queryable;
  readonly events: readonly EventHeader[];
}

export function typeOf({ model, kind }: Pick<EventHeader, 'model' | 'kind'>): string {
  return `${model}.${kind}`;
}

/** An event as webhooks and streams send it. `data` is JSON text, and is never parsed, so that it keeps every digit. */
export function eventJson(
  event: Pick<EventHeader, 'id' | 'at' | 'model' | 'kind'>,
  recordId: string,
  data: string | null,
): string {
  return `${eventJsonHead(event)},"recordId":${JSON.stringify(recordId)},"data":${data ?? 'null'}}`;
}

/** The same up to `recordId`, with the brace still open. */
export function eventJsonHead(event: Pick<EventHeader, 'id' | 'at' | 'model' | 'kind'>): string {
  return JSON.stringify({ id: event.id, type: typeOf(event), timestamp: event.at }).slice(0, -1);
}

/** The model of a type such as `Post.created`. It throws unless the schema emits that type. */
export function modelEmitting(schema: Schema, type: string): Model {
  const model = schema.models.get(type.slice(0, type.indexOf('.')));
  if (model?.emit?.some((kind) => typeOf({ model: model.name, kind }) === type)) return model;
  const advice = 'A type is written like "Post.created", and its model must list it in @@emit.';
  throw new Problem('invalid_parameter', `The schema does not emit ${JSON.stringify(type.slice(0, 100))}. ${advice}`);
}
