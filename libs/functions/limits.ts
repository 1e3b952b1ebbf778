import type { Limit } from '#problem';

const MIB = 2 ** 20;
const DAY_MS = 86_400_000;

/** A limit that ends a call. It is the code's fault, and the code cannot catch it. */
function fatal(name: string, max: number, unit: string): Limit {
  return { name, max, unit, code: 'function_failed' };
}

export const FUNCTIONS_SIZE: Limit = {
  name: 'functionsSize',
  max: 1_000_000,
  unit: 'bytes of functions',
  code: 'invalid_functions',
};

export const PROCEDURE_CPU = fatal('procedureCpu', 2000, 'milliseconds of computing in a call');
export const JOB_CPU = fatal('jobCpu', 10_000, 'milliseconds of computing in an attempt at a job');
export const COMPILE_CPU = fatal('compileCpu', 10_000, 'milliseconds to compile the functions');
export const MEMORY = fatal('functionMemory', 64 * MIB, 'bytes of memory');
export const STACK = fatal('functionStack', MIB / 2, 'bytes of stack');
export const OUTPUT = fatal('functionOutput', 4 * MIB, 'bytes of JSON in a result, or in one use of the context');
export const CONTEXT_CALLS = fatal('contextCalls', 10_000, 'uses of the context');
export const CONTEXT_BYTES = fatal('contextBytes', 64 * MIB, 'bytes of JSON to and from the context');

export function timeLimit(max: number): Limit {
  return fatal('functionTime', max, 'milliseconds, as @@timeout says');
}

export const FETCHES: Limit = { name: 'fetches', max: 50, unit: 'uses of fetch' };
export const MAILS: Limit = { name: 'mails', max: 20, unit: 'mails' };
export const MAIL_LENGTH: Limit = { name: 'mailLength', max: 100_000, unit: 'characters in a mail' };
export const ENQUEUES: Limit = { name: 'enqueues', max: 1000, unit: 'uses of enqueue' };

export const CACHE_KEY: Limit = { name: 'cacheKey', max: 200, unit: 'characters in a key of the cache' };
export const CACHE_TTL: Limit = { name: 'cacheTtl', max: 30 * DAY_MS, unit: 'milliseconds in the cache' };
export const CACHE_VALUE: Limit = { name: 'cacheValue', max: 65_536, unit: 'bytes of JSON in a cached value' };
export const CACHE_ENTRIES: Limit = { name: 'cacheEntries', max: 10_000, unit: "entries in a tenant's cache" };
export const CACHE_BYTES: Limit = { name: 'cacheBytes', max: 16 * MIB, unit: "bytes in a tenant's cache" };

export const LOG_LINES: Limit = { name: 'logLines', max: 200, unit: 'lines of log from a call' };
export const LOG_LENGTH: Limit = { name: 'logLength', max: 32_768, unit: 'characters of log from a call' };
export const LOGGED_CALLS: Limit = { name: 'loggedCalls', max: 1000, unit: "calls in a tenant's log" };
export const LOG_DAYS = 7;

export const SECRETS: Limit = { name: 'secrets', max: 100, unit: 'secrets for a tenant' };
export const SECRET_LENGTH: Limit = { name: 'secretLength', max: 16_384, unit: 'characters in a secret' };

export const WAITING_CALLS: Limit = {
  name: 'waitingCalls',
  max: 500,
  unit: "of a tenant's calls waiting for a thread",
};
export const THREAD_WAIT: Limit = { name: 'threadWait', max: 15_000, unit: 'milliseconds of waiting for a thread' };

/** How often a call starts again after losing a deadlock, and a write after losing a race. */
export const ATTEMPTS = 5;
/** The characters of JavaScript and source maps that a process keeps compiled. */
export const CACHED_CODE = 64 * MIB;
