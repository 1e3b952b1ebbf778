import { randomUUID } from 'node:crypto';
import { BROKEN_ANCHOR, verifyLog, type Verification } from '#audit';
import { within } from '#sql';
import { SYSTEM_PREFIX } from '#system-tables';
import { loadTenant, type LoadOptions } from './load-tenant.ts';
import type { TenantCopy } from './manifest.ts';
import type { CopySite } from './read-tenant.ts';
import type { Provenance } from './record.ts';

export interface RehearsalOptions extends Provenance, Pick<LoadOptions, 'beforeCommit'> {
  readonly namespaceSql: (tenantId: string, namespace: string) => readonly string[];
}

/** Carries the outcome out of a transaction that must not commit. */
class Rehearsed extends Error {
  constructor(readonly audit: Verification) {
    super('The rehearsal is over');
  }
}

/**
 * Loads a copy as a new tenant in the site's database, with all that a load checks, and verifies its audit chain. That
 * is never committed, so no crash can leave it behind.
 */
export async function rehearseLoad(site: CopySite, copy: TenantCopy, options: RehearsalOptions): Promise<Verification> {
  const tenantId = randomUUID();
  const namespace = `${SYSTEM_PREFIX}rehearsal_${tenantId.slice(0, 8)}`;
  const { anchor } = copy.manifest.record;
  try {
    await loadTenant({ ...site, tenantId, namespace }, copy, {
      trusted: options.trusted,
      onTrial: true,
      namespaceSql: options.namespaceSql(tenantId, namespace),
      beforeCommit: async (transaction) => {
        await options.beforeCommit?.(transaction);
        await site.progress?.({ message: 'Verifying the audit log' });
        const store = { database: within(transaction), namespace };
        throw new Rehearsed(anchor ? await verifyLog({ store, anchor, save: () => Promise.resolve() }) : BROKEN_ANCHOR);
      },
    });
  } catch (error) {
    if (error instanceof Rehearsed) return error.audit;
    throw error;
  }
  throw new Error('A rehearsal was committed');
}
