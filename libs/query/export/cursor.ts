import { enforce } from '#problem';
import type { ScalarField } from '#schema';
import type { Database, Queryable } from '#sql';
import { EXPORTED_ROW_BYTES } from '../limits.ts';
import type { ExportPlan } from './plan.ts';
import type { LineForm } from './statement.ts';

const FETCHED_PIECES = 2000;

/** The digits of a Decimal field's values. Each is null when it has none. */
export interface Digits {
  /** The most before the point. */
  readonly whole: number | null;
  /** The most after the point, without trailing zeros. */
  readonly needed: number | null;
  /** The fewest and the most after the point, as they are written. */
  readonly least: number | null;
  readonly most: number | null;
}

export interface Measures {
  readonly rows: number;
  readonly digits: readonly Digits[];
}

/** The rows of an export as they were at one moment. Nothing is fetched until it is asked for. */
export class ExportCursor {
  readonly fields: readonly ScalarField[];

  private constructor(
    private readonly transaction: Queryable,
    private readonly plan: ExportPlan,
  ) {
    this.fields = plan.fields;
  }

  /** The cursor holds a connection for as long as `work` lasts. */
  static read(database: Database, plan: ExportPlan, work: (cursor: ExportCursor) => Promise<void>): Promise<void> {
    return database.transaction(async (transaction) => {
      await transaction.query({ text: 'SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY' });
      await work(new ExportCursor(transaction, plan));
    });
  }

  async measure(decimals: readonly ScalarField[] = []): Promise<Measures> {
    const [measures = { rows: 0, digits: [] }] = await this.transaction.query<Measures>(this.plan.measures(decimals));
    return measures;
  }

  /** It gives at least one batch, which may be empty. */
  async *lines(form: LineForm): AsyncGenerator<string[]> {
    const { text, values } = this.plan.lines(form);
    await this.transaction.query({ text: `DECLARE export NO SCROLL CURSOR FOR ${text}`, values });
    let [parts, bytes]: [Buffer[], number] = [[], 0];
    for (let fetched = FETCHED_PIECES; fetched === FETCHED_PIECES;) {
      const rows = await this.transaction.query<{ piece: string }>({ text: `FETCH ${FETCHED_PIECES} FROM export` });
      const lines: string[] = [];
      for (const { piece } of rows) {
        if (piece.startsWith('[') || piece.startsWith('{')) {
          lines.push(piece);
        } else if (piece === '') {
          lines.push(Buffer.concat(parts).toString());
          [parts, bytes] = [[], 0];
        } else {
          const part = Buffer.from(piece, 'base64');
          enforce(EXPORTED_ROW_BYTES, (bytes += part.length), 'Ask for fewer fields.');
          parts.push(part);
        }
      }
      fetched = rows.length;
      yield lines;
    }
  }
}
