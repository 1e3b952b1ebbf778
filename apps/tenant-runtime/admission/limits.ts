import type { Config } from '#config';
import type { Limit } from '#problem';

export const BACKLOG = {
  /** This many may always be under way: enough for 300 database-mode tenants that each wait for a connection. */
  least: 400,
  /** Beyond that, as many as were answered in this time, which is so about the longest that one waits. */
  waitMs: 2000,
  /** A burst is taken whole if it comes within this time. */
  burstMs: 250,
} as const;

export function backlog(max: number): Limit {
  return {
    name: 'backlog',
    max,
    unit: 'requests under way, at the pace that this runtime has now',
    code: 'overloaded',
  };
}

/** Parsed and planned, a body takes several times its size. One tenant can have half of this. */
export function heldBytes({ maxBodyBytes }: Config): Limit {
  const max = Math.max(128 * 2 ** 20, 4 * maxBodyBytes);
  return { name: 'heldBytes', max, unit: 'bytes of bodies being worked on, half for a tenant', code: 'overloaded' };
}

export function arrivingBytes(config: Config): Limit {
  return { ...heldBytes(config), name: 'arrivingBytes', unit: 'bytes of bodies that have come in part' };
}

/** A shorter body costs no more than the headers of its connection may. */
export const WATCHED_FROM_BYTES = 32 * 1024;
