import { quoteName, quoteText } from '#sql';
import type { Step } from './step.ts';

/** The operator's SQL, and the SQL that undoes it. */
export interface DataStep {
  readonly up: string;
  readonly down: string;
}

export function runSql({ up }: DataStep): Step {
  return {
    kind: 'run_sql',
    risk: 'destructive',
    reason: 'custom_sql',
    summary: "Run the operator's SQL",
    locks: [],
    script: ({ namespace }) => ({
      data: [
        `SET LOCAL search_path = ${quoteName(namespace)}`,
        // Inside a block, the SQL cannot commit the switch halfway.
        `DO ${quoteText(`BEGIN EXECUTE ${quoteText(up)}; END`)}`,
      ],
    }),
  };
}
