import { MARK, marking } from './mark.ts';

const MARKED = new RegExp(`"${MARK}([^"]*)"`, 'g');

/** `JSON.stringify` for values that may hold an `ExactNumber`. It is one pass, as a walk of a large object is slow. */
export function stringifyJson(value: unknown): string {
  marking.isOn = true;
  marking.wasUsed = false;
  try {
    const text = JSON.stringify(value) ?? 'null';
    return marking.wasUsed ? text.replaceAll(MARKED, '$1') : text;
  } finally {
    marking.isOn = false;
  }
}
