import { isJsonObject, stringifyJson } from '../api/json.ts';

/** A side is undefined where the field was absent. */
export interface FieldChange {
  /** Dotted, for a member of an object. */
  readonly field: string;
  readonly before: unknown;
  readonly after: unknown;
}

export const REDACTED = '[redacted]';
const DEEPEST = 8;

function membersOf(value: unknown): Map<string, unknown> | undefined {
  return isJsonObject(value) ? new Map(Object.entries(value)) : undefined;
}

function compare(before: Map<string, unknown>, after: Map<string, unknown>, parents: readonly string[]): FieldChange[] {
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((name) => {
    const [was, now, path] = [before.get(name), after.get(name), [...parents, name]];
    const [earlier, later] = [membersOf(was), membersOf(now)];
    if (earlier && later && path.length < DEEPEST) return compare(earlier, later, path);
    // A secret is in an update's entry only because it changed.
    const isSame =
      before.has(name) === after.has(name) &&
      stringifyJson(was) === stringifyJson(now) &&
      !(was === REDACTED && parents.length === 0);
    return isSame ? [] : { field: path.join('.'), before: was, after: now };
  });
}

/** What differs between the two sides of an audit entry. Either may be null. */
export function fieldChanges(before: unknown, after: unknown): FieldChange[] {
  const none = new Map<string, unknown>();
  return compare(membersOf(before) ?? none, membersOf(after) ?? none, []);
}
