import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Problem } from '#problem';
import { Fleet, Operation, OPERATION_STATUSES, Registry } from '#registry';
import { isOperator, type Caller } from '../api/caller.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { byId, serial } from '../api/fields.ts';
import { findPage } from '../api/find-page.ts';
import { Gate } from '../api/gate.ts';
import { pageOf, pageQuery, type Page } from '../api/paging.ts';
import { visibleTenantIds } from '../api/visibility.ts';
import { PURGE } from '../provisioning/kinds.ts';
import { operationView, viewOperation } from './operation-view.ts';
import { OperationWatch } from './operation-watch.ts';

/** The names are null for a tenant or a fleet that is gone. */
const namedView = operationView.extend({ tenant: z.string().nullable(), fleet: z.string().nullable() });

const listOperations = endpoint({
  method: 'GET',
  path: '/operations',
  summary: 'List operations, newest first',
  access: 'caller',
  query: pageQuery.extend({
    tenant: z.string().optional(),
    kind: z.string().optional(),
    status: z.enum(OPERATION_STATUSES).optional(),
  }),
  output: pageOf(namedView),
});

const getOperation = endpoint({
  method: 'GET',
  path: '/operations/:id',
  summary: 'Show an operation; with wait, once it has finished',
  access: 'caller',
  params: byId,
  output: namedView,
});

@Controller()
export class OperationsController {
  constructor(
    private readonly registry: Registry,
    private readonly gate: Gate,
    private readonly watch: OperationWatch,
  ) {}

  @Endpoint(listOperations)
  async list(call: Call<typeof listOperations>): Promise<Page<unknown>> {
    const { tenant: slug, kind, status } = call.query;
    const named = slug === undefined ? undefined : await this.gate.findTenant(call.caller, slug);
    const where = {
      tenantId: named?.tenant.id ?? visibleTenantIds(call.caller),
      ...(kind !== undefined && { kind }),
      ...(status && { status }),
    };
    const order = { column: 'position', direction: 'DESC', value: serial } as const;
    const page = await findPage(call, this.registry.entities.getRepository(Operation), order, where);
    return { ...page, items: await this.named(page.items) };
  }

  @Endpoint(getOperation)
  async get({ caller, params: { id }, wait, signal }: Call<typeof getOperation>): Promise<unknown> {
    const operation = await this.registry.entities.findOneBy(Operation, { id });
    if (!operation || !(await this.maySee(caller, operation))) {
      throw new Problem('not_found', `There is no operation ${id}.`);
    }
    const [view] = await this.named([wait ? await this.watch.untilFinished(operation.id, signal) : operation]);
    return view;
  }

  private async named(operations: readonly Operation[]): Promise<z.output<typeof namedView>[]> {
    const rows = await this.registry.query<{ id: string; name: string }>({
      text: `SELECT id, slug COLLATE "default" AS name FROM terrace.tenants WHERE id = ANY ($1)
              UNION ALL SELECT id, name COLLATE "default" FROM terrace.fleets WHERE id = ANY ($1)`,
      values: [operations.flatMap(({ tenantId, fleetId }) => [tenantId, fleetId])],
    });
    const names = new Map<string | null, string>(rows.map(({ id, name }) => [id, name]));
    return operations.map((operation) => ({
      ...viewOperation(operation),
      tenant: names.get(operation.tenantId) ?? null,
      fleet: names.get(operation.fleetId) ?? null,
    }));
  }

  /** A purge takes the memberships with it, so it alone stays visible to the account that asked for it. */
  private async maySee(caller: Caller, { tenantId, fleetId, actor, kind }: Operation): Promise<boolean> {
    if (kind === PURGE.name && caller.kind === 'account' && caller.id === actor.id) return true;
    if (tenantId) return (await this.gate.roleIn(caller, tenantId)) !== undefined;
    if (isOperator(caller)) return true;
    if (!fleetId || caller.kind !== 'account') return false;
    return this.registry.entities.existsBy(Fleet, { id: fleetId, ownerId: caller.id });
  }
}
