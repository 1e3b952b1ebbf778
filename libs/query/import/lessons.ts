import type { LateReferences } from './late-references.ts';

/** What one pass over the files leaves for the next. Most imports take one. */
export interface Lessons {
  readonly late: LateReferences;
  /** The highest value that the files give an autoincrement field, by its sequence. */
  readonly highest: Map<string, bigint>;
  needsSavepoints: boolean;
}

/** Rolls a pass back, so that the next can use what it has learnt. */
export class StartOver extends Error {}
