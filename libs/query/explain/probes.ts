import { parseJson, type Json } from '#values';

/** Makes something from the result of the statement. */
export type Reading<Value> = (results: readonly (string | null)[]) => Value;

/** Collects the values to ask PostgreSQL for, so that all come from one statement and one snapshot. */
export class Probes {
  readonly #values: string[] = [];

  value(sql: string): Reading<Json> {
    const index = this.#values.push(`to_json(${sql})::text`) - 1;
    return (results) => parseJson(results[index] ?? 'null');
  }

  holds(condition: string): Reading<boolean> {
    const read = this.value(`(${condition}) IS TRUE`);
    return (results) => read(results) === true;
  }

  get sql(): string {
    return `ARRAY[${this.#values.join(',\n')}]::text[]`;
  }
}

export function all<Value>(readings: readonly Reading<Value>[]): Reading<Value[]> {
  return (results) => readings.map((read) => read(results));
}
