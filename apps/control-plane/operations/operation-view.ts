import { z } from 'zod';
import { STATUS_OF } from '#problem';
import { OPERATION_STATUSES, type Operation } from '#registry';
import { actor, timestamp } from '../api/fields.ts';

export const operationView = z.object({
  id: z.string(),
  kind: z.string(),
  status: z.enum(OPERATION_STATUSES),
  tenantId: z.string(),
  actor,
  progress: z.object({ message: z.string(), done: z.number().optional(), total: z.number().optional() }).nullable(),
  result: z.unknown(),
  error: z.looseObject({ status: z.int(), code: z.string(), detail: z.string() }).nullable(),
  attempts: z.int(),
  createdAt: timestamp,
  startedAt: timestamp.nullable(),
  finishedAt: timestamp.nullable(),
});

export function viewOperation(operation: Operation): z.output<typeof operationView> {
  const { error } = operation;
  const problem = error && {
    status: STATUS_OF[error.code],
    code: error.code,
    detail: error.detail,
    errors: error.errors,
    ...error.extensions,
  };
  return operationView.parse(Object.assign({}, operation, { error: problem }));
}
