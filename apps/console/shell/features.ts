import { hasRole } from '../api/tenant.ts';
import type { Role } from '../api/types.ts';
import type { Audience, Feature, NavEntry } from './feature.ts';

const GROUPS: readonly NavEntry['group'][] = ['Workspace', 'Operator', 'Top', 'Build', 'Access', 'Activity', 'Foot'];

export const features = Object.values(
  import.meta.glob<Feature>(['../*/feature.ts', '!./feature.ts'], { eager: true, import: 'feature' }),
);

export interface Viewer {
  readonly operator: boolean;
  readonly role?: Role;
}

export function admits({ operator, role }: Audience, viewer: Viewer): boolean {
  return (!operator || viewer.operator) && hasRole(viewer.role ?? 'viewer', role);
}

export function navEntries(kind: 'nav' | 'tenantNav', viewer: Viewer): NavEntry[] {
  return features
    .flatMap((feature) => feature[kind] ?? [])
    .filter((entry) => admits(entry, viewer))
    .toSorted((a, b) => GROUPS.indexOf(a.group) - GROUPS.indexOf(b.group) || a.order - b.order);
}
