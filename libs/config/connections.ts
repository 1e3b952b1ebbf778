import type { Config } from './config.ts';

/** TypeORM's pool of four, and as many that listen for notifications. */
const OWN = 8;
/** Three for each of five queues in a worker, and one to hand mail in. */
const QUEUES_IN_POSTGRES = 16;

/** The most connections to `DATABASE_URL` that a process holds beside `TERRACE_MAX_CONNECTIONS`. */
export function connectionsOutsideBudget({ redisUrl }: Pick<Config, 'redisUrl'>): number {
  return redisUrl ? OWN : OWN + QUEUES_IN_POSTGRES;
}
