import type { Write, Writer } from '#query';
import type { Json } from '#values';
import type { Method } from '../routing/route.ts';

/** A write as HTTP puts it: a request by itself, or one operation of a batch. */
export interface Operation {
  /** Still percent-encoded, and known to decode. */
  readonly params: Readonly<Partial<Record<'model' | 'id' | 'relation' | 'relatedId', string>>>;
  readonly query: string;
  readonly body: Json | undefined;
  readonly ifMatch: string | undefined;
}

/** It is kept as JSON for an idempotency key, and may be replayed at another of the tenant's addresses. */
export interface Outcome {
  readonly status: number;
  readonly body?: string;
  readonly etag?: string;
  /** Relative to the tenant. */
  readonly location?: string;
}

export interface OperationRoute {
  readonly method: Method;
  readonly path: string;
  /** Whether a request does nothing but delete, which a tenant that is out of storage may still do. */
  readonly onlyDeletes: (body: Json | undefined) => boolean;
  readonly plan: (writer: Writer, operation: Operation) => Write<Outcome>;
}

export function answering<Result>(write: Write<Result>, outcomeOf: (result: Result) => Outcome): Write<Outcome> {
  return { isOneStatement: write.isOneStatement, run: (unit) => write.run(unit).then(outcomeOf) };
}
