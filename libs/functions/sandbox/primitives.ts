import { createHash, createHmac, randomUUID } from 'node:crypto';
import type { Primitives } from '../guest/natives.ts';

const ALGORITHMS = ['sha1', 'sha256', 'sha512'];
const ENCODINGS = ['hex', 'base64', 'base64url'] as const;

/** What the engine lacks, and a thread can work out by itself. Texts travel as JSON, in which a NUL survives. */
export const PRIMITIVES: Primitives = {
  uuid: () => randomUUID(),
  btoa: (json) => JSON.stringify(btoa(textOf(json))),
  atob: (json) => JSON.stringify(atob(textOf(json))),
  hash(algorithm, json, key, encoding) {
    const format = ENCODINGS.find((known) => known === encoding);
    if (!ALGORITHMS.includes(algorithm)) throw new TypeError(`The algorithm is one of ${ALGORITHMS.join(', ')}.`);
    if (!format) throw new TypeError(`The encoding is one of ${ENCODINGS.join(', ')}.`);
    return (key === '' ? createHash(algorithm) : createHmac(algorithm, textOf(key)))
      .update(textOf(json))
      .digest(format);
  },
};

function textOf(json: string): string {
  const text: unknown = json.startsWith('"') && JSON.parse(json);
  if (typeof text !== 'string') throw new TypeError('Expected a string.');
  return text;
}
