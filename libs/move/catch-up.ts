import { COPY_SETTINGS, isTenant, listOf, tally, verbatim, type TypedColumn } from '#archive';
import { STREAMS_TABLE, type Bounds } from '#events';
import { copyOut, quoteText, type Queryable } from '#sql';
import { EVENTS_SCHEMA } from '#system-tables';
import { changeName, CHANGES, keySql } from './fence-sql.ts';
import { OUTBOX, readForeignKeys, relationOf, STREAMS } from './moved-tables.ts';
import type { ForeignKey, MovedTable, Site } from './moved-tables.ts';

/** The two ends of a move whose bulk has been loaded. The target's own tables have no foreign keys meanwhile. */
export interface Route {
  readonly source: Site;
  readonly target: Site;
  readonly tables: readonly MovedTable[];
  /** Among the shared tables, which keep theirs. */
  readonly cascades: readonly ForeignKey[];
}

/** A snapshot of the source, and the transaction that brings the target level with it. */
export interface Round extends Route {
  readonly from: Queryable;
  readonly to: Queryable;
}

export interface Tally {
  readonly table: string;
  readonly rows: number;
  readonly checksum: string;
}

const CHANGED = 'pg_temp.changed';

export async function openRoute(source: Site, target: Site, tables: readonly MovedTable[]): Promise<Route> {
  for (const { database } of [source, target]) {
    await database.query({
      text: `CREATE TEMPORARY TABLE ${CHANGED} (relation text, key text[]) ON COMMIT DELETE ROWS`,
    });
  }
  const cascades = (await readForeignKeys(target.database, EVENTS_SCHEMA)).filter(({ parent }) => parent !== STREAMS);
  return { source, target, tables, cascades };
}

/** `to` is a transaction on the target. If it fails after `work`, the changes are lost, and the move must start anew. */
export function inRound<Result>(route: Route, to: Queryable, work: (round: Round) => Promise<Result>): Promise<Result> {
  return route.source.database.transaction(async (from) => {
    await Promise.all([
      from.query({
        text: `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; ${COPY_SETTINGS}; SET LOCAL synchronous_commit = off`,
      }),
      to.query({ text: COPY_SETTINGS }),
    ]);
    return work({ ...route, from, to });
  });
}

/** Copies again the rows that have changed since the round before, compares them, and gives how many there were. */
export async function copyChanges(round: Round): Promise<number> {
  const { from, to, target, tables } = round;
  const changed = await takeChanges(round);
  const { was, now } = await copyStream(round);
  const picks = tables.flatMap((table): [MovedTable, string][] => {
    if (table.shared && table.name === OUTBOX) return [[table, `(position IS NULL OR position > ${was.head})`]];
    const isStream = table.shared && table.name === STREAMS;
    return changed.has(changeName(table)) && !isStream ? [[table, isChanged(table)]] : [];
  });
  if (changed.size > 0) {
    await to.query({ text: `COPY ${CHANGED} FROM STDIN`, copyFrom: copyOut(from, `COPY ${CHANGED} TO STDOUT`) });
  }

  // All go before any comes back, so that two rows can have traded a unique value.
  const deletions = picks.toReversed().map(([table, pick]) => {
    const swept = table.shared && table.name === OUTBOX ? `position <= ${now.swept}` : 'false';
    return `DELETE FROM ${relationOf(table, target.namespace)} WHERE ${table.owned} AND (${pick} OR ${swept})`;
  });
  await to.query({ text: [`ANALYZE ${CHANGED}`, ...deletions].join(';\n') });
  let rows = 0;
  for (const [table, pick] of picks) {
    const order = table.serial ? ` ORDER BY ${listOf([table.serial])}` : '';
    await to.query({
      text: `COPY ${relationOf(table, target.namespace)} (${listOf(namesOf(table.columns))}) FROM STDIN`,
      copyFrom: copyOut(from, `COPY (${selectSql(table, round.source, pick)}${order}) TO STDOUT`),
    });
    rows += (await compare(round, table, pick)).rows;
  }
  return rows;
}

/** Throws unless the rows that `pick` selects have the same count and checksum on both sides. */
export async function compare(round: Round, table: MovedTable, pick = 'true'): Promise<Tally> {
  const { from, to, source, target } = round;
  const tallyAt = (database: Queryable, site: Site): ReturnType<typeof tally> =>
    tally(database, `(${selectSql(table, site, pick)})`, namesOf(table.columns), table.sealed);
  const [expected, found] = await Promise.all([tallyAt(from, source), tallyAt(to, target)]);
  if (found.rows === expected.rows && found.checksum === expected.checksum)
    return { table: changeName(table), ...found };
  const told = ({ rows, checksum }: typeof found): string => `${rows} rows with the checksum ${checksum}`;
  throw new Error(`The copy of ${changeName(table)} has ${told(found)}, and should have ${told(expected)}`);
}

function selectSql(table: MovedTable, { namespace }: Site, pick: string): string {
  const values = table.columns.map((column) => verbatim(column));
  return `SELECT ${values.join(', ')} FROM ${relationOf(table, namespace)} WHERE ${table.owned} AND ${pick}`;
}

function namesOf(columns: readonly TypedColumn[]): string[] {
  return columns.map(({ name }) => name);
}

function isChanged(table: MovedTable): string {
  if (table.key.length === 0) return 'true';
  const values = table.key.map(({ type }, at) => `noted.key[${at + 1}]::${type}`);
  // The fence keeps a cast from meeting the keys of other tables.
  const noted = `(SELECT key FROM ${CHANGED} WHERE relation = ${quoteText(changeName(table))} OFFSET 0) noted`;
  return `(${listOf(namesOf(table.key))}) IN (SELECT ${values.join(', ')} FROM ${noted})`;
}

/** Takes the notes that the snapshot shows. Those of later writes stay for the next round. */
async function takeChanges({ from, source, tables, cascades }: Round): Promise<Set<string>> {
  // Deleting a row on the target takes those that refer to it along, so they count as changed.
  const dependents = tables.flatMap((child) =>
    cascades.flatMap((link) => {
      const parent = tables.find(({ name, shared }) => shared && name === link.parent);
      if (!parent || !child.shared || child.name !== link.table) return [];
      return `INSERT INTO ${CHANGED}
              SELECT ${quoteText(changeName(child))}, ${keySql(child, 'child')} FROM ${relationOf(child, '')} child
               WHERE EXISTS (SELECT FROM ${CHANGED} WHERE relation = ${quoteText(changeName(parent))})
                 AND (${listOf(link.columns)}) IN (SELECT ${listOf(link.parentColumns)} FROM ${relationOf(parent, '')}
                                                    WHERE ${parent.owned} AND ${isChanged(parent)})`;
    }),
  );
  const statements = [
    `WITH taken AS (DELETE FROM ${CHANGES} WHERE ${isTenant(source.tenantId)} RETURNING relation, key)
     INSERT INTO ${CHANGED} SELECT DISTINCT * FROM taken`,
    `ANALYZE ${CHANGED}`,
    ...dependents,
    `SELECT DISTINCT relation FROM ${CHANGED}`,
  ];
  const rows = await from.query<{ relation: string }>({ text: statements.join(';\n') });
  return new Set(rows.map(({ relation }) => relation));
}

async function copyStream({ from, to, source }: Round): Promise<{ was: Bounds; now: Bounds }> {
  const mine = isTenant(source.tenantId);
  const text = `SELECT head::float8, swept::float8 FROM ${STREAMS_TABLE} WHERE ${mine}`;
  const [[now], [was]] = await Promise.all([from.query<Bounds>({ text }), to.query<Bounds>({ text })]);
  if (!now || !was) throw new Error('The tenant has no stream of events');
  if (now.head !== was.head || now.swept !== was.swept) {
    // The target's database is swept too.
    const swept = `greatest(swept, ${now.swept})`;
    await to.query({ text: `UPDATE ${STREAMS_TABLE} SET head = ${now.head}, swept = ${swept} WHERE ${mine}` });
  }
  return { was, now };
}
