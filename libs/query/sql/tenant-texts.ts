import { quoteName } from '#sql';
import { TENANT_SQL_LENGTH } from '../limits.ts';

// One budget for the process. It is emptied when full, which costs each statement one join: less than keeping order.
let texts = new WeakMap<readonly string[], Map<string, string>>();
let length = 0;

/**
 * A statement's text for one tenant, from the `parts` that its namespace goes between. The same string object comes back
 * each time, so the pool finds its prepared form without reading it again.
 */
export function textFor(parts: readonly string[], namespace: string): string {
  const known = texts.get(parts)?.get(namespace);
  if (known !== undefined) return known;
  const text = parts.join(quoteName(namespace));
  length += text.length;
  if (length > TENANT_SQL_LENGTH) [texts, length] = [new WeakMap(), text.length];
  texts.set(parts, (texts.get(parts) ?? new Map<string, string>()).set(namespace, text));
  return text;
}
