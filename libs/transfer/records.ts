import type { ProblemItem } from '#problem';
import { LISTED_ROW_ERRORS, quoted, type SourceRow } from '#query';
import type { ScalarField, Schema } from '#schema';
import type { Json } from '#values';
import { cellReader, Misread, type CellReader } from './cells/cell-reader.ts';
import { Conventions, Doubt, Unsurveyed } from './cells/conventions.ts';
import { kindOf, type Kind } from './cells/kinds.ts';
import { labelOf, refusedFile, type Headers } from './columns.ts';
import type { ReadOptions } from './options.ts';
import { isBlank, writtenText, type Cell, type Row, type Table } from './read/table.ts';

/** A column with no name is `unnamed`, which does no harm while it is empty. */
type Bound = { readonly field: ScalarField; readonly read: CellReader } | 'ignored' | 'unnamed';

/** Lets a field be called `__proto__`. An object with no prototype at all would be a slow dictionary. */
const NO_MEMBERS = Object.create(null) as object;

const ONE_LINE = ' The file seems to be all one line: curl -d drops line ends, and --data-binary keeps them.';

/** Turns the rows of a table into the values of a dataset's fields. */
export class Records {
  readonly #columns: Bound[] = [];
  readonly #places = new Map<string, number>();
  readonly #conventions: Conventions;

  constructor(
    private readonly schema: Schema,
    readonly table: Table,
    private readonly headers: Headers,
    private readonly options: ReadOptions,
  ) {
    this.#conventions = new Conventions(table, options);
  }

  /** Refuses a header that does not fit the dataset, before any row is written. */
  async checkHeader(): Promise<void> {
    const { header } = this.table;
    if (!header) return;
    const wrong = this.#bind(header.row);
    const missing = this.headers.missing(new Set(this.#places.keys())).map((error) => ({ ...error, row: header.row }));
    if (wrong.length + missing.length === 0) return;
    throw refusedFile(
      [...wrong, ...missing],
      wrong.length > 0 && header.row === 1 && (await this.#isEmpty()) ? ONE_LINE : '',
    );
  }

  /** The column of each field, counted from 1. JSON has none. */
  get places(): ReadonlyMap<string, number> | undefined {
    return this.table.header && this.#places;
  }

  /** Whether a record could be null in every column. */
  get mayBeEmpty(): boolean {
    return this.#columns.every((column) => typeof column !== 'object' || column.field.optional);
  }

  async of(rows: readonly Row[]): Promise<SourceRow[]> {
    try {
      return rows.map((row) => this.#recordOf(row));
    } catch (error) {
      if (!(error instanceof Unsurveyed)) throw error;
    }
    const kinds = new Map<number, Kind | undefined>();
    await this.#conventions.survey((index) => {
      // In JSON, the survey may come upon columns that are not bound yet.
      if (!kinds.has(index)) kinds.set(index, this.#kindAt(index));
      return kinds.get(index);
    });
    return rows.map((row) => this.#recordOf(row));
  }

  #recordOf({ number, cells, size, fault }: Row): SourceRow {
    if (fault) return { number, size, values: {}, errors: [{ code: 'malformed', message: fault }] };
    if (!this.table.header && cells.length > this.#columns.length) {
      const wrong = this.#bind(number, cells.length);
      if (wrong.length > 0) throw refusedFile(wrong);
    }
    const values = Object.create(NO_MEMBERS) as Record<string, Json>;
    let errors: ProblemItem[] | undefined;
    for (let index = 0; index < this.#columns.length; index++) {
      const [column, cell] = [this.#columns[index], cells[index]];
      if (column === 'unnamed' && !isEmpty(cell, this.options)) {
        throw refusedFile([{ ...this.headers.unknown(labelOf('', index)), row: number, column: index + 1 }]);
      }
      if (typeof column !== 'object' || (cell === undefined && !this.table.header)) continue;
      const { name, optional } = column.field;
      try {
        const value = column.read(cell);
        if (value instanceof Misread)
          (errors ??= []).push({ field: name, code: 'invalid_value', message: value.message });
        else if (value !== undefined || optional) values[name] = value ?? null;
      } catch (error) {
        if (!(error instanceof Doubt)) throw error;
        throw refusedFile([
          { row: number, column: this.places?.get(name), field: name, code: 'ambiguous', message: error.message },
        ]);
      }
    }
    return { number, size, values, errors };
  }

  /** Takes on the columns that are new, and gives what is wrong with them. */
  #bind(row: number | undefined, count = this.table.headers.length): ProblemItem[] {
    const { schema, options, table } = this;
    const errors: ProblemItem[] = [];
    for (let index = this.#columns.length; index < count && errors.length < LISTED_ROW_ERRORS; index++) {
      const header = table.headers[index] ?? '';
      const field = this.headers.fieldOf(labelOf(header, index));
      const place = { row, column: table.header && index + 1 };
      const earlier = typeof field === 'object' ? this.#places.get(field.name) : undefined;
      if (field === undefined && header !== '') errors.push({ ...this.headers.unknown(header), ...place });
      if (typeof field !== 'object') {
        this.#columns.push(field ?? 'unnamed');
      } else if (earlier === undefined) {
        this.#places.set(field.name, index + 1);
        this.#columns.push({
          field,
          read: cellReader({ schema, field, index, conventions: this.#conventions, options }),
        });
      } else {
        const both = `${quoted(table.headers[earlier - 1] ?? '')} and ${quoted(header)}`;
        const message = `Two columns stand for this field: ${both}. Rename or remove one.`;
        errors.push({ ...place, field: field.name, code: 'duplicate', message });
        this.#columns.push('ignored');
      }
    }
    return errors;
  }

  #kindAt(index: number): Kind | undefined {
    const field = this.headers.fieldOf(labelOf(this.table.headers[index] ?? '', index));
    return typeof field === 'object' ? kindOf(field) : undefined;
  }

  async #isEmpty(): Promise<boolean> {
    for await (const rows of this.table.rows()) if (rows.length > 0) return false;
    return true;
  }
}

/** No field would get a value from it. */
function isEmpty(cell: Cell, { nulls }: ReadOptions): boolean {
  const text = writtenText(cell)?.trim();
  if (text !== undefined) return text === '' || nulls?.includes(text) === true;
  return isBlank(cell) || (typeof cell === 'object' && cell?.kind === 'json' && cell.json === null);
}
