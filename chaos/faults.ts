import { setTimeout as delay } from 'node:timers/promises';
import type { Dice } from './dice.ts';
import type { Postgres } from './site/postgres.ts';
import type { Service } from './site/service.ts';
import type { Site } from './site/site.ts';
import type { Timeline } from './timeline.ts';

/** Every kind of fault strikes once in a round, which lasts about this long, or as long as a shorter run. */
const ROUND_MS = 30_000;

interface Fault {
  readonly text: string;
  /** Faults of one victim wait for each other. All others overlap as they fall. */
  readonly victim: object;
  /** Resolves once whatever was taken down has been started again. */
  readonly strike: () => Promise<void> | void;
}

/** One of each kind. `longestMs` bounds how long anything is kept down. */
function round(site: Site, dice: Dice, longestMs: number, signal: AbortSignal): Fault[] {
  const { control, worker, runtimes, clusters, redis, balancers } = site;
  const outage = (text: string, victim: Pick<Service, 'start'>, stop: () => Promise<void>): Fault => {
    const ms = dice.below(longestMs);
    const strike = async (): Promise<void> => {
      await stop();
      await delay(ms, undefined, { signal });
      await victim.start();
    };
    return { text: `${text}, and start it after ${ms} ms`, victim, strike };
  };
  const kill = (service: Service): Fault => outage(`SIGKILL ${service.name}`, service, () => service.kill());
  const restart = (cluster: Postgres, mode: 'fast' | 'immediate'): Fault =>
    outage(`stop PostgreSQL ${cluster.name} (${mode})`, cluster, () => cluster.stop(mode));
  const cut = ({ name, link }: Postgres, nth: number): Fault => ({
    text: `cut ${nth === 1 ? 'all' : `one in ${nth}`} of the connections to PostgreSQL ${name}`,
    victim: link,
    strike: () => link.cut(nth),
  });
  const deafen = ({ name, link }: Postgres, ms: number): Fault => ({
    text: `lose the answers of PostgreSQL ${name} for ${ms} ms, and then cut`,
    victim: link,
    strike: () => link.loseAnswers(ms),
  });
  const modes = dice.shuffled(['fast', 'immediate'] as const);

  return dice.shuffled([
    ...[dice.oneOf(runtimes), worker, control].map(kill),
    { text: 'replace the worker, with SIGTERM', victim: worker, strike: () => worker.replace() },
    ...clusters.map((cluster, index) => restart(cluster, modes[index] ?? 'fast')),
    { text: 'wipe Redis', victim: redis, strike: () => redis.wipe() },
    outage('SIGKILL Redis', redis, () => redis.kill()),
    { text: 'cut the connections to Redis', victim: redis.link, strike: () => redis.link.cut() },
    ...clusters.flatMap((cluster) => [cut(cluster, dice.between(1, 3)), deafen(cluster, dice.between(50, 400))]),
    {
      text: "cut the balancers' connections",
      victim: balancers,
      strike: () => balancers.forEach((each) => each.cut()),
    },
  ]);
}

/** The seed decides what strikes when. Resolves once all has struck, and all is up again. */
export async function unleash(
  site: Site,
  { dice, ms, timeline, signal }: { dice: Dice; ms: number; timeline: Timeline; signal: AbortSignal },
): Promise<void> {
  const rounds = Math.max(1, Math.round(ms / ROUND_MS));
  const faults = Array.from({ length: rounds }, () => round(site, dice, Math.min(ms / 10, 4000), signal)).flat();
  const slotMs = Math.floor(ms / faults.length);
  const latest = new Map<object, Promise<void>>();
  const struck = faults.map(({ text, victim, strike }, index) => {
    const due = delay(index * slotMs + dice.below(slotMs), undefined, { signal });
    const done = Promise.all([due, latest.get(victim)]).then(() => {
      signal.throwIfAborted();
      timeline.note('fault', text);
      return strike();
    });
    latest.set(victim, done);
    return done;
  });
  await Promise.all(struck);
}
