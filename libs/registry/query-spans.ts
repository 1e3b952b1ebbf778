import type { EntitySubscriberInterface, QueryRunner } from 'typeorm';
import { startStatementSpan } from '#postgres';
import type { Span } from '#telemetry';

/** Gives TypeORM's statements spans. A runner has one connection, so its statements end in the order that they begin. */
export function querySpans(): EntitySubscriberInterface {
  const open = new WeakMap<QueryRunner, (Span | undefined)[]>();
  return {
    beforeQuery({ queryRunner, query }): void {
      open.set(queryRunner, [...(open.get(queryRunner) ?? []), startStatementSpan(query)]);
    },
    afterQuery({ queryRunner, success, error }): void {
      const span = open.get(queryRunner)?.shift();
      if (!success) span?.fail(error);
      span?.end();
    },
  };
}
