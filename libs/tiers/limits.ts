import type { Limit } from '#problem';

export const TIERS: Limit = { name: 'tiers', max: 1000, unit: 'tiers' };
