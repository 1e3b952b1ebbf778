import type { Condition, EventKind, FieldType, Member } from './schema.ts';

/** What procedures and jobs have in common: a name that the tenant's module exports, and typed arguments. */
export interface Routine {
  readonly name: string;
  readonly doc?: string;
  /** Where its name stands in the source. */
  readonly line: number;
  readonly column: number;
  /** In the order of the source. */
  readonly parameters: ReadonlyMap<string, Member>;
  /** How long one call or attempt may take, waiting included. */
  readonly timeoutMs: number;
}

export interface Procedure extends Routine {
  /** A mutation runs in one transaction. Any other procedure can only read. */
  readonly mutation: boolean;
  /** Absent when it returns nothing. */
  readonly result?: ProcedureResult;
  readonly rules: readonly CallRule[];
}

export interface ProcedureResult {
  readonly type: FieldType | { readonly kind: 'model'; readonly name: string };
  readonly list: boolean;
  readonly optional: boolean;
}

/** Its fields are the procedure's arguments. */
export interface CallRule extends Condition {
  readonly effect: 'allow' | 'deny';
  readonly line: number;
}

/** Any job can be enqueued. One with a schedule or a trigger needs no arguments. */
export interface Job extends Routine {
  readonly schedule?: JobSchedule;
  /** At most one for each type of event. */
  readonly triggers: readonly JobTrigger[];
  /** How often a run is tried before it counts as failed. */
  readonly attempts: number;
}

export interface JobSchedule {
  /** Five fields, or six with seconds first. */
  readonly cron: string;
  /** An IANA name. */
  readonly timeZone: string;
}

/** The model emits the kind. */
export interface JobTrigger {
  readonly model: string;
  readonly kind: EventKind;
  /** Over the record's own fields. */
  readonly where?: Condition;
}
