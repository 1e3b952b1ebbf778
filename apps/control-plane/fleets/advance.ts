import { deploy, RISKS, rollback, type MigrationOptions, type Outcome, type Target } from '#migrate';
import type { Actor, Tenant } from '#registry';
import { qualify } from '#sql';
import { DEPLOYMENTS_TABLE } from '#system-tables';
import type { FleetVersion, History } from './history.ts';
import { reverseRenames } from './reverse-renames.ts';

/** One member's way to one of its fleet's versions. */
export interface Journey {
  readonly target: Target;
  readonly member: Tenant;
  readonly history: History;
  readonly to: FleetVersion;
  readonly actor: Actor;
}

/**
 * Takes the member through each version that it lacks. `passed` must make each but the last durable: a version that
 * changes nothing leaves no record in the tenant, and to repeat it after a later one would undo that one.
 */
export async function advance(journey: Journey, passed: (version: number) => Promise<unknown>): Promise<void> {
  let from = journey.member.fleetVersion ?? 0;
  for (const stop of await journey.history.route(from, journey.to.version)) {
    const { version } = await reach(journey, from, stop, false);
    // A deployment that an earlier attempt made is not published again by itself.
    await journey.target.publish(version);
    if (stop.version !== journey.to.version) await passed(stop.version);
    from = stop.version;
  }
}

/** Plans the member's next version only: the rows that later ones would meet do not exist yet. */
export async function rehearse(journey: Journey): Promise<{ outcome: Outcome; version: number }> {
  const from = journey.member.fleetVersion ?? 0;
  const [stop = journey.to] = await journey.history.route(from, journey.to.version);
  return { outcome: await reach(journey, from, stop, true), version: stop.version };
}

/** The same for every attempt, and new when a tenant leaves and joins again. */
function deploymentId({ id }: FleetVersion, joinedAt: Date | null): string {
  return `${id}.${joinedAt?.getTime().toString(36)}`;
}

async function reach(journey: Journey, from: number, stop: FleetVersion, dryRun: boolean): Promise<Outcome> {
  const { target, member, history, to, actor } = journey;
  const allow = RISKS.filter((risk) => stop.allow.includes(risk) || to.allow.includes(risk));
  const options = { id: deploymentId(stop, member.fleetJoinedAt), allow, actor, dryRun };
  if (stop.kind === 'rollback') return revert(journey, from, stop, options);
  return deploy(target, await history.schemaAt(stop.version), options);
}

async function revert(
  journey: Journey,
  from: number,
  stop: FleetVersion,
  options: MigrationOptions & { readonly id: string },
): Promise<Outcome> {
  const { target, history } = journey;
  // A member that joined later never had the version. It goes back one at a time, by deploys that undo the renames.
  const passed = history.line(from).filter(({ version }) => version > stop.baseVersion);
  const own = await ownVersion(journey, stop, options.id);
  if (own !== undefined) return rollback(target, own, options);
  let outcome: Outcome | undefined;
  for (const { version, baseVersion } of passed) {
    const [older, newer] = [await history.schemaAt(baseVersion), await history.schemaAt(version)];
    if (older.hash === newer.hash) continue;
    outcome = await deploy(target, reverseRenames(older, newer), { ...options, id: `${options.id}.${version}` });
    if (options.dryRun) break;
  }
  return outcome ?? deploy(target, await history.schemaAt(stop.version), options);
}

/** The tenant's own number for the version that a rollback brings back. */
async function ownVersion(
  { target, member, history }: Journey,
  { baseVersion, schemaHash }: FleetVersion,
  rollbackId: string,
): Promise<number | undefined> {
  const [base] = history.line(baseVersion);
  const [entry] = await target.database.query<{ version: number }>({
    text: `SELECT version FROM ${qualify(target.namespace, DEPLOYMENTS_TABLE)}
            WHERE schema_hash = $1 AND status IN ('contracting', 'succeeded') AND NOT starts_with(id, $2)
            ORDER BY id = $3 DESC, version DESC LIMIT 1`,
    values: [schemaHash, rollbackId, base ? deploymentId(base, member.fleetJoinedAt) : ''],
  });
  return entry?.version;
}
