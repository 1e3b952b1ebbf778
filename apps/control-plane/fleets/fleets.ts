import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Not, type FindOptionsWhere } from 'typeorm';
import { enforce, Problem } from '#problem';
import { Fleet, Registry, Rollout, Tenant, violates, type RegistrySession } from '#registry';
import { isOperator, type Caller } from '../api/caller.ts';
import { SchemaSources } from '../deployments/schema-sources.ts';
import { History } from './history.ts';
import { FLEETS } from './limits.ts';
import { latestRollout, lockFleet } from './rollout-rows.ts';

/** A fleet is for its owner and the operator alone, since a rollout reaches into every member. */
export function visibleFleets(caller: Caller): FindOptionsWhere<Fleet> {
  if (isOperator(caller)) return {};
  if (caller.kind === 'account') return { ownerId: caller.id };
  throw new Problem('forbidden', 'A service key is for one tenant, and cannot work with fleets.');
}

/** Locks the fleet, and gives it as it is now. */
export async function holdFleet(session: RegistrySession, { name, id }: Pick<Fleet, 'name' | 'id'>): Promise<Fleet> {
  await lockFleet(session, name);
  const fleet = await session.entities.findOneBy(Fleet, { name, id });
  if (!fleet) throw new Problem('not_found', `The fleet ${name} has been deleted.`);
  return fleet;
}

export function requireIdle(latest: Rollout | null): void {
  if (!latest?.operationId) return;
  const advice = latest.status === 'running' ? 'Let it finish, or pause it.' : 'It will stop shortly.';
  const detail = `The rollout ${latest.id} is under way. ${advice}`;
  throw new Problem('operation_in_progress', detail, { extensions: { rollout: latest.id } });
}

@Injectable()
export class Fleets {
  constructor(
    private readonly registry: Registry,
    private readonly sources: SchemaSources,
  ) {}

  async create(name: string, caller: Caller): Promise<Fleet> {
    const { entities } = this.registry;
    const own = visibleFleets(caller);
    if (!isOperator(caller)) enforce(FLEETS, (await entities.countBy(Fleet, own)) + 1, 'Delete one first.');
    try {
      await entities.insert(Fleet, { name, id: randomUUID(), ownerId: caller.kind === 'account' ? caller.id : null });
    } catch (error) {
      if (!violates(error, 'fleets_pkey')) throw error;
      const errors = [{ field: 'name', code: 'taken', message: 'is taken' }];
      throw new Problem('already_exists', `The fleet name "${name}" is taken.`, { errors });
    }
    return this.find(caller, name);
  }

  /** Another's fleet is answered exactly as one that does not exist. */
  async find(caller: Caller, name: string): Promise<Fleet> {
    const fleet = await this.registry.entities.findOneBy(Fleet, { name, ...visibleFleets(caller) });
    if (!fleet) throw new Problem('not_found', `There is no fleet "${name}" that you have access to.`);
    return fleet;
  }

  /** Members that are deleted and not yet purged are left on their own. */
  delete(fleet: Fleet): Promise<void> {
    return this.registry.transaction(async (session) => {
      const { name } = await holdFleet(session, fleet);
      requireIdle(await latestRollout(session, name));
      const member = await session.entities.findOneBy(Tenant, { fleet: name, status: Not('deleting') });
      if (member) {
        const detail = `The fleet ${name} has members, such as ${member.slug}. Take them out, or delete them, first.`;
        throw new Problem('still_referenced', detail);
      }
      await session.entities.update(Tenant, { fleet: name }, { fleetVersion: null, fleetJoinedAt: null });
      await session.entities.delete(Fleet, { name });
    });
  }

  async history(fleet: string): Promise<History> {
    const versions = await this.registry.entities.find(Rollout, { where: { fleet }, order: { version: 'ASC' } });
    return new History(versions, (hash) => this.sources.schema(hash));
  }
}
