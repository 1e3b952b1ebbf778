import type { ProblemItem } from '#problem';
import type { ScalarField } from '#schema';
import { parseInput } from '#values';
import { cellReader, Misread, type CellReader, type Column } from '../cells/cell-reader.ts';
import { Doubt } from '../cells/conventions.ts';
import { writtenText, type Cell } from '../read/table.ts';
import { TEXT, type Candidate } from './candidates.ts';

export interface Verdict {
  readonly candidate: Candidate;
  /** How many cells have a value. */
  readonly filled: number;
  readonly isDistinct: boolean;
  /** Why the column cannot be imported as it is. */
  readonly error?: ProblemItem;
}

interface Trial {
  readonly candidate: Candidate;
  readonly field: ScalarField;
  readonly read: CellReader;
  filled: number;
  doubt?: ProblemItem;
}

/** Keys are told apart in memory. Later ones are held only against this many. */
const REMEMBERED_KEYS = 2_000_000;

/** The types that a column's cells have not ruled out so far. */
export class ColumnGuess {
  #trials: Trial[];
  /** Why a cell is not even text. */
  #failure: ProblemItem | undefined;
  /** Undefined once a value has come twice, or if the column is not to be a key. */
  #distinct: Set<string> | undefined;

  constructor(
    private readonly column: Omit<Column, 'field'>,
    fields: ReadonlyMap<Candidate, ScalarField>,
    mayBeKey: boolean,
  ) {
    this.#trials = [...fields].map(([candidate, field]) => ({
      candidate,
      field,
      read: cellReader({ ...column, field }),
      filled: 0,
    }));
    this.#distinct = mayBeKey ? new Set() : undefined;
  }

  add(cell: Cell, row: number): void {
    if (cell === null || cell === undefined) return;
    if (typeof cell === 'object' && cell.kind === 'json' && cell.json === null) {
      // A list can be empty, but not null.
      this.#trials = this.#trials.filter(({ field }) => !field.list);
      return;
    }
    this.#trials = this.#trials.filter((trial) => this.#takes(trial, cell, row));
    if (!this.#distinct) return;
    const key = writtenText(cell)?.trim() ?? JSON.stringify(cell);
    if (this.#distinct.has(key)) this.#distinct = undefined;
    else if (this.#distinct.size < REMEMBERED_KEYS) this.#distinct.add(key);
  }

  verdict(): Verdict {
    const [likeliest] = this.#trials;
    if (!likeliest?.filled) return { candidate: TEXT, filled: 0, isDistinct: false, error: this.#failure };
    // 1.234 is in doubt as a whole number, and need not be as a fraction.
    const fraction = this.#trials.find(({ candidate, doubt }) => candidate.type === 'Decimal' && !doubt);
    const { candidate, filled, doubt } = (likeliest.doubt && fraction) ?? likeliest;
    return { candidate, filled, isDistinct: this.#distinct !== undefined, error: doubt };
  }

  #takes(trial: Trial, cell: Cell, row: number): boolean {
    try {
      const value = trial.read(cell);
      if (value === undefined) return true;
      const parsed =
        value instanceof Misread ? { errors: [value] } : parseInput(this.column.schema, trial.field, value);
      const [error] = 'errors' in parsed ? parsed.errors : [];
      if (error && trial.candidate === TEXT) this.#failure = { row, code: 'invalid_value', message: error.message };
      if (error || value instanceof Misread || !trial.candidate.suits(cell, value)) return false;
    } catch (error) {
      if (!(error instanceof Doubt)) throw error;
      if (!trial.candidate.suits(cell, null)) return false;
      trial.doubt ??= { row, code: 'ambiguous', message: error.message };
    }
    trial.filled++;
    return true;
  }
}
