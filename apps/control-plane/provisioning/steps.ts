import type { OperationContext } from '../operations/operation-kind.ts';

/** A step can be run again after it, or any part of it, has already been done. */
export type Step = readonly [message: string, run: () => Promise<unknown>];

/** Every attempt starts from the first step, so there is no record of progress that a crash could leave wrong. */
export async function runSteps({ progress }: OperationContext<unknown>, steps: readonly Step[]): Promise<void> {
  for (const [done, [message, run]] of steps.entries()) {
    await progress({ message, done, total: steps.length });
    await run();
  }
  await progress({ message: 'Done', done: steps.length, total: steps.length });
}
