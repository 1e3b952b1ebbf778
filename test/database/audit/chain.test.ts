import fc from 'fast-check';
import { newAnchor, sealLog, trimLog, verifyLog, type Chain } from '#audit';
import { qualify } from '#sql';
import { AUDIT_TABLE, SEAL_TABLE } from '#system-tables';
import { scratchStore } from '../../support/index.ts';

const COLUMNS = '(at, model, record_id, action, actor_type, after)';

/** A log with one seal for each of `batches`, whose entries are dated in the years 2001, 2002 and so on. */
async function sealedLog(...batches: number[]) {
  const store = await scratchStore();
  const named = (text: string) =>
    text
      .replaceAll('LOG', qualify(store.namespace, AUDIT_TABLE))
      .replaceAll('SEALS', qualify(store.namespace, SEAL_TABLE));
  const sql = (text: string) => store.database.query({ text: named(text) });
  const insert = (count: number, year = 2020) =>
    named(`INSERT INTO LOG ${COLUMNS}
           SELECT '${year}-06-01Z', 'Post', n, 'create', 'service', '{"n": 1}' FROM generate_series(1, ${count}) n`);
  let anchor = newAnchor();
  const chain = (): Chain => ({ store, anchor, save: async (moved) => void (anchor = moved) });
  for (const [index, count] of batches.entries()) {
    await sql(insert(count, 2001 + index));
    await sealLog(chain());
  }
  return { store, sql, insert, chain, verify: () => verifyLog(chain()) };
}

test('an untouched log verifies, empty or across many seals', async () => {
  expect(await (await sealedLog()).verify()).toEqual({ ok: true, checked: 0, unsealed: 0, fault: null });
  const log = await sealedLog(2500, ...Array.from({ length: 60 }, () => 1));
  await log.sql(log.insert(3));
  expect(await log.verify()).toEqual({ ok: true, checked: 2563, unsealed: 0, fault: null });
});

test.each([
  [`UPDATE LOG SET at = at + interval '1 microsecond' WHERE id = 5`, '5', 'altered'],
  [`UPDATE LOG SET at = 'infinity' WHERE id = 5`, '5', 'altered'],
  ...['model', 'record_id', 'action', 'actor_type', 'actor_id', 'request_id', 'address'].map((column) => [
    `UPDATE LOG SET ${column} = '' WHERE id IN (5, 8)`,
    '5',
    'altered',
  ]),
  [`UPDATE LOG SET after = '{"n": 2}' WHERE id = 1`, '1', 'altered'],
  ['UPDATE LOG SET before = after, after = NULL WHERE id = 2', '2', 'altered'],
  ['DELETE FROM LOG WHERE id = 1', '1', 'removed'],
  ['DELETE FROM LOG WHERE id = 9', '9', 'removed'],
  ['DELETE FROM LOG WHERE id > 6; DELETE FROM SEALS WHERE last_id > 6', '7', 'removed'],
  ['TRUNCATE LOG, SEALS', '1', 'removed'],
  ['DELETE FROM LOG WHERE id <= 3; DELETE FROM SEALS WHERE last_id = 3', '1', 'removed'],
  ['DELETE FROM LOG WHERE id BETWEEN 4 AND 6; DELETE FROM SEALS WHERE last_id = 6', '4', 'removed'],
  ['DELETE FROM LOG WHERE id = 4; UPDATE SEALS SET entries = substr(entries, 41) WHERE last_id = 6', '4', 'removed'],
  ['DELETE FROM SEALS WHERE last_id = 6', '4', 'seal_broken'],
  ['UPDATE SEALS SET newest_ms = 0 WHERE last_id = 9', '7', 'seal_broken'],
  [`INSERT INTO LOG OVERRIDING SYSTEM VALUE VALUES (0, now(), 'Post', '1', 'create', 'user')`, '0', 'inserted'],
])('%s is found at entry %s', async (tampering, entryId, reason) => {
  const log = await sealedLog(3, 3, 3);
  await log.sql(tampering);
  expect(await log.verify()).toMatchObject({ ok: false, fault: { entryId, reason } });
});

test('sealing more does not mend a removed tail', async () => {
  const log = await sealedLog(3, 3);
  await log.sql(`DELETE FROM LOG WHERE id > 3; DELETE FROM SEALS WHERE last_id > 3; ${log.insert(2)}`);
  await sealLog(log.chain());
  expect(await log.verify()).toMatchObject({ ok: false, checked: 3, fault: { entryId: '4', reason: 'removed' } });
});

test('an entry that commits after a later one is sealed, not skipped', async () => {
  const log = await sealedLog(1);
  await log.store.database.transaction(async (slow) => {
    await log.sql(log.insert(1));
    await slow.query({ text: log.insert(1) });
    await log.sql(log.insert(1));
    expect(await log.verify()).toMatchObject({ ok: true, checked: 2, unsealed: 1 });
  });
  expect(await log.verify()).toMatchObject({ ok: true, checked: 4, unsealed: 0 });
});

test('a rolled-back id is a gap that nothing can be slipped into', async () => {
  const log = await sealedLog(1);
  await log.sql(`BEGIN; ${log.insert(1)}; ROLLBACK; ${log.insert(1)}`);
  expect(await log.verify()).toMatchObject({ ok: true, checked: 2, unsealed: 0 });
  await log.sql(`INSERT INTO LOG OVERRIDING SYSTEM VALUE VALUES (2, now(), 'Post', '1', 'create', 'user')`);
  expect(await log.verify()).toMatchObject({ ok: false, fault: { entryId: '2', reason: 'inserted' } });
});

test('retention trims whole expired batches, and what is left is still guarded', async () => {
  const log = await sealedLog(3, 3, 3);
  await log.sql(`UPDATE LOG SET at = '1999-01-01Z' WHERE id > 7`);
  await trimLog(log.chain(), new Date('2003-01-01'));
  expect(await log.sql('SELECT min(id), count(*) FROM LOG')).toEqual([{ min: '7', count: '3' }]);
  expect(await log.verify()).toMatchObject({ ok: false, checked: 1, fault: { entryId: '8', reason: 'altered' } });
  await log.sql('DELETE FROM LOG WHERE id = 7');
  expect(await log.verify()).toMatchObject({ ok: false, fault: { entryId: '7', reason: 'removed' } });
});

test('no order of writes, seals, trims and crashes makes an honest log look tampered with', async () => {
  const step = fc.record({
    act: fc.constantFrom('write', 'write', 'roll back', 'seal', 'seal', 'trim'),
    crash: fc.constantFrom('never', 'before saving', 'after saving'),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 6, maxLength: 16 }), async (steps) => {
      const log = await sealedLog();
      for (const { act, crash } of steps) {
        const chain = log.chain();
        const save: Chain['save'] = async (anchor) => {
          if (crash !== 'before saving') await chain.save(anchor);
          if (crash !== 'never') throw new RangeError('crash');
        };
        try {
          if (act === 'write') await log.sql(log.insert(2));
          else if (act === 'roll back') await log.sql(`BEGIN; ${log.insert(1)}; ROLLBACK`);
          else if (act === 'seal') await sealLog({ ...chain, save });
          else await trimLog({ ...chain, save }, new Date());
        } catch (error) {
          if (!(error instanceof RangeError)) throw error;
        }
      }
      const { ok, checked } = await log.verify();
      expect([ok, await log.sql('SELECT count(*)::int FROM LOG')]).toEqual([true, [{ count: checked }]]);
    }),
    { seed: 4, numRuns: 25 },
  );
});
