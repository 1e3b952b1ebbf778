import { looseName } from '#transfer';

/** Hands out the names of one scope. They differ by more than case and punctuation, as routes and headers need. */
export class Names {
  readonly #taken = new Set<string>();

  /** The first of `wanted` that is free, or else the last with a number. */
  take(...wanted: readonly string[]): string {
    const isFree = (name: string): boolean => looseName(name) !== '' && !this.#taken.has(looseName(name));
    let name = wanted.find(isFree);
    for (let count = 2; name === undefined; count++) name = [`${wanted.at(-1) || 'field'}${count}`].find(isFree);
    this.#taken.add(looseName(name));
    return name;
  }
}

export function lowerFirst(name: string): string {
  return name.replace(/^[A-Z]/, (letter) => letter.toLowerCase());
}

export function upperFirst(name: string): string {
  return name.replace(/^[a-z]/, (letter) => letter.toUpperCase());
}

export function plural(name: string): string {
  if (/(ss|x|ch|sh)$/.test(name)) return `${name}es`;
  return name.endsWith('s') ? name : `${name.replace(/([^aeiou])y$/, '$1ie')}s`;
}

export function mapped(attribute: '@map' | '@@map', name: string, stored: string): string {
  return name === stored ? '' : `${attribute}(${JSON.stringify(stored)})`;
}

/** Nothing in the text can end the comment. */
export function commentLines(mark: '//' | '///', text: string | null): string[] {
  return text ? text.split(/\r\n|[\n\r\u2028\u2029]/).map((line) => `${mark} ${line.replaceAll(/\p{Cc}/gu, ' ')}`) : [];
}
