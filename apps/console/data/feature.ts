import { Table2 } from 'lucide-react';
import { page, type Feature } from '../shell/feature.ts';

export const feature: Feature = {
  tenantRoutes: [
    page('data', 'Data', async () => (await import('./data-layout.tsx')).DataLayout, {
      children: [
        page('', 'Data', async () => (await import('./models/models-page.tsx')).ModelsPage),
        page('_files', 'Files', async () => (await import('./files/files-page.tsx')).FilesPage),
        page(
          ':model',
          ({ model }) => model ?? '',
          async () => (await import('./grid/grid-page.tsx')).GridPage,
        ),
      ],
    }),
  ],
  tenantNav: [
    { group: 'Build', order: 10, label: 'Data', to: 'data', icon: Table2, keywords: ['records', 'tables', 'files'] },
  ],
};
