import { limitExceeded, type Limit } from '#problem';
import type { Shared } from './limits.ts';

export interface Claimant {
  readonly tenantId: string;
  /** End users leave one of a tenant's places free, so that they cannot keep its owner waiting. */
  readonly isEndUser: boolean;
}

/** Bounds how much long work runs at once. Work that finds no place waits a while for one, in the order it came. */
export class Places {
  readonly #taken: Claimant[] = [];
  readonly #waiting = new Map<Claimant, () => void>();

  constructor(
    private readonly limits: Shared,
    private readonly waitMs: number,
  ) {}

  async hold<Result>(claimant: Claimant, work: () => Promise<Result>): Promise<Result> {
    await this.#take(claimant);
    try {
      return await work();
    } finally {
      this.#taken.splice(this.#taken.indexOf(claimant), 1);
      for (const [next, admit] of this.#waiting) if (!this.#obstacle(next)) admit();
    }
  }

  #take(claimant: Claimant): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.#waiting.delete(claimant);
        reject(limitExceeded(this.#obstacle(claimant) ?? this.limits.runtime, 'Try again when one has ended.'));
      }, this.waitMs);
      const admit = (): void => {
        clearTimeout(timer);
        this.#waiting.delete(claimant);
        this.#taken.push(claimant);
        resolve();
      };
      if (this.#obstacle(claimant)) this.#waiting.set(claimant, admit);
      else admit();
    });
  }

  #obstacle({ tenantId, isEndUser }: Claimant): Limit | undefined {
    const { runtime, tenant } = this.limits;
    const own = this.#taken.filter((other) => other.tenantId === tenantId);
    const endUsers = own.filter((other) => other.isEndUser).length;
    if (own.length >= tenant.max) return tenant;
    if (isEndUser && endUsers >= tenant.max - 1)
      return { ...tenant, max: endUsers, unit: `${tenant.unit}, by end users` };
    return this.#taken.length >= runtime.max ? runtime : undefined;
  }
}
