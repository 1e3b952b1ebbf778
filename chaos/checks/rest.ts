import { setTimeout as delay } from 'node:timers/promises';
import { Client } from '../../test/support/index.ts';
import type { Service } from '../site/service.ts';
import type { Crowd } from '../work/crowd.ts';
import { effectsOf, keyOf } from '../work/ledger.ts';
import type { World } from '../world.ts';

/** The longest that any lease, retry or sweep should take to come round, twice over. */
export const RECOVERY_MS = 120_000;
const POLL_MS = 250;

/** Waits, and does nothing to help, until all that was begun has ended. Gives what is still outstanding after that. */
export async function awaitRest(world: World, crowd: Crowd, signal: AbortSignal): Promise<string[]> {
  const { site, tenants } = world;
  const measure = async ({ url }: Service, series: string): Promise<number> => {
    const { text } = await new Client(url, site.terrace.operatorToken).get('/metrics');
    const lines = text.split('\n').filter((line) => line.startsWith(series));
    return lines.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
  };
  // Schedules live in Redis, and have to come back by themselves once it has lost them.
  const fired = (): Promise<number> => measure(site.worker, 'terrace_tasks_total{task="find-dead-runtimes"');
  const firedBefore = await fired();

  const outstanding = async (): Promise<string[]> => {
    const waits = [...crowd.names].map((name) => `${name} is still waiting for an answer`);
    if (waits.length > 0) return waits;
    const work = await site.inRegistry<{ what: string }>(`
      SELECT 'a ' || kind || ' has not ended' AS what FROM terrace.operations WHERE finished_at IS NULL
      UNION ALL SELECT 'a move has left a copy that is ' || stage FROM terrace.move_copies
      UNION ALL SELECT slug || ' has events to relay' FROM terrace.relay_marks JOIN terrace.tenants ON id = tenant_id`);
    waits.push(...work.map(({ what }) => what));
    for (const { slug, writes, receiver } of tenants) {
      const arrived = new Set(receiver.events.values());
      const missing = effectsOf(writes, 'acknowledged').filter((effect) => !arrived.has(keyOf(effect)));
      if (missing.length > 0) waits.push(`${missing.length} events of ${slug} have not come`);
    }
    if (waits.length > 0) return waits;
    if ((await fired()) === firedBefore) waits.push("the worker's schedules do not fire");
    for (const runtime of site.runtimes) {
      if ((await measure(runtime, 'terrace_rate_limits_shared')) !== 1) waits.push(`${runtime.name} is without Redis`);
    }
    return waits;
  };

  const deadline = performance.now() + RECOVERY_MS;
  for (;;) {
    const waits = await outstanding().catch((error: unknown) => [String(error)]);
    if (waits.length === 0 || performance.now() > deadline) return waits;
    await delay(POLL_MS, undefined, { signal });
  }
}
