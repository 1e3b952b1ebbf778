import { isDatabaseError } from '#postgres';
import type { Queryable } from '#sql';
import { readUserChanges } from '#system-tables';

/** An answer serves those who ask within this time. */
const REUSE_MS = 1000;

/** Every change that was committed between these times has been reported. */
export interface Coverage {
  readonly from: number;
  readonly to: number;
}

/** Reports the changes to users in one database, reading them only when somebody asks. */
export class UserWatch {
  #snapshot: string | undefined;
  #coverage: Coverage = { from: Infinity, to: -Infinity };
  #reading: Promise<Coverage> | undefined;

  constructor(
    private readonly database: Queryable,
    private readonly report: (tenantId: string, userId: string | null) => void,
  ) {}

  catchUp(): Coverage | Promise<Coverage> {
    if (Date.now() - this.#coverage.to < REUSE_MS) return this.#coverage;
    return (this.#reading ??= this.#read().finally(() => (this.#reading = undefined)));
  }

  async #read(): Promise<Coverage> {
    const to = Date.now();
    try {
      const { snapshot, changes } = await readUserChanges(this.database, this.#snapshot);
      for (const { tenantId, userId } of changes ?? []) this.report(tenantId, userId);
      this.#snapshot = snapshot;
      return (this.#coverage = { from: changes ? this.#coverage.from : Date.now(), to });
    } catch (error) {
      // The caller then reads the token's own rows, and learns whether its tenant has left this database.
      if (isDatabaseError(error)) return this.#coverage;
      throw error;
    }
  }
}
