import { FileCode2, Network, Rocket, SquareFunction } from 'lucide-react';
import { page, type Feature } from '../shell/feature.ts';

const DEPLOYS = { parent: ['Deploys', 'deploys'] } as const;

export const feature: Feature = {
  tenantRoutes: [
    page('schema', 'Schema', async () => (await import('./editor/editor-page.tsx')).EditorPage),
    page('schema/review', 'Review', async () => (await import('./plan/review-page.tsx')).ReviewPage, {
      parent: ['Schema', 'schema'],
      role: 'admin',
    }),
    page('diagram', 'Diagram', async () => (await import('./diagram/diagram-page.tsx')).DiagramPage),
    page('deploys', 'Deploys', async () => (await import('./deploys/deploys-page.tsx')).DeploysPage, {
      children: [
        page('', 'History', async () => (await import('./deploys/history-tab.tsx')).HistoryTab),
        page('dropped', 'Dropped data', async () => (await import('./deploys/artifacts-tab.tsx')).ArtifactsTab),
        page('drift', 'Drift', async () => (await import('./deploys/drift-tab.tsx')).DriftTab),
      ],
    }),
    page('deploys/:id', 'Progress', async () => (await import('./deploys/progress-page.tsx')).ProgressPage, DEPLOYS),
    page(
      'deploys/versions/:version',
      ({ version }) => `Version ${version}`,
      async () => (await import('./deploys/version-page.tsx')).VersionPage,
      DEPLOYS,
    ),
    page(
      'deploys/versions/:version/rollback',
      'Roll back',
      async () => (await import('./plan/rollback-page.tsx')).RollbackPage,
      { ...DEPLOYS, role: 'admin' },
    ),
    page('procedures', 'Procedures', async () => (await import('./procedures/procedures-page.tsx')).ProceduresPage),
  ],
  tenantNav: [
    { group: 'Build', order: 20, label: 'Schema', to: 'schema', icon: FileCode2, keywords: ['editor', 'functions'] },
    { group: 'Build', order: 30, label: 'Diagram', to: 'diagram', icon: Network, keywords: ['models', 'relations'] },
    {
      group: 'Build',
      order: 40,
      label: 'Deploys',
      to: 'deploys',
      icon: Rocket,
      keywords: ['rollback', 'drift', 'artifacts'],
    },
    {
      group: 'Build',
      order: 50,
      label: 'Procedures',
      to: 'procedures',
      icon: SquareFunction,
      keywords: ['rpc', 'logs'],
    },
  ],
};
