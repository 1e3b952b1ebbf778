import { Problem, type ProblemCode, type ProblemItem } from '#problem';
import { LISTED_ROW_ERRORS } from './limits.ts';
import type { RowSource } from './source.ts';

/** The rows that an import refused. */
export class Rejects {
  readonly #listed: ProblemItem[] = [];
  #rows = 0;

  get rows(): number {
    return this.#rows;
  }

  get isFull(): boolean {
    return this.#listed.length >= LISTED_ROW_ERRORS;
  }

  /** The rows of each file are in order, though the database refuses some long after others were refused unsent. */
  get errors(): ProblemItem[] {
    const files = [...new Set(this.#listed.map(({ file }) => file))];
    return this.#listed
      .toSorted((a, b) => files.indexOf(a.file) - files.indexOf(b.file) || (a.row ?? 0) - (b.row ?? 0))
      .slice(0, LISTED_ROW_ERRORS);
  }

  add(source: RowSource, row: number, causes: readonly ProblemItem[]): void {
    this.#rows++;
    if (this.isFull) return;
    for (const { field, code, message } of causes) {
      const column = field === undefined ? undefined : source.columnOf(field.replace(/[.[].*/s, ''));
      this.#listed.push({ file: source.file, row, column, field, code, message });
    }
  }

  problem(): Problem {
    const { errors } = this;
    const codes = errors.map(({ code }) => code);
    let code: ProblemCode = codes.every((each) => each === 'unique') ? 'unique_violation' : 'validation_failed';
    if (codes.includes('forbidden')) code = 'forbidden';
    const rest = errors.length > 1 ? ` (and ${this.isFull ? 'at least ' : ''}${errors.length - 1} more)` : '';
    return new Problem(code, `${errors.slice(0, 1).map(describeRowError).join()}${rest} Nothing was imported.`, {
      errors,
    });
  }
}

/** Such as `Track.csv, row 7, column 3 (price): Expected a number.` */
export function describeRowError({ file, row, column, field, message }: ProblemItem): string {
  const named = field !== undefined && column !== undefined;
  const place = [
    file,
    row && `row ${row}`,
    named ? `column ${column} (${field})` : (field ?? (column && `column ${column}`)),
  ]
    .filter(Boolean)
    .join(', ');
  if (!place) return message;
  return `${place.startsWith('row ') && !file ? `R${place.slice(1)}` : place}: ${message}`;
}
