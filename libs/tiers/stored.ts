import type { Queryable } from '#sql';
import { FREE, UNLIMITED } from './built-in.ts';
import { changeTier, type Tier, type TierChanges } from './tier.ts';

/** A row of `terrace.tiers`. */
export interface StoredTier extends TierChanges {
  readonly name: string;
}

/** What a row leaves unsaid is as in `free` for that tier, and otherwise allowed: a release takes nothing away. */
export function readTier(stored: StoredTier): Tier {
  return changeTier(stored.name === FREE.name ? FREE : { ...UNLIMITED, name: stored.name }, stored);
}

export async function findTier(registry: Queryable, name: string): Promise<Tier | undefined> {
  const [stored] = await registry.query<StoredTier>({
    text: 'SELECT name, features, limits FROM terrace.tiers WHERE name = $1',
    values: [name],
    prepare: true,
  });
  return stored && readTier(stored);
}
