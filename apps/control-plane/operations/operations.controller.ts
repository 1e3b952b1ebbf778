import { Controller } from '@nestjs/common';
import { LessThan } from 'typeorm';
import { z } from 'zod';
import { Problem } from '#problem';
import { Fleet, Operation, OPERATION_STATUSES, Registry } from '#registry';
import { isOperator, type Caller } from '../api/caller.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { byId, serial } from '../api/fields.ts';
import { Gate } from '../api/gate.ts';
import { pageOf, pageQuery, readCursor, toPage, type Page } from '../api/paging.ts';
import { visibleTenantIds } from '../api/visibility.ts';
import { PURGE } from '../provisioning/kinds.ts';
import { operationView, viewOperation } from './operation-view.ts';
import { OperationWatch } from './operation-watch.ts';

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
  output: pageOf(operationView),
});

const getOperation = endpoint({
  method: 'GET',
  path: '/operations/:id',
  summary: 'Show an operation; with wait, once it has finished',
  access: 'caller',
  params: byId,
  output: operationView,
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
    const { entities } = this.registry;
    const { tenant: slug, kind, status, limit, count } = call.query;
    const named = slug === undefined ? undefined : await this.gate.findTenant(call.caller, slug);
    const where = {
      tenantId: named?.tenant.id ?? visibleTenantIds(call.caller),
      ...(kind !== undefined && { kind }),
      ...(status && { status }),
    };
    const before = readCursor(call, serial);
    const rows = await entities.find(Operation, {
      where: { ...where, ...(before && { position: LessThan(before) }) },
      order: { position: 'DESC' },
      take: limit + 1,
    });
    const total = count ? await entities.countBy(Operation, where) : undefined;
    const page = toPage(call, rows, ({ position }) => position, total);
    return { ...page, items: page.items.map(viewOperation) };
  }

  @Endpoint(getOperation)
  async get({ caller, params: { id }, wait, signal }: Call<typeof getOperation>): Promise<unknown> {
    const operation = await this.registry.entities.findOneBy(Operation, { id });
    if (!operation || !(await this.maySee(caller, operation))) {
      throw new Problem('not_found', `There is no operation ${id}.`);
    }
    return viewOperation(wait ? await this.watch.untilFinished(operation.id, signal) : operation);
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
