import { quoteName } from '#sql';
import { routineSuffix } from '#system-tables';
import { TENANT_SQL_LENGTH } from '../limits.ts';

/** A statement for any tenant: text, and at every odd place the name of a hole. */
export type Template = readonly string[];

export const HOLES = { namespace: 'namespace', routineSuffix: 'suffix' } as const;

// One budget for the process. It is emptied when full, which costs each statement one join: less than keeping order.
let texts = new WeakMap<Template, Map<string, string>>();
let length = 0;

/** The same string object comes back each time, so the pool finds its prepared form without reading it again. */
export function textFor(template: Template, namespace: string): string {
  const known = texts.get(template)?.get(namespace);
  if (known !== undefined) return known;
  const [quoted, suffix] = [quoteName(namespace), routineSuffix(namespace)];
  const fill = (hole: string): string => (hole === HOLES.namespace ? quoted : suffix);
  const text = template.map((part, place) => (place % 2 === 0 ? part : fill(part))).join('');
  length += text.length;
  if (length > TENANT_SQL_LENGTH) [texts, length] = [new WeakMap(), text.length];
  texts.set(template, (texts.get(template) ?? new Map<string, string>()).set(namespace, text));
  return text;
}
