import { LRUCache } from 'lru-cache';
import type { Schema } from '#schema';
import { CACHED_SQL_LENGTH, CACHED_VARIANTS } from '../limits.ts';
import type { Principal } from '../principal.ts';
import { compile, type Bindings, type Compiled, type SqlBuilder } from './builder.ts';

/** Stands for a variant's closures and bookkeeping, so that many tiny statements are bounded too. */
const OVERHEAD = 1024;

// One budget for the process: a cache for each schema would let ten thousand schemas hold ten thousand budgets.
const statements = new LRUCache<string, readonly Compiled[]>({
  maxSize: CACHED_SQL_LENGTH,
  sizeCalculation: (variants, key) => variants.reduce((sum, { length }) => sum + length + OVERHEAD, key.length),
});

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
  const key = schema.hash + shape;
  const variants = statements.get(key) ?? [];
  for (const variant of variants) if (variant.serves(principal)) return variant;
  const fresh = compile(schema, principal, write);
  statements.set(key, [fresh, ...variants.slice(0, CACHED_VARIANTS - 1)]);
  return fresh;
}
