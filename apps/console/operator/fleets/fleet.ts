import type { UseQueryResult } from '@tanstack/react-query';
import { useParams } from 'react-router';
import { path, useControl } from '../../api/index.ts';
import type { Release } from '../../schema/draft/release.ts';
import { BUSY_MS, IDLE_MS } from '../operations/watch.ts';
import type { Rollout } from '../rollouts/rollout.ts';

export interface FleetSummary {
  readonly id: string;
  readonly name: string;
  readonly version: number;
  readonly members: number;
  readonly behind: number;
  readonly createdAt: string;
}

export interface Fleet extends FleetSummary, Release {
  /** The latest. */
  readonly rollout: Rollout | null;
}

/** The same in the API and in the console. */
export function fleetPath(name: string): string {
  return path`/fleets/${name}`;
}

/** The fleet that the page's URL names. */
export function useFleet(): UseQueryResult<Fleet> {
  return useControl<Fleet>(fleetPath(useParams()['name'] ?? ''), undefined, {
    refetchInterval: (fleet) => (fleet?.rollout?.status === 'running' ? 3 * BUSY_MS : IDLE_MS),
  });
}
