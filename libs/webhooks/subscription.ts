import { modelEmitting } from '#events';
import { Problem } from '#problem';
import { checkEventCondition } from '#query';
import type { Schema } from '#schema';
import type { Webhook } from './tables.ts';

/** Refuses a type that the schema does not emit, and a condition that does not fit each of the models. */
export function checkSubscription(schema: Schema, { events, where }: Pick<Webhook, 'events' | 'where'>): void {
  const models = new Set(events.map((type) => asMember('events', () => modelEmitting(schema, type))));
  if (where === null) return;
  for (const model of models) asMember('where', () => checkEventCondition(schema, model, where));
}

function asMember<Result>(field: string, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof Problem) || error.code !== 'invalid_parameter') throw error;
    const errors = error.errors ?? [{ field, code: 'invalid_value', message: error.message }];
    throw new Problem('validation_failed', error.message, { errors });
  }
}
