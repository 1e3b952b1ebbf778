import { Globe, KeySquare, Network, Power, Settings } from 'lucide-react';
import { page, type Feature } from '../shell/feature.ts';

const TAB = { group: 'Foot', order: 10, hidden: true } as const;

export const feature: Feature = {
  tenantRoutes: [
    page('settings', 'Settings', async () => (await import('./settings-page.tsx')).SettingsPage, {
      children: [
        page('', 'General', async () => (await import('./general-tab.tsx')).GeneralTab),
        page('network', 'Network', async () => (await import('./network-tab.tsx')).NetworkTab),
        page('domains', 'Domains', async () => (await import('./domains-tab.tsx')).DomainsTab),
        page('secrets', 'Secrets', async () => (await import('./secrets-tab.tsx')).SecretsTab),
        page('lifecycle', 'Lifecycle', async () => (await import('./lifecycle-tab.tsx')).LifecycleTab, {
          role: 'owner',
        }),
      ],
    }),
  ],
  tenantNav: [
    {
      group: 'Foot',
      order: 0,
      label: 'Settings',
      to: 'settings',
      icon: Settings,
      keywords: ['name', 'mcp', 'retention'],
    },
    {
      ...TAB,
      label: 'Network',
      to: 'settings/network',
      icon: Network,
      keywords: ['cors', 'allow-list', 'maintenance'],
    },
    { ...TAB, label: 'Domains', to: 'settings/domains', icon: Globe },
    { ...TAB, label: 'Secrets', to: 'settings/secrets', icon: KeySquare },
    {
      ...TAB,
      label: 'Lifecycle',
      to: 'settings/lifecycle',
      icon: Power,
      role: 'owner',
      keywords: ['clone', 'mode', 'move', 'suspend', 'delete'],
    },
  ],
};
