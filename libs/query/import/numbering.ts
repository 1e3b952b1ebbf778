import type { ScalarField } from '#schema';
import { memberOf, parseInput } from '#values';
import type { Draft } from '../write/input/drafts.ts';
import { sequenceSql } from '../write/sql/columns.ts';
import { advanceSequences } from '../write/steps/sequences.ts';
import type { Unit } from '../write/unit.ts';
import { StartOver, type Lessons } from './lessons.ts';
import type { RowSource } from './source.ts';

/**
 * Looks after an autoincrement field of one file. Rows that leave it empty must be numbered past all that the file
 * gives, however far down. And as a sequence is never rolled back, a rehearsal leaves an unused one alone: rows that
 * are imported after a dry run still count from 1.
 */
export class Numbering {
  #isGiven = false;
  #wasDrawn = false;
  #isAdvanced = false;
  /** The last number that a rehearsal made up. Null when it draws real ones. */
  #madeUp: bigint | null | undefined;

  constructor(
    private readonly source: RowSource,
    private readonly field: ScalarField,
    private readonly sequence: string,
    private readonly lessons: Lessons,
  ) {}

  async prepare(unit: Unit, drafts: readonly Draft[]): Promise<readonly Draft[]> {
    const { sequence, lessons } = this;
    const { name } = this.field;
    const draws = ({ values }: Draft): boolean => typeof values.get(name) !== 'string';
    const isDrawn = drafts.some(draws);
    this.#isGiven ||= !drafts.every(draws);
    if (this.#isGiven && (isDrawn || this.#wasDrawn) && !lessons.highest.has(sequence)) {
      lessons.highest.set(sequence, await this.#highestGiven(unit));
      if (this.#wasDrawn) throw new StartOver();
    }
    if (!isDrawn) return drafts;
    this.#wasDrawn = true;

    const highest = lessons.highest.get(sequence);
    if (!unit.writer.isRehearsal) {
      if (highest !== undefined && !this.#isAdvanced) {
        await advanceSequences(unit, [{ field: name, sequence, highest, isDrawnFrom: true }]);
        this.#isAdvanced = true;
      }
      return drafts;
    }
    if (this.#madeUp === undefined) this.#madeUp = await this.#startOfMadeUp(unit, highest);
    return drafts.map((draft) =>
      typeof this.#madeUp === 'bigint' && draws(draft)
        ? { ...draft, values: new Map(draft.values).set(name, String(++this.#madeUp)) }
        : draft,
    );
  }

  /** Numbers that others are about to draw are not made up: their inserts would wait for the rehearsal to end. */
  async #startOfMadeUp(unit: Unit, highest = 0n): Promise<bigint | null> {
    const [state] = await unit.query<{ last: string | null }, null>(
      `last ${this.sequence}`,
      (sql) => `SELECT pg_sequence_last_value(${sequenceSql(sql, this.sequence)}) AS last`,
      null,
    );
    return BigInt(state?.last ?? 0) <= highest ? highest : null;
  }

  async #highestGiven({ writer }: Unit): Promise<bigint> {
    let highest = 0n;
    for await (const rows of this.source.read()) {
      for (const { values } of rows) {
        const parsed = parseInput(writer.schema, this.field, memberOf(values, this.field.name) ?? null);
        if ('value' in parsed && parsed.value !== null && BigInt(parsed.value) > highest)
          highest = BigInt(parsed.value);
      }
    }
    return highest;
  }
}
