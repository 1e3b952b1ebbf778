import { announceChange, awaitRuntimes } from '#directory';
import type { Queryable } from '#sql';
import { eventually, succeeded } from '../test/support/index.ts';
import type { CheckName } from './findings.ts';
import { effectsOf, keyOf, lastEffects, type Effect } from './work/ledger.ts';
import { inTenant, type Tenant } from './work/tenants.ts';
import type { World } from './world.ts';

/** Real damage, done behind the checker's back. It gives words that the finding of `check` must contain. */
interface Plant {
  readonly check: CheckName;
  readonly sow: (world: World, victim: Tenant, neighbour: Tenant) => Promise<string>;
}

/** Each plant has a record to itself, so that none is caught for another's damage. */
function record({ writes }: Tenant, index: number): Effect {
  const effect = [...lastEffects(writes).values()].filter(({ action }) => action !== 'delete')[index];
  if (!effect) throw new Error('The run left too few records to plant a fault in');
  return effect;
}

function onRecord(check: CheckName, index: number, sql: (effect: Effect) => string): Plant {
  return {
    check,
    async sow({ site }, victim) {
      const effect = record(victim, index);
      await inTenant(site, victim, sql(effect));
      return `${check === 'audit' ? effect.mark : effect.tag} `;
    },
  };
}

function insertion({ tag, mark, amount }: Effect): string {
  return `INSERT INTO "Entry" (tag, mark, home, amount) VALUES ('${tag}', '${mark}', '${tag.split('-')[0]}', ${amount})`;
}

export const PLANTS = {
  'lost-write': onRecord('writes', 0, ({ tag }) => `DELETE FROM "Entry" WHERE tag = '${tag}'`),
  'repeated-create': onRecord('writes', 1, insertion),
  'repeated-update': onRecord('writes', 2, ({ tag }) => `UPDATE "Entry" SET amount = amount + 1 WHERE tag = '${tag}'`),
  'lost-audit-entry': onRecord('audit', 3, ({ mark }) => `DELETE FROM _terrace_audit WHERE after->>'mark' = '${mark}'`),
  'refused-write': {
    check: 'refusals',
    async sow({ site }, victim) {
      const [effect] = effectsOf(victim.writes, 'refused');
      if (!effect) throw new Error('No write was refused');
      await inTenant(site, victim, insertion(effect));
      return effect.tag;
    },
  },
  'lost-event': {
    check: 'events',
    async sow(_, victim) {
      const [key, { events }] = [keyOf(record(victim, 4)), victim.receiver];
      for (const [id, each] of events) if (each === key) events.delete(id);
      return `${key} has 0`;
    },
  },
  'repeated-event': {
    check: 'events',
    async sow(_, victim) {
      const key = keyOf(record(victim, 5));
      victim.receiver.events.set('another id', key);
      return `${key} has 2`;
    },
  },
  'crossed-row': {
    check: 'isolation',
    async sow({ site }, victim, neighbour) {
      const effect = record(neighbour, 0);
      await inTenant(site, victim, insertion(effect));
      return `${victim.slug} has ${effect.tag}`;
    },
  },
  'crossed-token': {
    check: 'isolation',
    async sow({ site }, victim, neighbour) {
      await site.inRegistry(
        `ALTER TABLE terrace.service_keys DROP CONSTRAINT service_keys_hash_key;
         INSERT INTO terrace.service_keys (id, tenant_id, name, hash, prefix)
         SELECT gen_random_uuid(), '${victim.id}', name, hash, prefix FROM terrace.service_keys
          WHERE tenant_id = '${neighbour.id}'`,
      );
      const registry: Queryable = { query: ({ text, values }) => site.inRegistry(text, values) };
      await awaitRuntimes(registry, await announceChange(registry, victim.id));
      return `A key of ${neighbour.slug} got 200`;
    },
  },
  'server-error': {
    check: 'answers',
    async sow({ site, traffic }, victim) {
      const raise = `CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''planted''; END'`;
      await inTenant(site, victim, `${raise}; CREATE TRIGGER fail BEFORE INSERT ON "Entry" EXECUTE FUNCTION fail()`);
      const body = { tag: '', mark: '', home: '' };
      await traffic.send(victim.service, { method: 'POST', path: '/api/entry', body, id: 'planted' });
      await inTenant(site, victim, 'DROP FUNCTION fail CASCADE');
      return '(request planted) got 500';
    },
  },
  'failed-request': {
    check: 'rolling',
    async sow({ traffic }, { admin, user }) {
      await succeeded(admin.patch('/settings', { maintenance: { enabled: true } }));
      traffic.mustBeFlawless = true;
      await traffic.send(user, { method: 'GET', path: '/api/entry', id: 'planted' });
      traffic.mustBeFlawless = false;
      await succeeded(admin.patch('/settings', { maintenance: { enabled: false } }));
      return '(request planted) got 503';
    },
  },
  'broken-chain': {
    check: 'chains',
    async sow({ site }, _, neighbour) {
      const text = `UPDATE _terrace_audit SET address = '192.0.2.1' WHERE id = (SELECT min(id) FROM _terrace_audit)`;
      await inTenant(site, neighbour, text);
      return `${neighbour.slug}: Entry`;
    },
  },
  'stuck-operation': {
    check: 'operations',
    async sow({ site }) {
      await site.inRegistry(`INSERT INTO terrace.operations (id, kind, exclusive, actor, available_at)
                             VALUES (gen_random_uuid(), 'planted', false, '{"type": "operator", "id": null}', 'infinity')`);
      return 'The planted';
    },
  },
  'stray-copy': {
    check: 'operations',
    async sow({ site }, victim) {
      await inTenant(site, victim, 'CREATE SCHEMA t_planted');
      return 't_planted is left over';
    },
  },
  drift: {
    check: 'drift',
    async sow({ site }, victim) {
      await inTenant(site, victim, 'ALTER TABLE "Entry" ADD COLUMN planted integer');
      return 'planted';
    },
  },
  crash: {
    check: 'recovery',
    async sow({ site: { worker } }) {
      const { url } = worker;
      await worker.lives.at(-1)?.kill();
      await eventually(() => worker.url !== url);
      return 'the worker ended by itself';
    },
  },
} satisfies Record<string, Plant>;

export type PlantName = keyof typeof PLANTS;
