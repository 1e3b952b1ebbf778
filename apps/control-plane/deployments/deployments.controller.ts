import { Controller } from '@nestjs/common';
import { z } from 'zod';
import {
  countDeployments,
  DATA_STEP_LENGTH,
  deploy,
  detectDrift,
  listDeployments,
  readVersion,
  RISKS,
  rollback,
  type Deployment,
  type Drift,
} from '#migrate';
import { enforce, Problem } from '#problem';
import { readState } from '#system-tables';
import { isOperator } from '../api/caller.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { pageOf, pageQuery, readCursor, toPage, type Page } from '../api/paging.ts';
import { Operations } from '../operations/operations.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { Deployer, DEPLOYMENT, requireOwnSchema, ROLLBACK } from './deployer.ts';
import { deploymentView, driftView, outcomeView } from './deployment-views.ts';
import { releaseFields, Releases } from './releases.ts';
import { SchemaSources } from './schema-sources.ts';

const consent = {
  allow: z.array(z.enum(RISKS)).default([]),
  dryRun: z.boolean().default(false),
  expectedVersion: z.int32().min(0).optional(),
};
const sql = z.string().trim().min(1, 'must not be blank');

const createDeployment = endpoint({
  method: 'POST',
  path: '/tenants/:slug/deployments',
  summary: 'Deploy a schema and its functions, or with dryRun only plan it',
  access: 'admin',
  long: true,
  body: z.object({ ...releaseFields, data: z.strictObject({ up: sql, down: sql }).optional(), ...consent }),
  output: outcomeView,
});

const rollBack = endpoint({
  method: 'POST',
  path: '/tenants/:slug/rollback',
  summary: 'Go back to the schema of an earlier version, and bring back the data that was hidden since',
  access: 'admin',
  long: true,
  body: z.object({ version: z.int32().min(1), ...consent }),
  output: outcomeView,
});

const listAll = endpoint({
  method: 'GET',
  path: '/tenants/:slug/deployments',
  summary: 'List deployments, newest first',
  access: 'viewer',
  query: pageQuery,
  output: pageOf(deploymentView),
});

const showVersion = endpoint({
  method: 'GET',
  path: '/tenants/:slug/deployments/:version',
  summary: 'Show a version, with its source and its functions',
  access: 'viewer',
  params: z.object({ version: z.string().regex(/^\d{1,9}$/) }),
  output: deploymentView.extend({ source: z.string(), functions: z.string().nullable() }),
});

const showDrift = endpoint({
  method: 'GET',
  path: '/tenants/:slug/drift',
  summary: 'Compare the live tables with the deployed version',
  access: 'viewer',
  output: driftView,
});

@Controller()
export class DeploymentsController {
  constructor(
    private readonly deployer: Deployer,
    private readonly sources: SchemaSources,
    private readonly releases: Releases,
    private readonly stores: TenantStores,
    private readonly operations: Operations,
  ) {}

  @Endpoint(createDeployment)
  async create(call: Call<typeof createDeployment>): Promise<unknown> {
    const { tenant, caller } = call;
    const { source, allow, dryRun, data, expectedVersion } = call.body;
    if (data && !isOperator(caller)) throw new Problem('forbidden', 'Only the operator can attach SQL to a deploy.');
    if (data) enforce(DATA_STEP_LENGTH, Math.max(data.up.length, data.down.length));
    const liveHash = async (): Promise<string | null> => (await readState(this.stores.admin(tenant))).schemaHash;
    const { schema, warnings } = await this.releases.check(call.body, tenant.id, liveHash);
    if (dryRun) {
      call.subject.unchanged = true;
      return this.deployer.withTarget(tenant, (target) =>
        deploy(target, schema, { dryRun, warnings, data, expectedVersion }),
      );
    }
    requireOwnSchema(tenant);
    await this.sources.save(schema, source);
    const input = { schemaHash: schema.hash, allow, warnings, data, expectedVersion };
    return this.operations.answer(
      call,
      await this.operations.start(DEPLOYMENT, { tenantId: tenant.id, input, caller }),
    );
  }

  @Endpoint(rollBack)
  async rollBack(call: Call<typeof rollBack>): Promise<unknown> {
    const { tenant, caller } = call;
    const { dryRun, ...input } = call.body;
    if (dryRun) {
      call.subject.unchanged = true;
      return this.deployer.withTarget(tenant, (target) => rollback(target, input.version, { ...input, dryRun }));
    }
    requireOwnSchema(tenant);
    return this.operations.answer(call, await this.operations.start(ROLLBACK, { tenantId: tenant.id, input, caller }));
  }

  @Endpoint(listAll)
  async list(call: Call<typeof listAll>): Promise<Page<Deployment>> {
    const store = this.stores.admin(call.tenant);
    const rows = await listDeployments(store, call.query.limit + 1, readCursor(call));
    return toPage(call, rows, ({ id }) => id, call.query.count ? await countDeployments(store) : undefined);
  }

  @Endpoint(showVersion)
  async show({ tenant, params }: Call<typeof showVersion>): Promise<Deployment & { source: string }> {
    const deployment = await readVersion(this.stores.admin(tenant), Number(params.version));
    if (!deployment) throw new Problem('not_found', `${tenant.slug} has no version ${params.version}.`);
    return { ...deployment, ...(await this.sources.texts(deployment.schemaHash)) };
  }

  @Endpoint(showDrift)
  drift({ tenant }: Call<typeof showDrift>): Promise<Drift> {
    return this.deployer.withTarget(tenant, detectDrift);
  }
}
