type Cleanup = () => unknown;

export interface WithCleanups {
  terraceCleanups?: Cleanup[];
}

/** Runs `cleanup` after the test file and all its hooks, last registered first. In a global set-up, after the run. */
export function afterFile(cleanup: Cleanup): void {
  ((globalThis as WithCleanups).terraceCleanups ??= []).push(cleanup);
}

export async function runCleanups(scope: WithCleanups): Promise<void> {
  const failures: unknown[] = [];
  for (const cleanup of scope.terraceCleanups?.splice(0).toReversed() ?? []) {
    try {
      await cleanup();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}
