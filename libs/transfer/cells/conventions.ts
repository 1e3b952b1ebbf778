import { quoted } from '#query';
import type { DateOrder, DecimalMark, ReadOptions } from '../options.ts';
import { writtenText, type Table } from '../read/table.ts';
import { isoDay, orderShownBy, writtenDate, type WrittenDate } from './dates.ts';
import { isNumeric, type Kind } from './kinds.ts';
import { markShownBy, readingsOf, type Readings } from './numbers.ts';

/** The file can be read in two ways, so it is refused whole. The message names the option that settles it. */
export class Doubt extends Error {}

/** The answer depends on the rest of the column: `survey` the file, and ask again. */
export class Unsurveyed extends Error {}

/** The first row that shows each way of writing. */
type Evidence = Map<DecimalMark | DateOrder, number>;

const WAYS = {
  point: 'a decimal point',
  comma: 'a decimal comma',
  dmy: 'the day first',
  mdy: 'the month first',
  ymd: 'the year first',
};

/**
 * How each column of a file writes its numbers and dates. One value that can be read in only one way settles it for the
 * whole column. Finding it takes a pass over the file, which a file in ISO dates and plain numbers never needs.
 */
export class Conventions {
  #evidence: Map<number, Evidence> | undefined;
  /** The marks of the columns that hold only numbers. */
  #marks: readonly DecimalMark[] = [];

  constructor(
    private readonly table: Table,
    private readonly options: ReadOptions,
  ) {}

  /** `kindAt` gives `unknown` for a column that may hold anything. */
  async survey(kindAt: (column: number) => Kind | 'unknown' | undefined): Promise<void> {
    const evidence = new Map<number, Evidence>();
    const holdsText = new Set<number>();
    const observe = (column: number, text: string): DecimalMark | DateOrder | undefined => {
      const kind = kindAt(column);
      if (kind === 'unknown' || isNumeric(kind)) {
        const readings = readingsOf(text);
        if (readings.point ?? readings.comma) return markShownBy(readings);
        if (kind === 'unknown' && !this.options.nulls?.includes(text)) holdsText.add(column);
      }
      const date = (kind === 'unknown' || kind === 'date' || kind === 'instant') && writtenDate(text);
      return date ? orderShownBy(date) : undefined;
    };
    for await (const rows of this.table.rows()) {
      for (const { number, cells } of rows.filter(({ fault }) => !fault)) {
        cells.forEach((cell, column) => {
          const text = writtenText(cell)?.trim();
          const way = text && observe(column, text);
          if (!way || evidence.get(column)?.has(way)) return;
          evidence.set(column, new Map(evidence.get(column)).set(way, number));
        });
      }
    }
    this.#evidence = evidence;
    this.takeMarksFrom((column) => !holdsText.has(column));
  }

  /** Says which columns' marks bear on the others. True if that changes what they show. */
  takeMarksFrom(holdsNumbers: (column: number) => boolean): boolean {
    const before = this.#marks;
    const shown = [...(this.#evidence ?? [])].flatMap(([column, ways]) => (holdsNumbers(column) ? [ways] : []));
    this.#marks = (['point', 'comma'] as const).filter((mark) => shown.some((ways) => ways.has(mark)));
    return this.#marks.join() !== before.join();
  }

  /** The number in plain digits, or undefined if it is none. */
  number(column: number, text: string, isWhole: boolean): string | undefined {
    const readings = readingsOf(text);
    if (readings.point === readings.comma) return readings.point;
    const mark =
      this.options.decimal ??
      this.#shown(column, ['point', 'comma'], 'decimal=point or decimal=comma') ??
      this.#likelyMark(text, isWhole);
    if (mark) return readings[mark];
    throw doubtOfMark(text, readings);
  }

  /** `2025-03-04`, which may yet be no day of the calendar. */
  day(column: number, text: string, date: WrittenDate): string {
    const day = isoDay(date, date.order ?? this.#orderOf(column, text, date), this.options.yearsFrom);
    if (day) return day;
    throw new Doubt(
      `The year of ${quoted(text)} has two digits. Say which hundred years they are in, as in yearsFrom=1950.`,
    );
  }

  #orderOf(column: number, text: string, { parts: [first, second, third], isDotted }: WrittenDate): DateOrder {
    if (this.options.dateOrder) return this.options.dateOrder;
    if (third.length === 2) {
      throw new Doubt(
        `Any part of ${quoted(text)} could be the year. Give their order with dateOrder=dmy, dateOrder=mdy or ` +
          'dateOrder=ymd, and the hundred years that they are in, as in yearsFrom=1950.',
      );
    }
    const shown = this.#shown(column, ['dmy', 'mdy'], 'dateOrder=dmy or dateOrder=mdy');
    if (shown) return shown;
    if (isDotted || Number(first) === Number(second) || Number(first) > 12) return 'dmy';
    throw new Doubt(
      `${quoted(text)} is ambiguous: it could have the day or the month first, and no other value of the column tells. ` +
        'Settle it with dateOrder=dmy or dateOrder=mdy.',
    );
  }

  #shown<Way extends DecimalMark | DateOrder>(
    column: number,
    ways: readonly [Way, Way],
    options: string,
  ): Way | undefined {
    if (!this.#evidence) throw new Unsurveyed();
    const evidence = this.#evidence.get(column);
    const [one, other] = ways.filter((way) => evidence?.has(way));
    if (!one || !other) return one;
    throw new Doubt(
      `The column is written in two ways: row ${evidence?.get(one)} has ${WAYS[one]}, and row ${evidence?.get(other)} ` +
        `has ${WAYS[other]}. Make them agree, or say which is right with ${options}.`,
    );
  }

  /**
   * For a column in which every mark has three digits after it. A point is a decimal point, as it is in the API, unless
   * the file gives reason to think otherwise. Whole numbers have only groups, if the other columns bear that out.
   */
  #likelyMark(text: string, isWhole: boolean): DecimalMark | undefined {
    const hasPoint = text.includes('.');
    const [elsewhere, rival] = this.#marks;
    if (isWhole) return !rival && elsewhere === (hasPoint ? 'comma' : 'point') ? elsewhere : undefined;
    const mayBeGroup = this.#marks.includes('comma') || (this.table.hasSemicolons && !elsewhere);
    return hasPoint && !mayBeGroup ? 'point' : undefined;
  }
}

function doubtOfMark(text: string, { point, comma }: Readings): Doubt {
  return new Doubt(
    `${quoted(text)} is ambiguous, and no other value of the column tells what it means. ` +
      `Settle it with decimal=point to read ${point}, or decimal=comma to read ${comma}.`,
  );
}
