import { isUtf8 } from 'node:buffer';
import { Problem } from '#problem';
import { ExactNumber, isJsonArray, type Json } from './json.ts';
import { scanJson, type Span } from './scan.ts';
import { unstorablePlaces } from './storable.ts';

const BYTE_ORDER_MARK = 0xfeff;

/** Parses JSON and keeps every digit of its numbers. Throws a Problem for bad syntax, bad UTF-8 or a passed limit. */
export function parseJson(source: Buffer | string): Json {
  if (typeof source !== 'string' && !isUtf8(source)) throw invalidUtf8(source);
  const decoded = source.toString();
  const text = decoded.charCodeAt(0) === BYTE_ORDER_MARK ? decoded.slice(1) : decoded;
  const inexact = scanJson(text);
  const json = parseSyntax(text);
  return inexact.length === 0 ? json : withExactNumbers(json, parseSyntax(quoted(text, inexact)));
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

function quoted(text: string, spans: readonly Span[]): string {
  let result = '';
  let copied = 0;
  for (const [start, end] of spans) {
    result += `${text.slice(copied, start)}"${text.slice(start, end)}"`;
    copied = end;
  }
  return result + text.slice(copied);
}

/** `twin` is the same document with its inexact numbers in quotes, so the two differ at those numbers alone. */
function withExactNumbers(json: Json, twin: Json): Json {
  if (typeof json === 'number') return typeof twin === 'string' ? new ExactNumber(twin) : json;
  if (isJsonArray(json) && isJsonArray(twin)) return json.map((item, at) => withExactNumbers(item, twin[at] ?? null));
  if (typeof json !== 'object' || json === null) return json;
  const members = json as Record<string, Json>;
  const twins = twin as Record<string, Json>;
  // Each key is an own property already, so assigning to `__proto__` sets data and not the prototype.
  for (const key of Object.keys(members)) members[key] = withExactNumbers(members[key] ?? null, twins[key] ?? null);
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
