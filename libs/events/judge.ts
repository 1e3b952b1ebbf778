import { isDatabaseError } from '#postgres';
import { Problem } from '#problem';
import { planMatches } from '#query';
import { modelNamed, type Schema } from '#schema';
import type { Queryable } from '#sql';
import type { EventHeader } from './event.ts';

/** An event that meets a condition, or that might. */
export interface Verdict {
  readonly event: EventHeader;
  /** Why the condition could not be judged. */
  readonly error?: string;
}

export interface EventCondition {
  /** The one that the events were written under. */
  readonly schema: Schema;
  readonly namespace: string;
  readonly where: string;
}

/** Events in groups that share a schema and a type, each group in order. */
export function groupAlike(events: readonly EventHeader[]): [EventHeader, ...EventHeader[]][] {
  const groups = new Map<string, [EventHeader, ...EventHeader[]]>();
  for (const event of events) {
    const key = `${event.schemaHash} ${event.model} ${event.kind}`;
    const group = groups.get(key);
    if (group) group.push(event);
    else groups.set(key, [event]);
  }
  return [...groups.values()];
}

/** Judges one group of `groupAlike`. A condition that is at fault does not throw, and so holds up no other event. */
export async function judgeEvents(
  transaction: Queryable,
  condition: EventCondition,
  events: readonly EventHeader[],
): Promise<Verdict[]> {
  const [first, last] = [events[0], events.at(-1)];
  if (!first || !last) return [];
  const { schema, namespace, where } = condition;
  const range = { after: first.position - 1, through: last.position };
  const undecided = (error: string): Verdict[] => events.map((event) => ({ event, error }));
  await transaction.query({ text: 'SAVEPOINT judging' });
  try {
    const statement = planMatches(schema, modelNamed(schema, first.model), where, namespace, range);
    const met = new Set((await transaction.query<{ position: number }>(statement)).map(({ position }) => position));
    return events.filter(({ position }) => met.has(position)).map((event) => ({ event }));
  } catch (error) {
    if (error instanceof Problem && error.code === 'invalid_parameter') return undecided(error.message);
    if (!isDatabaseError(error) || !/^(22|42)/.test(error.code ?? '')) throw error;
    await transaction.query({ text: 'ROLLBACK TO judging' });
    return undecided(`The condition could not be judged (SQLSTATE ${error.code}).`);
  }
}
