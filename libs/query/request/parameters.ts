import { didYouMean, invalidParameter, quoted, unknownParameter } from './refusal.ts';

export interface Parameter {
  readonly name: string;
  readonly value: string;
  /** The value as it was sent, in which a `,` differs from a `%2C`. */
  readonly raw: string;
}

/** Every route accepts it, though only those with long work to do have a use for it. */
export const WAIT = 'wait';

/** A query string. Each reader takes the parameters that it knows, and what nobody took is refused. */
export class Parameters {
  #left: Parameter[] = [];
  readonly #asked: string[] = [];

  constructor(query: string) {
    for (const pair of query ? query.split('&') : []) {
      if (pair === '') continue;
      const equals = pair.indexOf('=');
      const rawName = equals < 0 ? pair : pair.slice(0, equals);
      const raw = equals < 0 ? '' : pair.slice(equals + 1);
      const name = decode(rawName, rawName);
      this.#left.push({ name, value: decode(name, raw), raw });
    }
  }

  get isEmpty(): boolean {
    return this.#left.length === 0;
  }

  /** The names that this route has looked for. */
  get asked(): readonly string[] {
    return this.#asked;
  }

  /** What has not been taken yet, in an order that does not depend on the order that it was sent in. */
  get left(): readonly Parameter[] {
    return this.#left.length < 2 ? this.#left : this.#left.toSorted(byNameAndValue);
  }

  take(name: string): string | undefined {
    const values = this.takeAll(name);
    if (values.length > 1) throw invalidParameter(name, 'Give it once.');
    return values[0];
  }

  takeAll(name: string): string[] {
    this.#asked.push(name);
    const values: string[] = [];
    for (const parameter of this.#left) if (parameter.name === name) values.push(parameter.value);
    if (values.length > 0) this.#left = this.#left.filter((parameter) => parameter.name !== name);
    return values;
  }

  /** Names separated by commas, in one parameter or several. */
  takeNames(name: string): string[] {
    const names: string[] = [];
    for (const value of this.takeAll(name)) for (const item of value.split(',')) names.push(item.trim());
    return names.length > 1 || names[0] === '' ? [...new Set(names)].filter((item) => item !== '') : names;
  }

  takeBoolean(name: string): boolean {
    const value = this.take(name);
    return value !== undefined && parseBoolean(name, value);
  }

  takeCount(name: string): number | undefined {
    const value = this.take(name);
    if (value === undefined) return undefined;
    if (!/^\d+$/.test(value)) throw invalidParameter(name, `${quoted(value)} is not a whole number of 0 or more.`);
    return Number(value);
  }

  takeRest(): readonly Parameter[] {
    const rest = this.left;
    this.#left = [];
    return rest;
  }

  finish(): void {
    const unknown = this.#left.find(({ name }) => name !== WAIT);
    if (unknown)
      throw unknownParameter(unknown.name, this.whyUnknown(unknown.name, 'This route has no such parameter.'));
  }

  /** `candidates` are further names that would have been understood. */
  whyUnknown(name: string, message: string, candidates: readonly string[] = []): string {
    const [, option, path = ''] = /^(fields|sort|limit|where)\[(.*)\]$/.exec(name) ?? [];
    const strayOption = option !== undefined && !this.#asked.includes(`fields[${path}]`);
    const reason = strayOption ? `${quoted(path)} is not named in include.` : message;
    return reason + didYouMean(name, [...candidates, ...this.#asked]);
  }
}

export function parseBoolean(parameter: string, value: string): boolean {
  if (value !== 'true' && value !== 'false')
    throw invalidParameter(parameter, `${quoted(value)} is not true or false.`);
  return value === 'true';
}

/**
 * The items of a list. Many clients encode every comma, so `%2C` separates too, unless the value has a bare comma and
 * so shows that its sender tells the two apart.
 */
export function itemsOf({ name, value, raw }: Parameter): string[] {
  if (value === '') return [];
  return raw.includes(',') ? raw.split(',').map((item) => decode(name, item)) : value.split(',');
}

function decode(parameter: string, raw: string): string {
  if (!raw.includes('%') && !raw.includes('+')) return raw;
  let text: string;
  try {
    text = decodeURIComponent(raw.replaceAll('+', ' '));
  } catch {
    throw invalidParameter(parameter, 'It is not percent-encoded UTF-8. Write a percent sign as %25.');
  }
  if (text.includes('\0')) throw invalidParameter(parameter, 'Text cannot hold the NUL character.');
  return text;
}

function byNameAndValue(a: Parameter, b: Parameter): number {
  if (a.name !== b.name) return a.name < b.name ? -1 : 1;
  return a.value < b.value ? -1 : Number(a.value > b.value);
}
