import { LRUCache } from 'lru-cache';
import type { Schema } from '#schema';
import { CACHED_SQL_LENGTH, CACHED_VARIANTS } from '../limits.ts';
import type { Principal } from '../principal.ts';
import { compile, type Bindings, type Compiled, type SqlBuilder } from './builder.ts';

interface Entry {
  readonly variants: readonly Compiled[];
  /** Its key in `recent`. */
  readonly ticket: number;
}

type Shapes = Map<string, Entry>;

/** Stands for a variant's closures and bookkeeping, so that many tiny statements are bounded too. */
const OVERHEAD = 1024;

// Statements refer to their schema, so only the schema may hold them, or they would keep it alive. Their budget is
// one for the process, or ten thousand schemas would have ten thousand budgets.
const bySchema = new WeakMap<Schema, Shapes>();
const recent = new LRUCache<number, { shapes: WeakRef<Shapes>; shape: string }>({
  maxSize: CACHED_SQL_LENGTH,
  dispose: ({ shapes, shape }) => shapes.deref()?.delete(shape),
});
let tickets = 0;
let lookups = 0;

/** Of the whole process. Each miss draws a ticket. */
export function statementCacheStats(): { entries: number; lookups: number; misses: number } {
  return { entries: recent.size, lookups, misses: tickets };
}

/**
 * The statement for `shape`, shared by all tenants on the schema. `shape` must name everything that `write` reads
 * apart from the schema and what it asks the builder to decide.
 */
export function compileCached<Input extends Bindings = Bindings>(
  schema: Schema,
  principal: Principal,
  shape: string,
  write: (sql: SqlBuilder<Input>) => string,
): Compiled<Input> {
  lookups++;
  const entry = bySchema.get(schema)?.get(shape);
  if (entry) {
    recent.get(entry.ticket);
    for (const variant of entry.variants) if (variant.serves(principal)) return variant;
  }
  const fresh = compile(schema, principal, write);
  if (entry) recent.delete(entry.ticket);
  remember(schema, shape, [fresh, ...(entry?.variants.slice(0, CACHED_VARIANTS - 1) ?? [])]);
  return fresh;
}

function remember(schema: Schema, shape: string, variants: readonly Compiled[]): void {
  const shapes: Shapes = bySchema.get(schema) ?? new Map();
  bySchema.set(schema, shapes);
  const ticket = tickets++;
  const size = variants.reduce((sum, { length }) => sum + length + OVERHEAD, shape.length);
  recent.set(ticket, { shapes: new WeakRef(shapes), shape }, { size });
  if (recent.has(ticket)) shapes.set(shape, { variants, ticket });
}
