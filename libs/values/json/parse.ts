import { isUtf8 } from 'node:buffer';
import { Problem } from '#problem';
import type { Json } from './json.ts';
import { scanJson } from './scan.ts';
import { parseWithStandIns } from './stand-ins.ts';
import { unstorablePlaces } from './storable.ts';

const BYTE_ORDER_MARK = 0xfeff;

/** Parses JSON and keeps every digit of its numbers. Throws a Problem for bad syntax, bad UTF-8 or a passed limit. */
export function parseJson(source: Buffer | string): Json {
  if (typeof source !== 'string' && !isUtf8(source)) throw invalidUtf8(source);
  const decoded = source.toString();
  const text = decoded.charCodeAt(0) === BYTE_ORDER_MARK ? decoded.slice(1) : decoded;
  const starts = scanJson(text);
  // Stand-ins would move the position of an error, so the text itself is asked for that.
  const json = starts.length > 0 ? parseWithStandIns(text, starts) : undefined;
  return json === undefined ? parseSyntax(text) : json;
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

/** Finds the fields that hold the bad bytes, by decoding each as a lone surrogate. */
function invalidUtf8(bytes: Buffer): Problem {
  const withoutReplacements = Buffer.from(bytes.toString('latin1').replaceAll('\xEF\xBF\xBD', '?'), 'latin1');
  const json = parseJson(withoutReplacements.toString().replaceAll('\uFFFD', '\uDFFF'));
  const errors = unstorablePlaces(json, '');
  const place = errors[0]?.field ? ` in ${errors[0].field}` : '';
  return new Problem('malformed_body', `The body is not valid UTF-8${place}.`, { errors });
}
