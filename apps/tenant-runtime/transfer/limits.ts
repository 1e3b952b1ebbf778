import { bodyBytes } from '#http';
import type { Config } from '#config';
import type { Limit } from '#problem';
import type { Principal } from '#query';
import { IMPORT_BYTES } from '#transfer';

/** A bound for the whole runtime, and a lower one so that no tenant takes it all. */
export interface Shared {
  readonly runtime: Limit;
  readonly tenant: Limit;
}

function shared(name: string, unit: string, runtime: number, tenant: number): Shared {
  return {
    runtime: { name, max: runtime, unit: `${unit} in a runtime`, code: 'overloaded' },
    tenant: { name, max: tenant, unit: `${unit} for a tenant in a runtime`, code: 'overloaded' },
  };
}

/** Each holds a connection from start to end, so together they must leave functions some of `LongTransactions`. */
export function concurrentImports({ maxConnections }: Config): Shared {
  return shared('concurrentImports', 'imports at once', Math.max(1, Math.floor(maxConnections / 5)), 2);
}

export function concurrentExports({ maxConnections }: Config): Shared {
  return shared('concurrentExports', 'exports at once', Math.floor(maxConnections / 3), 3);
}

export const SPOOLED_BYTES = shared('spooledBytes', 'bytes of imported files on disk', 8 * 2 ** 30, 3 * 2 ** 30);

/** Anyone at all may send what a policy lets them write, but no more of it than to any other route. */
export function importBytes(config: Config, { kind }: Principal): Limit {
  return kind === 'anonymous' ? bodyBytes(config) : IMPORT_BYTES;
}

export const PLACE_WAIT_MS = 15_000;

export const DEPLOY_WAIT: Limit = {
  name: 'deployWait',
  max: 60_000,
  unit: 'milliseconds of waiting for a deploy to get its tables',
  code: 'unavailable',
};

export const RESTART_WAIT: Limit = {
  name: 'restartWait',
  max: 1_800_000,
  unit: 'milliseconds of waiting for the deploy that an import gave way to',
  code: 'unavailable',
};

export const EXPORT_TIME: Limit = {
  name: 'exportTime',
  max: 900_000,
  unit: 'milliseconds for an export',
  code: 'request_timeout',
};

export const EXPORT_PAUSE: Limit = {
  name: 'exportPause',
  max: 30_000,
  unit: 'milliseconds in which the receiver of an export reads nothing',
  code: 'request_timeout',
};

export const EXPORT_LINK_TIME: Limit = {
  name: 'exportLinkTime',
  max: 60_000,
  unit: 'ms to open the link to an export',
};

export const PROGRESS_MS = 500;
