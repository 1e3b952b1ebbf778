import { quoteText } from '#sql';
import { visible } from '../../policy/row-policy.ts';
import { tagStateSql } from '../../read/etag.ts';
import { recordSql } from '../../read/record.ts';
import type { Selection } from '../../request/selection.ts';
import type { SqlBuilder } from '../../sql/builder.ts';
import { not, TRUE } from '../../sql/logic.ts';
import type { Row } from '../../sql/row.ts';
import type { WriteSql } from '../unit.ts';
import { insertEntries } from './audit.ts';
import { ORDINAL } from './columns.ts';
import { insertEvents } from './emit.ts';
import type { Guard } from './guards.ts';
import { recordIdSql } from './record-id.ts';

/** A row of a write's result. One with a fault has nothing else but its ordinal. */
export interface FrameRow {
  readonly ordinal: number;
  readonly fault: string | null;
  readonly image: (string | null)[] | null;
  /** These three are null when no record was asked for, or the caller may not read it. */
  readonly record: string | null;
  readonly state: string | null;
  readonly id: string | null;
}

export interface Result {
  readonly row: Row;
  readonly from: string;
  readonly where?: string;
  readonly image?: string;
  readonly selection?: Selection;
  /** Sees the tables as the write leaves them. */
  readonly view?: SqlBuilder;
}

/**
 * Every write statement has one form: work out the rows, judge all of them, and only if none is at fault write them and
 * their audit entries and events. So a refusal needs no rollback, and no constraint speaks before the policies have.
 */
export class Frame<Data> {
  readonly #queries: string[] = [];
  readonly #entries: string[] = [];
  readonly #events: string[] = [];
  #isJudged = false;

  constructor(private readonly sql: WriteSql<Data>) {}

  /** MATERIALIZED, so that a lock is taken and a default is drawn once, however often the rows are read. */
  with(name: string, query: string): void {
    this.#queries.push(`${name} AS MATERIALIZED (${query})`);
  }

  /** Gives the condition that every write of the statement must be made under. */
  judge(judged: readonly { row: Row; from: string; guards: readonly Guard[] }[]): string {
    const queries = judged.flatMap(({ row, from, guards }) => {
      const faults = guards
        .filter(({ holds }) => holds !== TRUE)
        .map(({ holds, fault }) => `CASE WHEN ${not(holds)} THEN ${quoteText(JSON.stringify(fault))} END`);
      if (faults.length === 0) return [];
      return `SELECT ${row.alias}.${ORDINAL} AS ordinal, found.fault
        FROM ${from}, unnest(ARRAY[${faults.join(', ')}]) found (fault)
        WHERE found.fault IS NOT NULL`;
    });
    if (queries.length === 0) return TRUE;
    this.#isJudged = true;
    this.with('faults', queries.join('\nUNION ALL '));
    return 'NOT EXISTS (SELECT FROM faults)';
  }

  audit(entries: readonly string[]): void {
    this.#entries.push(...entries);
  }

  emit(events: readonly string[]): void {
    this.#events.push(...events);
  }

  finish({ row, from, where = TRUE, image = 'NULL::text[]', selection, view = this.sql }: Result): string {
    if (this.#entries.length > 0) this.with('audited', insertEntries(this.sql, this.#entries));
    if (this.#events.length > 0) this.with('emitted', insertEvents(this.sql, this.#events));
    const readable = selection && visible(view, row);
    const shown = (value: (selected: Selection) => string): string => {
      if (!selection) return 'NULL::text';
      return readable === TRUE ? value(selection) : `CASE WHEN ${readable} THEN ${value(selection)} END`;
    };
    return `WITH ${this.#queries.join(',\n')}
      SELECT ${row.alias}.${ORDINAL} AS ordinal, NULL::text AS fault, ${image} AS image,
        ${shown((selected) => `${recordSql(view, row, selected)}::text`)} AS record,
        ${shown((selected) => tagStateSql(view, row, selected))} AS state,
        ${shown(() => recordIdSql(view, row))} AS id
      FROM ${from} WHERE ${where}
      ${this.#isJudged ? 'UNION ALL SELECT ordinal, fault, NULL, NULL, NULL, NULL FROM faults' : ''}`;
  }
}
