import { andMore, Problem, type ProblemCode, type ProblemItem } from '#problem';
import type { Model } from '#schema';
import type { Image } from '../image.ts';
import { LISTED_ERRORS } from '../limits.ts';

/** Where a record is in a body. */
export interface Place {
  /** Its position, when the body is an array. */
  readonly index?: number;
  /** What comes before the names of its fields: nothing, or such as `comments[2].`. */
  readonly path: string;
}

export const WHOLE_BODY: Place = { path: '' };

/** A record as the caller sent it, kept so that a refusal can point at it. */
export interface Sent {
  readonly model: Model;
  readonly place: Place;
  readonly values: Image;
}

export interface Issue extends ProblemItem {
  readonly index?: number;
}

export function issueAt({ index, path }: Place, field: string | undefined, code: string, message: string): Issue {
  const name = field === undefined ? path.slice(0, -1) : path + field;
  return { index, field: name || undefined, code, message };
}

export function refusal(code: ProblemCode, issues: readonly Issue[]): Problem {
  const [first] = issues;
  const where = [first?.index === undefined ? '' : `Item ${first.index}`, first?.field].filter(Boolean).join(', ');
  const detail = `${where ? `${where}: ` : ''}${first?.message}${andMore(issues)}`;
  return new Problem(code, detail, { errors: issues.slice(0, LISTED_ERRORS) });
}

/** Gathers everything that is wrong with a body, so that the caller hears of it at once. */
export class Issues {
  readonly #found: Issue[] = [];

  add(place: Place, field: string | undefined, code: string, message: string): void {
    if (this.#found.push(issueAt(place, field, code, message)) >= LISTED_ERRORS) this.throwIfAny();
  }

  throwIfAny(): void {
    if (this.#found.length > 0) throw refusal('validation_failed', this.#found);
  }
}

export const REQUIRED = 'A value is required.';

/** The same words for a record that never was and one that is deleted. */
export function missingReference(place: Place, fields: readonly string[], target: string): Issue[] {
  return fields.map((field) => issueAt(place, field, 'reference_not_found', `It refers to no existing ${target}.`));
}

export function failedCheck(place: Place, { fields, message }: Model['checks'][number]): Issue[] {
  return (fields.length > 0 ? fields : [undefined]).map((field) => issueAt(place, field, 'check', message));
}
