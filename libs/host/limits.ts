import type { Limit } from '#problem';

export const WAITING: Limit = {
  name: 'longTransactionQueue',
  max: 500,
  unit: "of a tenant's long transactions waiting",
};
export const WAIT: Limit = {
  name: 'longTransactionWait',
  max: 15_000,
  unit: 'milliseconds of waiting for other functions, imports and exports to end',
};
