import { runCleanups, type WithCleanups } from '../cleanup.ts';

export default function tearDown(): Promise<void> {
  return runCleanups(globalThis as WithCleanups);
}
