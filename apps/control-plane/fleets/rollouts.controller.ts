import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { requireVersion } from '#migrate';
import { Registry } from '#registry';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { releaseFields, Releases } from '../deployments/releases.ts';
import { SchemaSources } from '../deployments/schema-sources.ts';
import { Operations } from '../operations/operations.ts';
import { FleetChanges } from './fleet-changes.ts';
import { Fleets } from './fleets.ts';
import { DRY_RUN } from './kinds.ts';
import { changeOptions, fleetName, rolloutId } from './rollout-fields.ts';
import { latestRollout } from './rollout-rows.ts';
import { dryRunView, rolloutView, viewRollout } from './rollout-views.ts';
import { Rollouts } from './rollouts.ts';

const createRollout = endpoint({
  method: 'POST',
  path: '/fleets/:name/rollouts',
  summary: 'Deploy a schema to every member, or with dryRun only check it against their rows',
  access: 'caller',
  long: true,
  params: z.object({ name: fleetName }),
  body: z.object({
    ...releaseFields,
    dryRun: z.boolean().default(false),
    expectedVersion: z.int32().min(0).optional(),
    ...changeOptions,
  }),
  output: z.union([rolloutView, dryRunView]),
});

const rollBack = endpoint({
  method: 'POST',
  path: '/fleets/:name/rollouts/:id/rollback',
  summary: 'Take every member back to an earlier version, and bring back the data that was hidden since',
  access: 'caller',
  long: true,
  params: z.object({ name: fleetName, id: rolloutId }),
  body: z.object({ version: z.int32().min(1).optional(), ...changeOptions }),
  output: rolloutView,
});

/** The routes that make a new version of a fleet. */
@Controller()
export class RolloutsController {
  constructor(
    private readonly registry: Registry,
    private readonly fleets: Fleets,
    private readonly changes: FleetChanges,
    private readonly rollouts: Rollouts,
    private readonly sources: SchemaSources,
    private readonly releases: Releases,
    private readonly operations: Operations,
  ) {}

  @Endpoint(createRollout)
  async create(call: Call<typeof createRollout>): Promise<unknown> {
    const { caller } = call;
    const { source, functions, dryRun, expectedVersion, ...options } = call.body;
    const fleet = await this.fleets.find(caller, call.params.name);
    requireVersion(fleet.version, expectedVersion);
    const liveHash = async (): Promise<string | null | undefined> =>
      (await this.fleets.history(fleet.name)).line(fleet.version)[0]?.schemaHash;
    const { schema, warnings } = await this.releases.check({ source, functions }, fleet.id, liveHash);
    await this.sources.save(schema, source);
    if (dryRun) {
      call.subject.unchanged = true;
      const input = { fleetId: fleet.id, schemaHash: schema.hash, warnings, concurrency: options.concurrency };
      const request = { tenantId: null, fleetId: fleet.id, input, caller };
      return this.operations.answer(call, await this.operations.start(DRY_RUN, request));
    }
    const latest = await latestRollout(this.registry, fleet.name);
    if (latest?.status === 'succeeded' && latest.schemaHash === schema.hash) return viewRollout(this.registry, latest);
    return this.operations.answer(call, await this.changes.deploy(fleet, schema, options, caller));
  }

  @Endpoint(rollBack)
  async rollBack(call: Call<typeof rollBack>): Promise<unknown> {
    const { caller, params, body } = call;
    const fleet = await this.fleets.find(caller, params.name);
    const rollout = await this.rollouts.find(fleet.name, params.id);
    return this.operations.answer(call, await this.changes.rollBack(fleet, rollout, body, caller));
  }
}
