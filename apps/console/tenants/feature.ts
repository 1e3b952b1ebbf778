import { House, LayoutGrid, Plus } from 'lucide-react';
import { page, type Feature } from '../shell/feature.ts';

export const feature: Feature = {
  routes: [
    page('/tenants', 'Tenants', async () => (await import('./tenants-page.tsx')).TenantsPage),
    page('/new', 'New tenant', async () => (await import('./new/new-page.tsx')).NewPage, {
      parent: ['Tenants', '/tenants'],
    }),
  ],
  nav: [
    { group: 'Workspace', order: 0, label: 'Tenants', to: '/tenants', icon: LayoutGrid },
    { group: 'Workspace', order: 1, label: 'New tenant', to: '/new', icon: Plus, keywords: ['create'], hidden: true },
  ],
  tenantRoutes: [page('', 'Overview', async () => (await import('./overview/overview-page.tsx')).OverviewPage)],
  tenantNav: [{ group: 'Top', order: 0, label: 'Overview', to: '', icon: House, end: true, keywords: ['home', 'url'] }],
};
