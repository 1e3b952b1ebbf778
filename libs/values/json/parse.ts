import { isUtf8 } from 'node:buffer';
import { Problem } from '#problem';
import { ExactNumber, isJsonArray, type Json } from './json.ts';
import { MARK } from './mark.ts';
import { scanJson, type Span } from './scan.ts';
import { unstorablePlaces } from './storable.ts';

const BYTE_ORDER_MARK = 0xfeff;
/** A whole token that is a number, and not in the place of a key. */
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\d.eE+-]|\s*:)/y;

/** Parses JSON and keeps every digit of its numbers. Throws a Problem for bad syntax, bad UTF-8 or a passed limit. */
export function parseJson(source: Buffer | string): Json {
  if (typeof source !== 'string' && !isUtf8(source)) throw invalidUtf8(source);
  const decoded = source.toString();
  const text = decoded.charCodeAt(0) === BYTE_ORDER_MARK ? decoded.slice(1) : decoded;
  const inexact = scanJson(text);
  if (inexact.length === 0) return parseSyntax(text);
  // Quotes would make JSON of what is no number, and would move the position of an error.
  const json = inexact.every((span) => isNumber(text, span)) ? parseMarked(marked(text, inexact)) : undefined;
  return json === undefined ? parseSyntax(text) : withExactNumbers(json);
}

function parseSyntax(text: string): Json {
  try {
    return JSON.parse(text) as Json;
  } catch (error) {
    // V8's own message quotes the text, which may hold a password.
    const position = error instanceof Error ? / at position (\d+)/.exec(error.message)?.[1] : undefined;
    const place = position === undefined ? '' : ` at position ${position}`;
    const detail = text.trim() === '' ? 'The body is empty. Send JSON.' : `The body is not valid JSON${place}.`;
    throw new Problem('malformed_body', detail);
  }
}

function isNumber(text: string, [start]: Span): boolean {
  NUMBER.lastIndex = start;
  return NUMBER.test(text);
}

function marked(text: string, spans: readonly Span[]): string {
  let result = '';
  let copied = 0;
  for (const [start, end] of spans) {
    result += `${text.slice(copied, start)}"${MARK}${text.slice(start, end)}"`;
    copied = end;
  }
  return result + text.slice(copied);
}

function parseMarked(text: string): Json | undefined {
  try {
    return JSON.parse(text) as Json;
  } catch {
    return undefined;
  }
}

function withExactNumbers(json: Json): Json {
  if (typeof json === 'string') return json.startsWith(MARK) ? new ExactNumber(json.slice(MARK.length)) : json;
  if (isJsonArray(json)) return json.map(withExactNumbers);
  if (typeof json !== 'object' || json === null) return json;
  const members = json as Record<string, Json>;
  // Each key is an own property already, so assigning to `__proto__` sets data and not the prototype.
  for (const key of Object.keys(members)) {
    const member = members[key] ?? null;
    const exact = withExactNumbers(member);
    if (exact !== member) members[key] = exact;
  }
  return json;
}

/** Finds the fields that hold the bad bytes, by decoding each as a lone surrogate. */
function invalidUtf8(bytes: Buffer): Problem {
  const withoutReplacements = Buffer.from(bytes.toString('latin1').replaceAll('\xEF\xBF\xBD', '?'), 'latin1');
  const json = parseJson(withoutReplacements.toString().replaceAll('\uFFFD', '\uDFFF'));
  const errors = unstorablePlaces(json, '');
  const place = errors[0]?.field ? ` in ${errors[0].field}` : '';
  return new Problem('malformed_body', `The body is not valid UTF-8${place}.`, { errors });
}
