import { TestEnvironment } from 'jest-environment-node';
import { runCleanups, type WithCleanups } from '../cleanup.ts';

export default class Environment extends TestEnvironment {
  override async setup(): Promise<void> {
    await super.setup();
    // A sandbox inherits the runner's globals, and the runner's cleanups are not this file's to run.
    (this.global as WithCleanups).terraceCleanups = [];
  }

  override async teardown(): Promise<void> {
    await runCleanups(this.global as WithCleanups);
    await super.teardown();
  }
}
