import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Fleet, Registry } from '#registry';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { timestamp } from '../api/fields.ts';
import { BY_NAME, findPage } from '../api/find-page.ts';
import { pageOf, pageQuery, type Page } from '../api/paging.ts';
import { SchemaSources } from '../deployments/schema-sources.ts';
import { Fleets, visibleFleets } from './fleets.ts';
import { fleetName } from './rollout-fields.ts';
import { latestRollout } from './rollout-rows.ts';
import { rolloutView, viewRollout } from './rollout-views.ts';

const fleetView = z.object({
  id: z.string(),
  name: z.string(),
  ownerId: z.string().nullable(),
  version: z.int(),
  members: z.int(),
  behind: z.int(),
  createdAt: timestamp,
});

const named = z.object({ name: fleetName });
const common = { access: 'caller' } as const;

const createFleet = endpoint({
  ...common,
  method: 'POST',
  path: '/fleets',
  summary: 'Create a fleet: tenants that share one schema',
  body: named,
  status: 201,
  output: fleetView,
});

const listFleets = endpoint({
  ...common,
  method: 'GET',
  path: '/fleets',
  summary: 'List fleets by name',
  query: pageQuery,
  output: pageOf(fleetView),
});

const getFleet = endpoint({
  ...common,
  method: 'GET',
  path: '/fleets/:name',
  summary: 'Show a fleet, with its source and its latest rollout',
  params: named,
  output: fleetView.extend({
    source: z.string().nullable(),
    functions: z.string().nullable(),
    rollout: rolloutView.nullable(),
  }),
});

const deleteFleet = endpoint({
  ...common,
  method: 'DELETE',
  path: '/fleets/:name',
  summary: 'Delete a fleet that has no members',
  params: named,
});

@Controller()
export class FleetsController {
  constructor(
    private readonly registry: Registry,
    private readonly fleets: Fleets,
    private readonly sources: SchemaSources,
  ) {}

  @Endpoint(createFleet)
  async create({ body, caller }: Call<typeof createFleet>): Promise<unknown> {
    const [view] = await this.counted([await this.fleets.create(body.name, caller)]);
    return view;
  }

  @Endpoint(listFleets)
  async list(call: Call<typeof listFleets>): Promise<Page<unknown>> {
    const page = await findPage(call, this.registry.entities.getRepository(Fleet), BY_NAME, visibleFleets(call.caller));
    return { ...page, items: await this.counted(page.items) };
  }

  @Endpoint(getFleet)
  async get({ params, caller }: Call<typeof getFleet>): Promise<unknown> {
    const fleet = await this.fleets.find(caller, params.name);
    const [view] = await this.counted([fleet]);
    const [current] = (await this.fleets.history(fleet.name)).line(fleet.version);
    const latest = await latestRollout(this.registry, fleet.name);
    return Object.assign({}, view, {
      ...(current?.schemaHash ? await this.sources.texts(current.schemaHash) : { source: null, functions: null }),
      rollout: latest && (await viewRollout(this.registry, latest)),
    });
  }

  @Endpoint(deleteFleet)
  async delete({ params, caller }: Call<typeof deleteFleet>): Promise<void> {
    await this.fleets.delete(await this.fleets.find(caller, params.name));
  }

  private async counted(fleets: readonly Fleet[]): Promise<Fleet[]> {
    const rows = await this.registry.query<{ name: string; members: number; behind: number }>({
      text: `SELECT f.name, count(t.id)::integer AS members,
                    count(*) FILTER (WHERE t.fleet_version < f.version)::integer AS behind
               FROM terrace.fleets f LEFT JOIN terrace.tenants t ON t.fleet = f.name AND t.status <> 'deleting'
              WHERE f.name = ANY ($1) GROUP BY f.name`,
      values: [fleets.map(({ name }) => name)],
    });
    const counts = new Map(rows.map((row) => [row.name, row]));
    return fleets.map((fleet) => Object.assign(fleet, { members: 0, behind: 0 }, counts.get(fleet.name)));
  }
}
