import type { Queryable } from '#sql';
import type { Logger } from '#telemetry';

const FLUSH_MS = 1000;

/** Asks the workers to seal these tenants' logs. */
export async function markTenants(registry: Queryable, tenantIds: readonly string[]): Promise<void> {
  await registry.query({
    // Every process locks the rows in the same order, so two cannot deadlock.
    text: `INSERT INTO terrace.audit_marks AS mark (tenant_id) SELECT id FROM unnest($1::uuid[]) id ORDER BY id
           ON CONFLICT (tenant_id) DO UPDATE SET count = mark.count + 1`,
    values: [tenantIds],
    prepare: true,
  });
}

/** Collects the tenants that a runtime wrote to, at the cost of one statement a second however many they are. */
export class AuditMarks {
  readonly #written = new Set<string>();
  readonly #timer = setInterval(() => this.#tick(), FLUSH_MS).unref();
  #flushing: Promise<void> | undefined;

  constructor(
    private readonly registry: Queryable,
    private readonly logger: Logger,
  ) {}

  mark(tenantId: string): void {
    this.#written.add(tenantId);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#flushing;
    await this.#flush();
  }

  #tick(): void {
    this.#flushing ??= this.#flush().finally(() => (this.#flushing = undefined));
  }

  async #flush(): Promise<void> {
    const tenantIds = [...this.#written];
    this.#written.clear();
    try {
      if (tenantIds.length > 0) await markTenants(this.registry, tenantIds);
    } catch (err) {
      for (const id of tenantIds) this.#written.add(id);
      this.logger.warn({ err }, 'tenants could not be marked for sealing yet');
    }
  }
}
