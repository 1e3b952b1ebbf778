import type { Limit } from '#problem';

export const CHECK_TIME: Limit = { name: 'checkTime', max: 15_000, unit: 'milliseconds of checking in a minute' };
