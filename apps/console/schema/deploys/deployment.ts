import type { UseQueryResult } from '@tanstack/react-query';
import { useParams } from 'react-router';
import { path, useControl, useTenant, type Operation } from '../../api/index.ts';
import type { Release } from '../draft/release.ts';
import type { Step, Warning } from '../plan/plan.ts';

export interface Deployment {
  /** That of its operation, unless a rollout made it. */
  readonly id: string;
  readonly version: number;
  readonly status: 'expanding' | 'contracting' | 'succeeded' | 'failed';
  readonly rollbackTo: number | null;
  readonly actor: Operation['actor'] | null;
  readonly error: string | null;
  readonly steps: readonly Step[];
  readonly warnings: readonly Warning[];
  readonly startedAt: string;
  readonly finishedAt: string | null;
}

export type Version = Deployment & Release;

export function useVersionParam(): string {
  return useParams()['version'] ?? '';
}

export function useVersion(version: string | number, enabled = true): UseQueryResult<Version> {
  return useControl<Version>(useTenant().base + path`/deployments/${String(version)}`, undefined, { enabled });
}

export function describeDeployment({ rollbackTo, steps }: Deployment): string {
  if (rollbackTo !== null) return `Rollback to version ${rollbackTo}`;
  const first = steps.find(({ risk }) => risk !== 'safe') ?? steps[0];
  if (!first) return 'No table changes';
  return steps.length > 1 ? `${first.summary}, and ${steps.length - 1} more` : first.summary;
}
