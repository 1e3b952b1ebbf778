import type { Limit } from '#problem';

export const DATA_TOKEN_TIME: Limit = { name: 'dataTokenTime', max: 900, unit: 'seconds in the life of a data token' };
