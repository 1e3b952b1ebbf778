import type { Schema } from '#schema';
import type { Step } from './step.ts';

/** The code is served with the schema and has no SQL. The step is there so that plans and history show the change. */
export function setFunctions(from: Schema, to: Schema): Step[] {
  if (from.functions === to.functions) return [];
  const verb = from.functions === undefined ? 'Add' : to.functions === undefined ? 'Remove' : 'Replace';
  return [
    {
      kind: 'set_functions',
      risk: 'safe',
      reason: 'metadata_only',
      summary: `${verb} the functions`,
      locks: [],
      compatible: true,
      script: () => ({}),
    },
  ];
}
