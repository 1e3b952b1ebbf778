import { succeeded, type Client } from '../../test/support/index.ts';
import type { CheckName, Finding } from '../findings.ts';
import { effectsOf, keyOf, lastEffects, type Effect } from '../work/ledger.ts';
import { BALLAST, type Row } from '../work/schema.ts';
import type { Tenant } from '../work/tenants.ts';

interface AuditEntry {
  readonly model: string;
  readonly action: Effect['action'];
  readonly before: Row | null;
  readonly after: Row | null;
}

/** Holds a tenant's rows, audit log and delivered events against what its clients were told. */
export async function checkRecords(tenant: Tenant): Promise<Finding[]> {
  const all = await allOf<Row>(tenant.service, '/api/entry');
  const rows = all.filter(({ tag }) => tag !== BALLAST.tag);
  const entries = await allOf<AuditEntry>(tenant.admin, '/audit');
  const audited = entries
    .filter(({ model }) => model === 'Entry')
    .map(({ action, before, after }) => keyOf({ action, mark: (after ?? before)?.mark ?? '' }));

  // Whether a write of unknown fate happened is for its row to say. Its entry and its event must agree.
  const marks = new Set(rows.map(({ mark }) => mark));
  const happened = [
    ...effectsOf(tenant.writes, 'acknowledged'),
    ...effectsOf(tenant.writes, 'unknown').filter(({ mark }) => marks.has(mark)),
  ];
  return [
    ...checkRows(tenant, rows),
    ...checkBallast(tenant, all),
    ...checkTraces(tenant, 'audit', 'audit entries', audited, happened),
    ...checkTraces(tenant, 'events', 'events', [...tenant.receiver.events.values()], happened),
  ];
}

function* checkRows(tenant: Tenant, rows: readonly Row[]): Generator<Finding> {
  const { slug, writes } = tenant;
  const expected = lastEffects(writes);
  const doubtful = new Set(effectsOf(writes, 'unknown').map(({ tag }) => tag));
  const counts = tally(rows.map(({ tag }) => tag));

  for (const [tag, count] of counts) if (count > 1) yield { check: 'writes', text: `${tag} is there ${count} times` };
  for (const { action, tag } of expected.values()) {
    if (action !== 'delete' && !counts.has(tag))
      yield { check: 'writes', text: `${tag} was acknowledged, and is gone` };
  }
  const blame = blamer(tenant);
  for (const { tag, mark, amount } of rows) {
    const last = expected.get(tag);
    if (last ? last.action !== 'delete' && last.mark === mark && last.amount === Number(amount) : doubtful.has(tag)) {
      continue;
    }
    const told = last ? `the last acknowledged was ${keyOf(last)}, at ${last.amount}` : 'none was acknowledged';
    yield { check: blame(mark, 'writes'), text: `${slug} has ${tag} as ${mark} left it, at ${amount}, and ${told}` };
  }
}

function* checkBallast({ slug, hasBallast, schema: { revision } }: Tenant, rows: readonly Row[]): Generator<Finding> {
  const isWhole = (row: Row): boolean =>
    row.tag === BALLAST.tag &&
    Number(row.amount) === BALLAST.amount &&
    (revision === 0 || row[`extra${revision}`] === row.id + revision);
  const [whole, wanted] = [rows.filter(isWhole).length, hasBallast ? BALLAST.rows : 0];
  if (whole === wanted) return;
  yield { check: 'drift', text: `${whole} of ${slug}'s ${wanted} old rows are converted and backfilled` };
}

function* checkTraces(
  tenant: Tenant,
  check: CheckName,
  noun: string,
  keys: readonly string[],
  happened: readonly Effect[],
): Generator<Finding> {
  const counts = tally(keys);
  for (const key of happened.map(keyOf)) {
    const count = counts.get(key) ?? 0;
    if (count !== 1) yield { check, text: `${key} has ${count} ${noun}` };
    counts.delete(key);
  }
  const blame = blamer(tenant);
  for (const key of counts.keys()) {
    const mark = key.slice(key.indexOf(' ') + 1);
    yield { check: blame(mark, check), text: `${key} did not happen in ${tenant.slug}, and is among its ${noun}` };
  }
}

/** Tells which promise is broken by a mark that should not be there. */
function blamer({ slug, writes }: Tenant): (mark: string, otherwise: CheckName) => CheckName {
  const refused = new Set(effectsOf(writes, 'refused').map(({ mark }) => mark));
  return (mark, otherwise) => {
    if (!mark.startsWith(`${slug}-`)) return 'isolation';
    return refused.has(mark) ? 'refusals' : otherwise;
  };
}

function tally(keys: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

export async function allOf<Item>(client: Client, path: string): Promise<Item[]> {
  const items: Item[] = [];
  for (let cursor: string | null = ''; cursor !== null;) {
    const query: string = `?limit=1000${cursor && `&cursor=${encodeURIComponent(cursor)}`}`;
    const page = await succeeded(client.get<{ items: Item[]; nextCursor: string | null }>(path + query));
    items.push(...page.items);
    cursor = page.nextCursor;
  }
  return items;
}
