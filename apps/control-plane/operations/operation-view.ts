import { z } from 'zod';
import { STATUS_OF } from '#problem';
import { OPERATION_STATUSES, type Operation, type OperationError } from '#registry';
import { actor, timestamp } from '../api/fields.ts';

export const errorView = z.looseObject({ status: z.int(), code: z.string(), detail: z.string() });

export const operationView = z.object({
  id: z.string(),
  kind: z.string(),
  status: z.enum(OPERATION_STATUSES),
  tenantId: z.string().nullable(),
  fleetId: z.string().nullable(),
  actor,
  progress: z.object({ message: z.string(), done: z.number().optional(), total: z.number().optional() }).nullable(),
  result: z.unknown(),
  error: errorView.nullable(),
  attempts: z.int(),
  createdAt: timestamp,
  startedAt: timestamp.nullable(),
  finishedAt: timestamp.nullable(),
});

export function viewOperation(operation: Operation): z.output<typeof operationView> {
  const error = operation.error && viewError(operation.error);
  return operationView.parse(Object.assign({}, operation, { error }));
}

export function viewError({ code, detail, errors, extensions }: OperationError): z.output<typeof errorView> {
  return { status: STATUS_OF[code], code, detail, errors, ...extensions };
}
