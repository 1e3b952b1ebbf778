import { BookOpen, ChartLine, DatabaseBackup, ListChecks, ScrollText, Webhook } from 'lucide-react';
import { page, type Feature } from '../shell/feature.ts';

export const feature: Feature = {
  tenantRoutes: [
    page('activity/audit', 'Audit log', async () => (await import('./logs/audit-page.tsx')).AuditPage),
    page('activity/audit/admin', 'Admin activity', async () => (await import('./logs/admin-page.tsx')).AdminPage),
    page('activity/jobs', 'Jobs', async () => (await import('./jobs/jobs-page.tsx')).JobsPage),
    page('activity/webhooks', 'Webhooks', async () => (await import('./webhooks/webhooks-page.tsx')).WebhooksPage, {
      role: 'admin',
    }),
    page('activity/webhooks/:id', 'Webhook', async () => (await import('./webhooks/webhook-page.tsx')).WebhookPage, {
      parent: ['Webhooks', 'activity/webhooks'],
      role: 'admin',
    }),
    page('activity/usage', 'Usage', async () => (await import('./usage/usage-page.tsx')).UsagePage),
    page('activity/backups', 'Backups', async () => (await import('./backups/backups-page.tsx')).BackupsPage),
    page('activity/api', 'API docs', async () => (await import('./reference/reference-page.tsx')).ReferencePage),
  ],
  tenantNav: [
    {
      group: 'Activity',
      order: 10,
      label: 'Audit log',
      to: 'activity/audit',
      icon: ScrollText,
      keywords: ['history', 'changes', 'verify', 'admin activity'],
    },
    {
      group: 'Activity',
      order: 20,
      label: 'Jobs',
      to: 'activity/jobs',
      icon: ListChecks,
      keywords: ['schedules', 'cron', 'runs'],
    },
    {
      group: 'Activity',
      order: 30,
      label: 'Webhooks',
      to: 'activity/webhooks',
      icon: Webhook,
      role: 'admin',
      keywords: ['deliveries', 'events'],
    },
    {
      group: 'Activity',
      order: 40,
      label: 'Usage',
      to: 'activity/usage',
      icon: ChartLine,
      keywords: ['requests', 'errors', 'latency', 'tier', 'limits'],
    },
    {
      group: 'Activity',
      order: 50,
      label: 'Backups',
      to: 'activity/backups',
      icon: DatabaseBackup,
      keywords: ['restore'],
    },
    {
      group: 'Activity',
      order: 60,
      label: 'API docs',
      to: 'activity/api',
      icon: BookOpen,
      keywords: ['openapi', 'reference', 'curl'],
    },
  ],
};
