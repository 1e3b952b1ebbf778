import type { Limit } from '#problem';

/** A source says an enum's values or a mixin's comment once, and an outline says them again at each use. */
export const OUTLINE_SIZE: Limit = { name: 'outlineSize', max: 20_000_000, unit: 'characters of fields in an outline' };
