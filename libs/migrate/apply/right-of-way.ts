import { setTimeout as pause } from 'node:timers/promises';
import { flagKeySql, FLAGS, TRANSFER_NAME } from '#system-tables';
import { paceOf, type Target } from './target.ts';

const POLL_MS = 100;

/**
 * Gets imports and exports off some tables. They can last for many minutes, and each attempt to lock a table that one
 * of them holds would stall the tenant's requests for nothing.
 */
export class RightOfWay {
  readonly #raised = new Set<string>();
  #claimedAt: number | undefined;

  constructor(
    private readonly target: Target,
    private readonly tables: readonly string[],
  ) {}

  /** Keeps new ones from starting, lets those under way go on for a while, and then tells them to leave. */
  async claim(): Promise<void> {
    const { target } = this;
    const { transferGraceMs, transferLeaveMs } = paceOf(target);
    for (let names = await transfers(target, this.tables); names.length > 0;) {
      const waitedMs = performance.now() - (this.#claimedAt ??= performance.now());
      // Its runtime hangs, which makes it a long transaction like any other.
      if (waitedMs > transferGraceMs + transferLeaveMs) return;
      await this.#raise(FLAGS.waiting(target.namespace));
      if (waitedMs >= transferGraceMs) for (const name of names) await this.#raise(FLAGS.leave(name));
      await target.progress?.({ message: 'Waiting for imports and exports to end', done: Math.ceil(waitedMs / 1000) });
      await pause(POLL_MS, undefined, { signal: target.signal });
      names = await transfers(target, this.tables);
    }
  }

  async waive(): Promise<void> {
    for (const flag of this.#raised) {
      // A connection that is lost has no flags, and its error would hide the one that matters.
      await this.target.database
        .query({ text: `SELECT pg_advisory_unlock(${flagKeySql(flag)})` })
        .catch(() => undefined);
    }
  }

  async #raise(flag: string): Promise<void> {
    if (this.#raised.has(flag)) return;
    await this.target.database.query({ text: `SELECT pg_advisory_lock(${flagKeySql(flag)})` });
    this.#raised.add(flag);
  }
}

/** The names of the imports and exports that hold any of `tables`, or without them of all in the database. */
export async function transfers({ database }: Target, tables?: readonly string[]): Promise<string[]> {
  const found = await database.query<{ name: string }>({
    text: `SELECT application_name AS name FROM pg_stat_activity
            WHERE datname = current_database() AND starts_with(application_name, $1)
              AND ($2::text[] IS NULL OR pid IN (
                SELECT pid FROM pg_locks WHERE relation IN (SELECT to_regclass(name) FROM unnest($2::text[]) name)))`,
    values: [TRANSFER_NAME, tables ?? null],
  });
  return found.map(({ name }) => name);
}
