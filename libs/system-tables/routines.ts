import { hash } from 'node:crypto';
import { qualify } from '#sql';
import { SYSTEM_PREFIX } from './names.ts';

/** An immutable function in each tenant's namespace that gives its id. Statements so stay the same for all tenants. */
export const TENANT_ID_FUNCTION = `${SYSTEM_PREFIX}tenant_id`;

/**
 * The fence of a schema is an immutable function that returns true. Every statement compiled from that schema calls
 * it, which costs nothing once the statement is planned. A deploy drops it when such statements stop being safe, so a
 * runtime that has not heard of the deploy gets an error, reloads and retries, and never reads or writes by stale rules.
 */
export function fenceName(schemaHash: string): string {
  return `${SYSTEM_PREFIX}fence_${schemaHash.slice(0, 16)}`;
}

/**
 * What ends the name of each function in a namespace. To find a function, even by a qualified name, a backend loads and
 * searches those of that name in every namespace, and loads them again whenever any function changes.
 */
export function routineSuffix(namespace: string): string {
  return `_${hash('sha256', namespace).slice(0, 12)}`;
}

export function qualifyRoutine(namespace: string, name: string): string {
  return qualify(namespace, name + routineSuffix(namespace));
}
