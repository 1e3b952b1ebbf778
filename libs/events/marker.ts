import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Queryable } from '#sql';
import { markTenants } from './marks.ts';

const RETRY_MS = 1000;

/** Marks tenants without making anyone wait: at once after a quiet spell, and every `pauseMs` under load. */
export class Marker {
  readonly #noted = new Set<string>();
  #flushing: Promise<void> | undefined;
  #isClosing = false;

  constructor(
    private readonly host: { readonly registry: Queryable; readonly logger: Logger },
    private readonly pauseMs: number,
  ) {}

  note(tenantId: string): void {
    this.#noted.add(tenantId);
    this.#flushing ??= this.#flush();
  }

  async close(): Promise<void> {
    this.#isClosing = true;
    await this.#flushing;
  }

  async #flush(): Promise<void> {
    while (this.#noted.size > 0) {
      const tenantIds = [...this.#noted];
      this.#noted.clear();
      try {
        await markTenants(this.host.registry, tenantIds);
        await delay(this.pauseMs);
      } catch (err) {
        this.host.logger.warn({ err }, 'the relay could not be told of new work yet');
        if (this.#isClosing) break;
        for (const id of tenantIds) this.#noted.add(id);
        await delay(RETRY_MS);
      }
    }
    this.#flushing = undefined;
  }
}
