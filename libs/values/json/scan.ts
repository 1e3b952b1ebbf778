import { enforce } from '#problem';
import { JSON_DEPTH, JSON_EXACT_NUMBERS, JSON_EXPONENTS, JSON_VALUES, NUMBER_DIGITS } from '../limits.ts';
import { isInexact, looksLikeStandIn } from './stand-ins.ts';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const COMMA = 0x2c;
const MINUS = 0x2d;
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/** Every whole number of this many digits is a double. */
const SAFE_DIGITS = 15;
const NUMBER_REST = /[\d.eE+-]*/y;

/**
 * Enforces the limits on a JSON text before anything is built from it. If it has a number that `JSON.parse` would
 * not give back as written, finds where each that needs a stand-in starts. It does not judge syntax.
 */
export function scanJson(text: string, most = { depth: JSON_DEPTH, values: JSON_VALUES }): number[] {
  const starts: number[] = [];
  let inexact = 0;
  let depth = 0;
  let values = 1;
  let exponents = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = closingQuote(text, at);
    else if (code === COMMA) enforce(most.values, ++values);
    else if (code === OPEN_ARRAY || code === OPEN_OBJECT) {
      enforce(most.depth, ++depth);
      enforce(most.values, ++values);
    } else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) depth = Math.max(depth - 1, 0);
    else if (code === MINUS || isDigit(code)) {
      let digitsEnd = at + 1;
      while (isDigit(text.charCodeAt(digitsEnd))) digitsEnd++;
      NUMBER_REST.lastIndex = digitsEnd;
      NUMBER_REST.test(text);
      const end = NUMBER_REST.lastIndex;
      if (code === MINUS || end > digitsEnd || end - at > SAFE_DIGITS) {
        const token = text.slice(at, end);
        const value = Number(token);
        const wouldChange = isInexact(token, value);
        if (wouldChange) enforce(JSON_EXACT_NUMBERS, ++inexact);
        if (wouldChange || looksLikeStandIn(value)) starts.push(at);
        exponents += exponentSize(token);
      }
      at = end - 1;
    }
  }
  enforce(JSON_EXPONENTS, exponents);
  return inexact > 0 ? starts : [];
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

function closingQuote(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at !== -1; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

/** One absurd exponent counts for little, so that it is refused later, where its field is known. */
function exponentSize(token: string): number {
  const mark = token.search(/e/i);
  return mark === -1 ? 0 : Math.min(Math.abs(Number(token.slice(mark + 1))) || 0, NUMBER_DIGITS.max);
}
