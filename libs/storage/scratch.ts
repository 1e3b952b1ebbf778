import { enforce, type Limit } from '#problem';
import { Spool } from './spool.ts';

const ADVICE = 'Try again when another upload has ended.';

/** The disk that uploads wait on. Bytes count as they arrive, so a slow sender takes only what it has sent. */
export class Scratch {
  readonly #byTenant = new Map<string, number>();
  #total = 0;

  constructor(private readonly limits: { readonly runtime: Limit; readonly tenant: Limit }) {}

  /** The spool is discarded when `ended` aborts. */
  async spool(tenantId: string, chunks: AsyncIterable<Uint8Array>, ended: AbortSignal): Promise<Spool> {
    let size = 0;
    const count = (bytes: number): void => {
      const own = (this.#byTenant.get(tenantId) ?? 0) + bytes;
      if (own > 0) this.#byTenant.set(tenantId, own);
      else this.#byTenant.delete(tenantId);
      this.#total += bytes;
      size += bytes;
    };
    const admit = (bytes: number): void => {
      ended.throwIfAborted();
      enforce(this.limits.tenant, (this.#byTenant.get(tenantId) ?? 0) + bytes, ADVICE);
      enforce(this.limits.runtime, this.#total + bytes, ADVICE);
      count(bytes);
    };
    async function* counted(): AsyncGenerator<Uint8Array> {
      for await (const chunk of chunks) {
        admit(chunk.length);
        yield chunk;
      }
    }

    const spooling = Spool.of(counted());
    const release = (): void =>
      void spooling
        .then((spool) => spool.discard())
        .catch(() => undefined)
        .then(() => count(-size));
    if (ended.aborted) release();
    else ended.addEventListener('abort', release, { once: true });
    return spooling;
  }
}
