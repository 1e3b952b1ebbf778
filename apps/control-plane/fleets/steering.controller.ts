import { Controller, type Type } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { z } from 'zod';
import { Registry, Rollout, ROLLOUT_TENANT_STATUSES } from '#registry';
import { endpoint, Endpoint, type AnyCall, type Call } from '../api/endpoint.ts';
import { serial } from '../api/fields.ts';
import { findPage, type Order } from '../api/find-page.ts';
import { pageOf, pageQuery, readCursor, toPage, type Page } from '../api/paging.ts';
import { Operations } from '../operations/operations.ts';
import { Fleets } from './fleets.ts';
import { amendment, fleetName, rolloutId } from './rollout-fields.ts';
import { tally } from './rollout-rows.ts';
import { rolloutTenantView, rolloutView, viewRollout, viewTenants, type RolloutView } from './rollout-views.ts';
import { Rollouts } from './rollouts.ts';

interface Subject {
  readonly path: string;
  readonly noun: string;
  readonly access: 'caller' | 'operator';
  readonly params: z.ZodObject;
}

const BY_POSITION: Order<'position'> = { column: 'position', direction: 'DESC', value: serial };

const addressed = z.object({ name: fleetName.optional(), id: rolloutId.default('latest') });

/** A fleet's rollouts and the upgrades are watched and steered by the same routes, under two paths. */
export const STEERING_CONTROLLERS = [
  steering({
    path: '/fleets/:name/rollouts',
    noun: 'rollout',
    access: 'caller',
    params: z.object({ name: fleetName }),
  }),
  steering({ path: '/upgrades', noun: 'upgrade', access: 'operator', params: z.object({}) }),
];

function steering({ path, noun, access, params }: Subject): Type {
  const read = { method: 'GET', access, params: params.extend({ id: rolloutId }), output: rolloutView } as const;
  const verb = { ...read, method: 'POST' } as const;
  const restart = { ...verb, body: amendment, long: true } as const;

  const listAll = endpoint({
    ...read,
    path,
    summary: `List ${noun}s, newest first`,
    params,
    query: pageQuery,
    output: pageOf(rolloutView),
  });
  const listTenants = endpoint({
    ...read,
    path: `${path}/:id/tenants`,
    summary: `List what became of each tenant in the ${noun}`,
    query: pageQuery.extend({ status: z.enum(ROLLOUT_TENANT_STATUSES).optional() }),
    output: pageOf(rolloutTenantView),
  });
  const show = endpoint({ ...read, path: `${path}/:id`, summary: `Show the ${noun}; with wait, once it has stopped` });
  const pause = endpoint({ ...verb, path: `${path}/:id/pause`, summary: `Pause the ${noun}` });
  const cancel = endpoint({ ...verb, path: `${path}/:id/cancel`, summary: `Stop the ${noun} for good` });
  const resume = endpoint({ ...restart, path: `${path}/:id/resume`, summary: `Go on with the ${noun}` });
  const retry = endpoint({ ...restart, path: `${path}/:id/retry`, summary: `Retry the ${noun} where it failed` });

  @Controller()
  class SteeringController {
    constructor(
      private readonly registry: Registry,
      private readonly fleets: Fleets,
      private readonly rollouts: Rollouts,
      private readonly operations: Operations,
    ) {}

    @Endpoint(listAll)
    async list(call: Call<typeof listAll>): Promise<Page<RolloutView>> {
      const { registry } = this;
      const where = { fleet: (await this.fleetOf(call)) ?? IsNull() };
      const page = await findPage(call, registry.entities.getRepository(Rollout), BY_POSITION, where);
      const items: RolloutView[] = [];
      for (const rollout of page.items) items.push(await viewRollout(registry, rollout));
      return { ...page, items };
    }

    @Endpoint(listTenants)
    async tenants(call: Call<typeof listTenants>): Promise<Page<unknown>> {
      const { status, limit, count } = call.query;
      const rollout = await this.find(call);
      const rows = await viewTenants(this.registry, rollout, { status, after: readCursor(call), limit: limit + 1 });
      const total = count ? (await tally(this.registry, rollout.id))[status ?? 'total'] : undefined;
      return toPage(call, rows, ({ slug }) => slug, total);
    }

    @Endpoint(show)
    async show(call: Call<typeof show>): Promise<RolloutView> {
      return this.view(call, await this.find(call));
    }

    @Endpoint(pause)
    async pause(call: Call<typeof pause>): Promise<RolloutView> {
      return this.view(call, await this.rollouts.stop(await this.find(call), 'paused'));
    }

    @Endpoint(cancel)
    async cancel(call: Call<typeof cancel>): Promise<RolloutView> {
      return this.view(call, await this.rollouts.stop(await this.find(call), 'cancelled'));
    }

    @Endpoint(resume)
    async resume(call: Call<typeof resume>): Promise<unknown> {
      return this.operations.answer(call, await this.rollouts.resume(await this.find(call), call.body, call.caller));
    }

    @Endpoint(retry)
    async retry(call: Call<typeof retry>): Promise<unknown> {
      return this.operations.answer(call, await this.rollouts.retry(await this.find(call), call.body, call.caller));
    }

    private async fleetOf(call: AnyCall): Promise<string | null> {
      const { name } = addressed.parse(call.params);
      return name === undefined ? null : (await this.fleets.find(call.caller, name)).name;
    }

    private async find(call: AnyCall): Promise<Rollout> {
      return this.rollouts.find(await this.fleetOf(call), addressed.parse(call.params).id);
    }

    private async view({ wait, signal }: AnyCall, rollout: Rollout): Promise<RolloutView> {
      if (!wait || !rollout.operationId) return viewRollout(this.registry, rollout);
      await this.operations.untilFinished(rollout.operationId, signal);
      return viewRollout(this.registry, await this.rollouts.find(rollout.fleet, rollout.id));
    }
  }
  return SteeringController;
}
