import { isJsonObject } from './json.ts';

/**
 * The JSON merge patch from one object to another. It names only what differs, so that a form neither undoes what someone
 * else has changed meanwhile nor pins a default. `before` is what the form opened with, and not what a later refresh
 * has brought.
 */
export function mergePatch(before: object, after: object): Record<string, unknown> {
  const [earlier, later] = [before, after].map((side) => new Map<string, unknown>(Object.entries(side)));
  const patch = new Map<string, unknown>();
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const [was = null, now = null] = [earlier?.get(key), later?.get(key)];
    if (JSON.stringify(was) === JSON.stringify(now)) continue;
    patch.set(key, isJsonObject(was) && isJsonObject(now) ? mergePatch(was, now) : now);
  }
  return Object.fromEntries(patch);
}
