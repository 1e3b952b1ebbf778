import { setTimeout as delay } from 'node:timers/promises';
import { loadTenant, readSequences, readTenant, type CopySite } from '#archive';
import { inSettledTurn } from '#migrate';
import { Problem } from '#problem';
import { qualify, quoteName, quoteText, type Queryable } from '#sql';
import { SYSTEM_FORMAT } from '#system-tables';
import { compare, copyChanges, inRound, openRoute, type Route, type Tally } from './catch-up.ts';
import { countChanges, limitSilence, longWrite, pauseWrites, resumeWrites, seal, trackChanges } from './fence.ts';
import { MOVE_PACE } from './limits.ts';
import { readForeignKeys, readMovedTables, relationOf, type ForeignKey } from './moved-tables.ts';
import { claimSite, closeCopy } from './spare-copy.ts';

export interface MoveReport {
  /** How long writes were held up. */
  readonly pauseMs: number;
  /** The tables that have rows, as both sides had them shortly before the pause. */
  readonly tables: readonly Tally[];
  /** Rows that were written during the move, and so were copied and compared again. */
  readonly recopiedRows: number;
}

export interface MoveSteps {
  /** Makes the target's namespace with Terrace's own tables. */
  readonly namespaceSql: readonly string[];
  /** Runs when the target has been verified. If it throws, no write has been paused. */
  readonly beforePause: () => Promise<void>;
  /** Makes the target the tenant's home. Until it commits, the move can be undone. */
  readonly switchOver: (report: MoveReport) => Promise<void>;
}

/**
 * Copies a tenant while it is written to, and then the rows that changed meanwhile, until few are left. Only the last
 * round pauses writes, so the pause does not grow with the tenant. If this rejects before `switchOver` has committed, the
 * source needs `unseal` and `release`; once it has, the target's foreign keys need validating and the source needs `dropCopy`.
 */
export function moveTenant(source: CopySite, target: CopySite, steps: MoveSteps): Promise<MoveReport> {
  return inSettledTurn(source, async ({ format }) => {
    if (format !== SYSTEM_FORMAT) {
      throw new Problem(
        'invalid_state',
        "The tenant's own tables are of an older format. Upgrade it, and then move it.",
      );
    }
    await claimSite(target);
    const tables = await readMovedTables(source.database, source.namespace, source.tenantId);
    await trackChanges(source, tables, target.namespace);
    await copyBulk(source, target, steps);
    const links = await unlink(target);
    const route = await openRoute(source, target, tables);

    await source.progress?.({ message: 'Comparing counts and checksums' });
    const verified = await verify(route);
    await steps.beforePause();
    const { pausedAt, rows } = await converge(route, links);
    const report = (): MoveReport => {
      const pauseMs = Math.ceil(performance.now() - pausedAt);
      return { pauseMs, tables: verified.tables, recopiedRows: verified.rows + rows };
    };
    await target.database.transaction(async (transaction) => {
      // Writes to the new home wait for this lock, so nobody can read the old one after it has fallen behind.
      await transaction.query({ text: lockSql(route, 'EXCLUSIVE') });
      await seal(source);
      await steps.switchOver(report());
      await closeCopy(source);
    });
    return report();
  });
}

function copyBulk(source: CopySite, target: CopySite, { namespaceSql }: MoveSteps): Promise<void> {
  return readTenant(source, {}, async (copy) => {
    const { strays } = copy.manifest;
    if (strays.length > 0) {
      const detail = `A move would lose what no deploy made: ${strays.slice(0, 5).join(', ')}. Drop that first.`;
      throw new Problem('invalid_state', detail);
    }
    await loadTenant(target, copy, { trusted: true, namespaceSql });
  });
}

/** A row is copied again by deleting it, which a foreign key would refuse or pass on. */
async function unlink({ database, namespace }: CopySite): Promise<ForeignKey[]> {
  const links = await readForeignKeys(database, namespace);
  await database.query({ text: links.map((link) => alterSql(namespace, link, 'DROP')).join(';\n') });
  return links;
}

function alterSql(namespace: string, { table, name }: ForeignKey, verb: 'ADD' | 'DROP'): string {
  return `ALTER TABLE ${qualify(namespace, table)} ${verb} CONSTRAINT ${quoteName(name)}`;
}

function lockSql({ tables, target }: Route, mode: string): string {
  const own = tables.filter(({ shared }) => !shared).map((table) => relationOf(table, target.namespace));
  return `LOCK TABLE ${own.join(', ')} IN ${mode} MODE`;
}

/** A round that ends by comparing every row, which would show a change that the triggers had missed. */
function verify(route: Route): Promise<{ tables: Tally[]; rows: number }> {
  return route.target.database.transaction((to) =>
    inRound(route, to, async (round) => {
      const rows = await copyChanges(round);
      const tables: Tally[] = [];
      for (const table of route.tables) {
        route.source.signal?.throwIfAborted();
        tables.push(await compare(round, table));
      }
      return { tables: tables.filter((tally) => tally.rows > 0), rows };
    }),
  );
}

/** Resolves with writes paused, and with the target whole and the same as the source. */
async function converge(route: Route, links: readonly ForeignKey[]): Promise<{ pausedAt: number; rows: number }> {
  const { source, target } = route;
  let rows = 0;
  for (let rounds = 1, refusals = 0; ; rounds++) {
    source.signal?.throwIfAborted();
    await source.progress?.({ message: 'Catching up with the writes' });
    rows += await target.database.transaction((to) => inRound(route, to, copyChanges));
    const isClose = async (): Promise<boolean> =>
      rounds >= MOVE_PACE.rounds || (await countChanges(source)) <= MOVE_PACE.pauseChanges;
    if (!(await isClose())) continue;

    const pausedAt = await target.database.transaction(async (to) => {
      // Autovacuum takes a second to give way, which must not be part of the pause.
      await to.query({ text: `SET LOCAL synchronous_commit = on; ${lockSql(route, 'SHARE UPDATE EXCLUSIVE')}` });
      const began = performance.now();
      if (!(await pauseWrites(source))) return undefined;
      // A large write may have ended just now.
      if (!(await isClose())) return resumeWrites(source).then(() => undefined);
      rows += await inRound(route, to, async (round) => {
        await limitSilence(round.from);
        return copyChanges(round);
      });
      await complete(route, to, links);
      return began;
    });
    if (pausedAt !== undefined) return { pausedAt, rows };
    if (++refusals >= MOVE_PACE.drainAttempts) throw longWrite();
    await source.progress?.({ message: 'Waiting for a long write to end' });
    await delay(MOVE_PACE.drainMs * 2, undefined, { signal: source.signal });
  }
}

async function complete({ source, target }: Route, to: Queryable, links: readonly ForeignKey[]): Promise<void> {
  const { namespace } = target;
  const sequences = (await readSequences(source.database, source.namespace)).flatMap(({ name, lastValue }) =>
    lastValue === null ? [] : `SELECT setval(${quoteText(qualify(namespace, name))}, ${lastValue})`,
  );
  const relinks = links.map((link) => `${alterSql(namespace, link, 'ADD')} ${link.definition} NOT VALID`);
  await to.query({ text: [...sequences, ...relinks].join(';\n') });
}
