import { Injectable } from '@nestjs/common';
import { MoreThan } from 'typeorm';
import { Host } from '#host';
import { Problem } from '#problem';
import { Cluster, Registry, Tenant, type Operation } from '#registry';
import { resealSettings } from '#settings';
import type { Caller } from '../api/caller.ts';
import { operationKind, type WorkContext } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { sharedName } from '../provisioning/placement.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { inRegistry, inTenantDatabase, ofInstallation } from './sealed-columns.ts';
import { resealCheck } from './secret-check.ts';
import { Sweep, type Resealing } from './sweep.ts';

interface ResealInput {
  /** Stands for the secret that the operator's request was served under. */
  readonly fingerprint: string;
}

/** How far an operation has come: through the tenants up to this id. */
interface Place {
  readonly after: string;
  readonly done: number;
  readonly counts?: Resealing;
}

const RESEAL = operationKind<ResealInput, Resealing>('reseal', { exclusive: false });
const START: Place = { after: '00000000-0000-0000-0000-000000000000', done: 0 };
const TENANTS_PER_PAGE = 50;

/** Seals under `TERRACE_SECRET` whatever is sealed under the fallback, while everything goes on being served. */
@Injectable()
export class Resealer {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly stores: TenantStores,
    private readonly operations: Operations,
  ) {
    operations.handleWide(RESEAL, (context) => this.reseal(context));
  }

  start(caller: Caller): Promise<Operation> {
    return this.operations.start(RESEAL, { tenantId: null, input: { fingerprint: this.fingerprint() }, caller });
  }

  private async reseal({ id, input, signal, progress }: WorkContext<ResealInput>): Promise<Resealing> {
    if (input.fingerprint !== this.fingerprint()) {
      throw new Problem('unavailable', 'This worker has another TERRACE_SECRET than the control plane. Restart it.');
    }
    const { registry } = this;
    const [saved] = await registry.query<{ place: Place }>({
      text: 'SELECT place FROM terrace.resealings WHERE operation_id = $1',
      values: [id],
    });
    let place = saved?.place ?? START;
    const sweep = new Sweep(this.host.vault, signal, place.counts);
    if (!saved) await this.resealInstallation(sweep);
    const total = await registry.entities.count(Tenant);
    for (;;) {
      await progress({ message: 'Resealing the tenants', done: Math.min(place.done, total), total });
      const tenants = await registry.entities.find(Tenant, {
        where: { id: MoreThan(place.after) },
        order: { id: 'ASC' },
        take: TENANTS_PER_PAGE,
      });
      if (tenants.length === 0) break;
      for (const tenant of tenants) {
        await this.resealTenant(sweep, tenant);
        place = { after: tenant.id, done: place.done + 1, counts: sweep.counts };
        await registry.query({
          text: `INSERT INTO terrace.resealings VALUES ($1, $2) ON CONFLICT (operation_id) DO UPDATE SET place = $2`,
          values: [id, JSON.stringify(place)],
        });
      }
    }
    await resealCheck(this.host.vault, registry);
    return sweep.counts;
  }

  /** It comes first because a new tenant gets its password from its cluster. */
  private async resealInstallation(sweep: Sweep): Promise<void> {
    const { registry } = this;
    const sharedLogins = new Map<string, string>();
    for (const cluster of await registry.entities.find(Cluster)) {
      sharedLogins.set(cluster.id, await sharedName(registry, cluster));
    }
    for (const column of ofInstallation(sharedLogins)) await sweep.column(this.host.registry, column);
  }

  private async resealTenant(sweep: Sweep, tenant: Tenant): Promise<void> {
    const { id, namespace, provisionedAt, purgeAt } = tenant;
    for (const column of inRegistry(id)) await sweep.column(this.host.registry, column);
    if (Object.keys(tenant.settings).length > 0) await this.resealSettings(sweep, id);
    if (!provisionedAt || (purgeAt && purgeAt <= new Date())) return;
    const { database } = this.stores.admin(tenant);
    for (const column of inTenantDatabase(id, namespace)) await sweep.column(database, column);
  }

  /** Runtimes need not hear of it. They open what they hold with the fallback until they restart without one. */
  private resealSettings(sweep: Sweep, id: string): Promise<void> {
    return this.registry.transaction(async ({ entities }) => {
      const tenant = await entities.findOne(Tenant, { where: { id }, lock: { mode: 'for_no_key_update' } });
      const stored = { ...tenant?.settings };
      const settings = resealSettings(id, stored, (sealed, context) => sweep.value(sealed, context) ?? sealed);
      if (settings !== stored) await entities.update(Tenant, { id }, { settings });
    });
  }

  private fingerprint(): string {
    return this.host.vault.derive('fingerprint').toString('hex', 0, 8);
  }
}
