import { randomUUID } from 'node:crypto';
import { isSafeNumber } from 'lossless-json';

const MAY_BE_LONG = /[\d.]{16}|\d[eE][+-]?\d{3}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;

/**
 * A JavaScript number cannot hold every number of JSON, so those travel through the engine as strings with a prefix.
 * The prefix is drawn for each call, which keeps a caller's text from posing as a number.
 */
export class LongNumbers {
  readonly prefix = `${randomUUID()}:`;
  readonly #marked = new RegExp(`"${this.prefix}(-?\\d+(?:\\.\\d+)?(?:[eE][+-]?\\d+)?)"`, 'g');

  mark(json: string): string {
    if (!MAY_BE_LONG.test(json)) return json;
    return json.replace(STRING_OR_NUMBER, (token) =>
      token.startsWith('"') || isSafeNumber(token) ? token : `"${this.prefix}${token}"`,
    );
  }

  unmark(json: string): string {
    return json.includes(this.prefix) ? json.replace(this.#marked, '$1') : json;
  }
}
