import { setTimeout as delay } from 'node:timers/promises';
import { checkAll } from './checks/index.ts';
import { awaitRest, RECOVERY_MS } from './checks/rest.ts';
import { Dice } from './dice.ts';
import { unleash } from './faults.ts';
import type { Finding } from './findings.ts';
import { PLANTS, type PlantName } from './plants.ts';
import { figuresOf, type Outcome, type Planted } from './report.ts';
import type { Site } from './site/site.ts';
import type { Timeline } from './timeline.ts';
import { Changes } from './work/changes.ts';
import { Crowd } from './work/crowd.ts';
import { browse, knock } from './work/strangers.ts';
import { openTenants } from './work/tenants.ts';
import { Traffic } from './work/traffic.ts';
import { Writer } from './work/writer.ts';
import type { World } from './world.ts';

export interface Plan {
  readonly seed: number;
  /** Of faults. */
  readonly seconds: number;
  readonly tenants: number;
  readonly plant: readonly PlantName[];
}

/** The most actions a second of all writers together, which leaves two cores time to start processes. */
const WRITES_PER_SECOND = 150;
/** What each tenant starts with, so that there is something to update, and to damage. */
const FIRST_RECORDS = 6;

export async function run(site: Site, plan: Plan, timeline: Timeline, signal: AbortSignal): Promise<Outcome> {
  const { seed, seconds } = plan;
  const tenants = await openTenants(site, plan.tenants);
  const traffic = new Traffic(signal);
  const changes = new Changes(site, tenants, traffic, timeline);
  const world = { site, tenants, traffic, changes };
  await stock(world, seed);
  const crowd = new Crowd(seed, traffic, signal);
  signal.addEventListener('abort', () => crowd.stop());

  timeline.note('phase', 'A rolling restart');
  const before = traffic.requests;
  traffic.mustBeFlawless = true;
  addClients(world, crowd, seed);
  await restartRolling(site);
  traffic.mustBeFlawless = false;
  const rollingRequests = traffic.requests - before;

  timeline.note('phase', 'Faults');
  crowd.add('the deployer', 500, (dice) => changes.deploy(dice));
  crowd.add('the fleet', 1000, (dice) => changes.rollOut(dice));
  crowd.add('the mover', 1000, (dice) => changes.move(dice));
  crowd.add('the provisioner', 5000, (dice) => changes.provision(dice));
  const ms = seconds * 1000;
  // The clients stop on time, with processes still down, so that later writes do not make up for what those left undone.
  await Promise.all([
    unleash(site, { dice: new Dice(seed, 'faults'), ms, timeline, signal }),
    delay(ms, undefined, { signal }).then(() => crowd.stop()),
  ]);

  timeline.note('phase', 'Recovery');
  const healedAt = timeline.seconds;
  for (const wait of await awaitRest(world, crowd, signal)) {
    traffic.report('recovery', `After ${RECOVERY_MS / 1000} s, ${wait}`);
  }
  const recoverySeconds = timeline.seconds - healedAt;

  timeline.note('phase', 'Checks');
  const findings = await checkAll(world);
  const figures = await figuresOf(world, { rollingRequests, recoverySeconds });
  if (plan.plant.length > 0) timeline.note('phase', 'Planted faults');
  const planted = await plant(world, plan.plant, findings);
  return { seed, seconds, timeline: timeline.moments, figures, findings, planted };
}

async function stock({ tenants, traffic }: World, seed: number): Promise<void> {
  await Promise.all(
    tenants.map(async (tenant) => {
      const name = `${tenant.slug}-first`;
      const writer = new Writer(name, tenant, tenant.service, traffic, new Dice(seed, name));
      for (let count = 1; count <= FIRST_RECORDS; count++) await writer.create(`${name}-${count}`);
      await writer.breakBatch(`${name}-0`);
    }),
  );
}

function addClients({ site, tenants, traffic }: World, crowd: Crowd, seed: number): void {
  const pauseMs = Math.ceil((tenants.length * 2 * 1000) / WRITES_PER_SECOND);
  for (const tenant of tenants) {
    for (const kind of ['service', 'user'] as const) {
      const name = `${tenant.slug}-${kind}`;
      const writer = new Writer(name, tenant, tenant[kind], traffic, new Dice(seed, `${name} writes`));
      crowd.add(name, pauseMs, () => writer.act());
    }
  }
  crowd.add('the reader', 50, (dice) => browse(traffic, dice.oneOf(tenants)));
  crowd.add('the stranger', 200, (dice) => {
    const from = dice.oneOf(tenants);
    return knock(traffic, from, dice.oneOf(tenants.filter((other) => other !== from)).service);
  });
  crowd.add('the administrator', 200, (dice) => {
    const path = `/tenants/${dice.oneOf(tenants).slug}${dice.oneOf(['', '/users', '/webhooks', '/deployments'])}`;
    return traffic.send(site.terrace.operator, { method: 'GET', path });
  });
}

/** The runtimes go one at a time, and the other parts beside them. */
async function restartRolling({ control, worker, runtimes }: Site): Promise<void> {
  const inTurn = async (): Promise<void> => {
    for (const runtime of runtimes) await runtime.replace();
  };
  await Promise.all([inTurn(), control.replace(), worker.replace()]);
}

/** Damages what has just been checked, and checks it again. */
async function plant(world: World, names: readonly PlantName[], known: readonly Finding[]): Promise<Planted[]> {
  const [, victim, neighbour] = world.tenants;
  if (names.length === 0 || !victim || !neighbour) return [];
  const clues = new Map<PlantName, string>();
  for (const name of names) clues.set(name, await PLANTS[name].sow(world, victim, neighbour));
  const old = new Set(known.map(({ text }) => text));
  const findings = (await checkAll(world)).filter(({ text }) => !old.has(text));
  return [...clues].map(([name, clue]) => ({
    name,
    finding: findings.find(({ check, text }) => check === PLANTS[name].check && text.includes(clue)) ?? null,
  }));
}
