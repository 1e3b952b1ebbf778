/** One change to one record. `action` and `mark` together are unique in a run, and show in its audit entry and event. */
export interface Effect {
  readonly action: 'create' | 'update' | 'delete';
  readonly tag: string;
  /** The record's, after the change or before its deletion. */
  readonly mark: string;
  readonly amount: number;
}

/** A request that writes, as its client saw it. */
export interface Write {
  /** Also its request id and its idempotency key. It starts with the tenant's slug. */
  readonly id: string;
  readonly effects: readonly Effect[];
  /** An `unknown` write had no key and lost its answer. It may be there or not, but not in part. */
  outcome: 'acknowledged' | 'refused' | 'unknown';
}

export function keyOf({ action, mark }: Pick<Effect, 'action' | 'mark'>): string {
  return `${action} ${mark}`;
}

export function effectsOf(writes: readonly Write[], outcome: Write['outcome']): Effect[] {
  return writes.flatMap((write) => (write.outcome === outcome ? write.effects : []));
}

/** The last acknowledged change to each record, by its tag. */
export function lastEffects(writes: readonly Write[]): Map<string, Effect> {
  return new Map(effectsOf(writes, 'acknowledged').map((effect) => [effect.tag, effect]));
}
