/** What a run promises, by the name of the check. */
export const PROMISES = {
  rolling: 'A rolling restart fails no request',
  writes: 'Every acknowledged write is there exactly once',
  refusals: 'Nothing that was refused is there',
  audit: 'Every write that is there has one audit entry',
  events: 'Every write that is there has one event, and it was delivered',
  isolation: 'No row, event or token crossed tenants',
  answers: 'No answer was a 500, stale or unexpected, and every 503 had Retry-After',
  chains: 'Every audit chain verifies',
  operations: 'Every operation succeeded, and left nothing behind',
  drift: 'Every tenant has the schema that it was given, and no drift',
  recovery: 'No process ended by itself, and everything came back unaided',
} as const;

export type CheckName = keyof typeof PROMISES;

/** A broken promise. */
export interface Finding {
  readonly check: CheckName;
  readonly text: string;
}
