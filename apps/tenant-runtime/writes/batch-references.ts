import { enforce, Problem } from '#problem';
import { REFERENCED_LENGTH } from '#query';
import { isJsonArray, isJsonObject, memberOf, numberText, parseJson, stringifyJson, type Json } from '#values';
import type { Outcome } from './operation.ts';

/** Gives the value that a reference such as `post.id` or `0.items.2.id` stands for. */
export type Lookup = (reference: string) => Json;

const IN_BODY = '$result';
const IN_PATH = /\{([^{}]*)\}/g;

/** Replaces each `{"$result": "post.id"}`. */
export function filledBody(json: Json, lookUp: Lookup): Json {
  if (isJsonArray(json)) return json.map((item) => filledBody(item, lookUp));
  if (!isJsonObject(json)) return json;
  const members = Object.entries(json);
  const reference = members.length === 1 && memberOf(json, IN_BODY);
  if (typeof reference === 'string') return lookUp(reference);
  return Object.fromEntries(members.map(([name, value]) => [name, filledBody(value, lookUp)]));
}

/** Replaces each `{post.id}`. A null is refused: as a filter it would match other records than were meant. */
export function filledPath(path: string, lookUp: Lookup): string {
  return path.replaceAll(IN_PATH, (_, reference: string) => {
    const value = lookUp(reference);
    const text = typeof value === 'string' || typeof value === 'boolean' ? String(value) : numberText(value);
    if (!text) throw badReference(reference, 'is empty, or not a single value, so it cannot be part of a path');
    return encodeURIComponent(text);
  });
}

/** The bodies of the operations so far, by position and by name. Each is parsed when it is first referred to. */
export class Results {
  readonly #bodies = new Map<string, () => Json>();
  #referenced = 0;

  add(names: readonly string[], { body }: Outcome): void {
    let json: Json | undefined;
    for (const name of names) this.#bodies.set(name, () => (json ??= parseJson(body ?? 'null')));
  }

  readonly lookUp: Lookup = (reference) => {
    const [name = '', ...steps] = reference.split('.');
    let value = this.#bodies.get(name)?.();
    for (const step of steps) {
      if (isJsonArray(value)) value = /^\d+$/.test(step) ? value[Number(step)] : undefined;
      else value = isJsonObject(value) ? memberOf(value, step) : undefined;
    }
    if (value === undefined) throw badReference(reference, 'is not in the result of that operation');
    // Without a limit, many short references to one long result would make a body of any size.
    enforce(REFERENCED_LENGTH, (this.#referenced += stringifyJson(value).length));
    return value;
  };
}

export function badReference(reference: string, why: string): Problem {
  return new Problem('validation_failed', `The reference ${JSON.stringify(reference.slice(0, 100))} ${why}.`);
}
