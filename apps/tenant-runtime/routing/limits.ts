import type { Limit } from '#problem';

export const PAUSE_WAIT: Limit = { name: 'pauseWait', max: 5000, unit: 'milliseconds of waiting for a move' };
