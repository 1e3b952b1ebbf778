import { encode } from './json.ts';
import { natives } from './natives.ts';

type Write = (...values: unknown[]) => void;

function writer(level: string): Write {
  return (...values) => natives.log(level, JSON.stringify(values.map(describe).join(' ')));
}

export const log = { debug: writer('debug'), info: writer('info'), warn: writer('warn'), error: writer('error') };

export function describe(value: unknown): string {
  try {
    if (typeof value !== 'object' || value === null || value instanceof Error) return String(value);
    return natives.unmarkNumbers(encode(value));
  } catch {
    return Object.prototype.toString.call(value);
  }
}

/** The few that code written for a browser or for Node takes for granted. */
export const GLOBALS = {
  console: { ...log, log: log.info },
  crypto: { randomUUID: (): string => natives.uuid() },
  btoa: (text: unknown): unknown => JSON.parse(natives.btoa(JSON.stringify(String(text)))),
  atob: (text: unknown): unknown => JSON.parse(natives.atob(JSON.stringify(String(text)))),
};
