import {
  Boxes,
  Building2,
  Gauge,
  Layers,
  ListChecks,
  ReceiptText,
  Server,
  Stethoscope,
  UsersRound,
} from 'lucide-react';
import { page, type Feature, type NavEntry } from '../shell/feature.ts';

const OPERATOR = { operator: true } as const;
const FLEETS = { parent: ['Fleets', '/fleets'] } as const;

function under(label: string, to: string): { operator: true; parent: [string, string] } {
  return { operator: true, parent: [label, `/operator/${to}`] };
}

function entry(order: number, label: string, to: string, icon: NavEntry['icon'], ...keywords: string[]): NavEntry {
  return { group: 'Operator', operator: true, order, label, to: `/operator/${to}`, icon, keywords };
}

export const feature: Feature = {
  routes: [
    page('fleets', 'Fleets', async () => (await import('./fleets/fleets-page.tsx')).FleetsPage),
    page(
      'fleets/:name',
      ({ name }) => name,
      async () => (await import('./fleets/fleet-page.tsx')).FleetPage,
      FLEETS,
    ),
    page(
      'fleets/:name/schema',
      ({ name }) => `Schema of ${name}`,
      async () => (await import('./fleets/fleet-editor-page.tsx')).FleetEditorPage,
      FLEETS,
    ),
    page(
      'fleets/:name/review',
      ({ name }) => `Rollout to ${name}`,
      async () => (await import('./rollouts/review-page.tsx')).RolloutReviewPage,
      FLEETS,
    ),
    page(
      'fleets/:name/rollouts/:id',
      ({ name }) => `Rollout to ${name}`,
      async () => (await import('./rollouts/rollout-page.tsx')).RolloutPage,
      FLEETS,
    ),
    page(
      'operator/tenants',
      'All tenants',
      async () => (await import('./tenants/tenants-page.tsx')).TenantsPage,
      OPERATOR,
    ),
    page(
      'operator/tenants/:tenant',
      ({ tenant }) => tenant,
      async () => (await import('./tenants/tenant-page.tsx')).TenantPage,
      under('All tenants', 'tenants'),
    ),
    page(
      'operator/clusters',
      'Clusters',
      async () => (await import('./clusters/clusters-page.tsx')).ClustersPage,
      OPERATOR,
    ),
    page(
      'operator/clusters/:name',
      ({ name }) => name,
      async () => (await import('./clusters/cluster-page.tsx')).ClusterPage,
      under('Clusters', 'clusters'),
    ),
    page('operator/tiers', 'Tiers', async () => (await import('./tiers/tiers-page.tsx')).TiersPage, OPERATOR),
    page(
      'operator/tiers/:name',
      ({ name }) => name,
      async () => (await import('./tiers/tier-page.tsx')).TierPage,
      under('Tiers', 'tiers'),
    ),
    page(
      'operator/operations',
      'Operations',
      async () => (await import('./operations/operations-page.tsx')).OperationsPage,
      OPERATOR,
    ),
    page(
      'operator/upgrades',
      'Upgrades',
      async () => (await import('./rollouts/upgrades-page.tsx')).UpgradesPage,
      OPERATOR,
    ),
    page(
      'operator/upgrades/:id',
      'Upgrade',
      async () => (await import('./rollouts/rollout-page.tsx')).RolloutPage,
      under('Upgrades', 'upgrades'),
    ),
    page(
      'operator/accounts',
      'Accounts',
      async () => (await import('./accounts/accounts-page.tsx')).AccountsPage,
      OPERATOR,
    ),
    page('operator/usage', 'Usage', async () => (await import('./usage/usage-page.tsx')).UsagePage, OPERATOR),
    page('operator/doctor', 'Doctor', async () => (await import('./doctor/doctor-page.tsx')).DoctorPage, OPERATOR),
  ],
  nav: [
    { group: 'Workspace', order: 20, label: 'Fleets', to: '/fleets', icon: Boxes, keywords: ['rollout'] },
    entry(10, 'All tenants', 'tenants', Building2, 'suspend', 'move'),
    entry(20, 'Clusters', 'clusters', Server, 'drain', 'postgres'),
    entry(30, 'Tiers', 'tiers', Gauge, 'limits', 'features'),
    entry(40, 'Accounts', 'accounts', UsersRound),
    entry(50, 'Usage', 'usage', ReceiptText, 'billing', 'export'),
    entry(60, 'Operations', 'operations', ListChecks),
    entry(70, 'Upgrades', 'upgrades', Layers),
    entry(80, 'Doctor', 'doctor', Stethoscope, 'health'),
  ],
};
