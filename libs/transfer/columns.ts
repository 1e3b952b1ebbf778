import { andMore, Problem, type ProblemItem } from '#problem';
import {
  datasetFields,
  datasetName,
  describeRowError,
  didYouMean,
  invalidParameter,
  LISTED_ROW_ERRORS,
  quoted,
  type Dataset,
  type Principal,
} from '#query';
import { columnName, type ScalarField, type Schema } from '#schema';
import { finder, looseName } from './names.ts';
import type { ReadOptions } from './options.ts';

const LISTED_FIELDS = 20;

/** A column with no name goes by its place. */
export function labelOf(header: string, index: number): string {
  return header || `column${index + 1}`;
}

/** Decides which field each header of a file stands for. */
export class Headers {
  readonly fields: readonly ScalarField[];
  readonly #find: (header: string) => ScalarField | undefined;
  readonly #ignored: (header: string) => string | undefined;
  readonly #mapped: (header: string) => readonly [string, string] | undefined;
  readonly #name: string;

  /** `isShared` means that the options are for several files, so some of them may be meant for another. */
  constructor(
    schema: Schema,
    private readonly dataset: Dataset,
    private readonly principal: Pick<Principal, 'kind'>,
    { ignore = [], map = new Map<string, string>() }: ReadOptions,
    isShared: boolean,
  ) {
    this.fields = datasetFields(schema, dataset);
    this.#name = datasetName(dataset);
    this.#find = finder(this.fields, ({ name, column }) => {
      const withoutId = /^(.+)(?:Id|_id)$/.exec(name)?.[1];
      return [name, column, dataset.relation ? undefined : dataset.model.name + name, withoutId];
    });
    this.#ignored = finder(ignore, (header) => [header]);
    this.#mapped = finder(
      [...map].filter(([, field]) => this.#find(field)),
      ([header]) => [header],
    );
    const stray = [...map.values()].find((field) => !this.#find(field));
    if (stray !== undefined && !isShared) throw invalidParameter('map', this.#noSuchField(stray));
  }

  fieldOf(label: string): ScalarField | 'ignored' | undefined {
    if (this.#ignored(label) !== undefined) return 'ignored';
    const name = this.#mapped(label)?.[1] ?? label;
    const field = this.#find(name);
    // A `@map` name that PostgreSQL would not take is stored changed, and that match is closer than a loose one.
    return field?.name === name ? field : (this.#find(columnName(name)) ?? field);
  }

  unknown(label: string): ProblemItem {
    const loose = looseName(label);
    const isRelation = [...this.dataset.model.fields.values()].some(
      ({ kind, name }) => kind === 'relation' && looseName(name) === loose,
    );
    const cause = isRelation
      ? `${quoted(label)} is a relation, whose records need a file of their own.`
      : this.#noSuchField(label);
    const name = label.length > 80 ? 'HEADER' : label;
    const word = (text: string): string => (/^[\w:.-]+$/.test(text) ? text : `"${text}"`);
    const message = `${cause} Leave the column out with ignore=${word(name)}, or name its field with map=${word(`${name}:FIELD`)}.`;
    return { field: label.slice(0, 200).toWellFormed(), code: 'unknown_field', message };
  }

  /** The fields that every row must give, but that are not among `present`. */
  missing(present: ReadonlySet<string>): ProblemItem[] {
    return this.fields
      .filter(({ name, optional, list, updatedAt }) => !present.has(name) && !optional && !list && !updatedAt)
      .filter((field) => !field.default && !field.transforms.some(({ kind }) => kind === 'slug'))
      .map(({ name }) => ({
        field: name,
        code: 'required',
        message: 'A value is required, and the file has no such column.',
      }));
  }

  #noSuchField(name: string): string {
    const shown = this.fields
      .filter(({ serverOnly }) => !serverOnly || this.principal.kind === 'service')
      .map((field) => field.name);
    const more = shown.length > LISTED_FIELDS ? ' and more' : '';
    const advice = didYouMean(name, shown) || ` It has ${shown.slice(0, LISTED_FIELDS).join(', ')}${more}.`;
    return `${this.#name} has no field ${quoted(name)}.${advice}`;
  }
}

/** A fault of the file as a whole, which skipping rows would not mend. */
export function refusedFile(errors: readonly ProblemItem[], advice = ''): Problem {
  const detail = errors.slice(0, 1).map(describeRowError).join() + andMore(errors) + advice;
  return new Problem('validation_failed', detail, { errors: errors.slice(0, LISTED_ROW_ERRORS) });
}
