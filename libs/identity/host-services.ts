import { announcePrincipal } from '#directory';
import type { Host } from '#host';
import type { Jobs } from '#jobs';
import { MAIL_QUEUE, sealMail, type Mail } from '#mail';
import { createOutbound, type Outbound } from '#outbound';
import type { Vault } from '#secrets';
import type { RealmServices } from './realm.ts';

/** The services of a running server. */
export class HostServices implements RealmServices {
  readonly vault: Vault;
  readonly outbound: Outbound;
  readonly #deferred = new Set<Promise<void>>();

  /** `forget` clears this process's own cache at once, before the notification has come round. */
  constructor(
    private readonly host: Host,
    private readonly jobs: Jobs,
    private readonly forget?: (realmId: string, userId: string | null) => void,
  ) {
    this.vault = host.vault;
    this.outbound = createOutbound(host.config.allowPrivateTargets);
  }

  sendMail(realmId: string, mail: Mail): Promise<void> {
    return this.jobs.enqueue(MAIL_QUEUE, sealMail(this.vault, realmId, mail));
  }

  defer(work: () => Promise<void>): void {
    const running = new Promise((resolve) => setImmediate(resolve))
      .then(work)
      .catch((err: unknown) => this.host.logger.warn({ err }, 'deferred identity work failed'))
      .finally(() => this.#deferred.delete(running));
    this.#deferred.add(running);
  }

  userChanged(realmId: string, userId: string | null): Promise<void> {
    this.forget?.(realmId, userId);
    return announcePrincipal(this.host.registry, realmId, userId).catch((err: unknown) =>
      this.host.logger.warn({ err }, 'a change of user was not announced, and will apply when caches expire'),
    );
  }

  /** Resolves when nothing that was deferred is still running. */
  async drain(): Promise<void> {
    while (this.#deferred.size > 0) await Promise.all(this.#deferred);
  }
}
