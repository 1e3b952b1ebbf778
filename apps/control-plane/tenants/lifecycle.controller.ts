import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Host } from '#host';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { flag } from '../api/input.ts';
import { Reply } from '../api/reply.ts';
import { Operations } from '../operations/operations.ts';
import { TenantLifecycle } from './tenant-lifecycle.ts';
import { tenantView, viewTenant, type TenantView } from './tenant-view.ts';

const transition = { method: 'POST', access: 'owner', anyStatus: true, output: tenantView } as const;

const suspend = endpoint({ ...transition, path: '/tenants/:slug/suspend', summary: 'Stop serving a tenant' });
const resume = endpoint({ ...transition, path: '/tenants/:slug/resume', summary: 'Serve a suspended tenant again' });
const restore = endpoint({ ...transition, path: '/tenants/:slug/restore', summary: 'Undo the deletion of a tenant' });

const remove = endpoint({
  ...transition,
  method: 'DELETE',
  path: '/tenants/:slug',
  summary: 'Delete a tenant after a grace period, or with purge at once',
  query: z.object({ purge: flag.optional() }),
  long: true,
});

@Controller()
export class LifecycleController {
  constructor(
    private readonly host: Host,
    private readonly lifecycle: TenantLifecycle,
    private readonly operations: Operations,
  ) {}

  @Endpoint(suspend)
  async suspend({ tenant, caller }: Call<typeof suspend>): Promise<TenantView> {
    return viewTenant(await this.lifecycle.suspend(tenant.id, caller), this.host.config);
  }

  @Endpoint(resume)
  async resume({ tenant, caller }: Call<typeof resume>): Promise<TenantView> {
    return viewTenant(await this.lifecycle.resume(tenant.id, caller), this.host.config);
  }

  @Endpoint(restore)
  async restore({ tenant }: Call<typeof restore>): Promise<TenantView> {
    return viewTenant(await this.lifecycle.restore(tenant.id), this.host.config);
  }

  @Endpoint(remove)
  async remove(call: Call<typeof remove>): Promise<unknown> {
    const { tenant, caller, query } = call;
    if (!query.purge) return viewTenant(await this.lifecycle.delete(tenant.id), this.host.config);
    const answer = await this.operations.answer(call, await this.lifecycle.purge(tenant.id, caller));
    if (answer instanceof Reply) return answer;
    return { ...viewTenant(tenant, this.host.config), status: 'deleting', purgeAt: new Date() };
  }
}
