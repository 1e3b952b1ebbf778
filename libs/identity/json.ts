import { isSafeNumber, parse, stringify } from 'lossless-json';

export function parseJson(text: string): unknown {
  return parse(text);
}

export function stringifyJson(value: unknown): string {
  return stringify(value) ?? 'null';
}

export function parseClaims(text: string): Record<string, unknown> {
  return parse(text, null, (digits) => (isSafeNumber(digits) ? Number(digits) : digits)) as Record<string, unknown>;
}
