import { limitExceeded, Problem, type Limit } from '#problem';

export interface ConnectionOptions {
  /** Connections that this process may hold, over all targets. */
  readonly max: number;
  /** Connections to one URL. By default nine tenths of `max`. */
  readonly maxPerTarget?: number;
  /** Connections that one share may use at once. By default four fifths of `maxPerTarget`, and never all. */
  readonly maxPerShare?: number;
  /** Connections that a flood of slow statements is held to while others are active. By default one in sixteen. */
  readonly maxPerSlowShare?: number;
  /** A statement or transaction that holds a connection for this long is slow. */
  readonly slowMs?: number;
  /** How long a tenant waits for a busy backend that knows it, before it takes one that does not. */
  readonly homeWaitMs?: number;
  /** Statements that may wait for a connection, in all and of one share. */
  readonly maxQueued?: number;
  readonly maxQueuedPerShare?: number;
  readonly maxWaitMs?: number;
  /** A backend never returns the memory of its plans and catalogue caches, so past either bound it is replaced. */
  readonly maxPreparedPerConnection?: number;
  readonly maxSharesPerConnection?: number;
  readonly idleMs?: number;
  /** A server that does not answer for this long loses its connections, if there are other servers to give them to. */
  readonly silenceMs?: number;
  /** False turns named statements off. Behind a pooler such as PgBouncer they are off in any case. */
  readonly prepare?: boolean;
}

export type PoolLimits = Required<ConnectionOptions>;

/** A plan takes about 130 KB for this much SQL, so a longer statement counts as several. */
export const PREPARED_LENGTH = 1000;
/** A lone statement waits this many times `homeWaitMs` for a home that keeps serving others. */
export const HOME_PATIENCE = 10;

export const CONVOY = {
  /** The most statements in one, and the time that they are expected to take. */
  statements: 16,
  ms: 10,
  /** With this many trips under way, a convoy waits for one to end, but never longer than `waitMs`. */
  busy: 2,
  waitMs: 4,
  /** After a failure, or a trip this long, its statements go alone for `caution` times as long. */
  setbackMs: 100,
  caution: 5,
  /** A statement's best time grows by this factor with each trip, so that it follows a growing table. */
  forgetting: 1.01,
  /** The statements of one tenant whose times are kept. */
  timings: 64,
} as const;

export const CARPOOL = {
  /** While the event loop is this busy and `CONVOY.busy` are under way, the next waits, but no longer than `waitMs`. */
  pressed: 0.4,
  waitMs: 25,
  sampleMs: 250,
  reviewMs: 5,
} as const;

/** A backend that is fuller than this takes a strange tenant only when no new one can be had. */
export const SPARE_FULLNESS = 0.25;

/** Among more tenants than that, one waits for its home as long as several usual loans take. */
export const CROWD = { medianLoans: 16, medianStep: 1.05, longestWaitMs: 400 } as const;

export const NURSERY = {
  /** The backends of one database that take in new tenants at a time. */
  backends: 3,
  /** One takes in no more once it is this full. The rest is for the statements that its tenants have yet to send. */
  full: 0.7,
  /** When there is no place for another, it replaces a full backend that has been idle this long. */
  staleMs: 1000,
} as const;

export const THROTTLE = {
  /** How long after its last quick statement a tenant counts as active. */
  neighbourMs: 2_000,
  /** How long after a flood a share stays throttled. */
  memoryMs: 5_000,
  /** The slow statements of one share that are remembered. */
  slowTexts: 32,
} as const;

export const CONNECT_TIMEOUT_MS = 10_000;
/** How long closing waits for work in flight, or for a server to answer a goodbye. */
export const CLOSE_TIMEOUT_MS = 5_000;
/** Sessions are background work, and may queue behind whole deploys. */
export const SESSION_WAIT: Limit = {
  name: 'sessionWait',
  max: 600_000,
  unit: 'milliseconds of waiting for a database session',
  code: 'overloaded',
};

export function poolLimits(options: ConnectionOptions): PoolLimits {
  const { max } = options;
  const maxPerTarget = Math.min(max, options.maxPerTarget ?? max - Math.floor(max / 10));
  const keptForOthers = Math.max(1, Math.floor(maxPerTarget / 5));
  return {
    max,
    maxPerTarget,
    maxPerShare: options.maxPerShare ?? Math.max(1, maxPerTarget - keptForOthers),
    maxPerSlowShare: options.maxPerSlowShare ?? Math.max(1, Math.floor(maxPerTarget / 16)),
    slowMs: options.slowMs ?? 25,
    homeWaitMs: options.homeWaitMs ?? 20,
    maxQueued: options.maxQueued ?? 10_000,
    maxQueuedPerShare: options.maxQueuedPerShare ?? 2_000,
    maxWaitMs: options.maxWaitMs ?? 15_000,
    maxPreparedPerConnection: options.maxPreparedPerConnection ?? 1250,
    maxSharesPerConnection: options.maxSharesPerConnection ?? 250,
    idleMs: options.idleMs ?? 60_000,
    silenceMs: options.silenceMs ?? 8_000,
    prepare: options.prepare ?? true,
  };
}

export function queueFull(max: number): Problem {
  return overloaded({ name: 'connectionQueue', max, unit: 'statements waiting for a database connection' });
}

export function waitedTooLong(max: number): Problem {
  return overloaded({ name: 'connectionWait', max, unit: 'milliseconds of waiting for a database connection' });
}

export function overloaded(limit: Limit): Problem {
  const { message, extensions } = limitExceeded(limit, 'Try again.');
  return new Problem('overloaded', message, { extensions, retryAfterSeconds: 1 });
}
