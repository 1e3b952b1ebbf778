import { Database, Layers } from 'lucide-react';
import type { Tenant } from '../api/index.ts';
import type { Choice } from '../kit/index.ts';

export const MODES: readonly Choice<Tenant['mode']>[] = [
  {
    value: 'schema',
    label: 'Shared database',
    icon: Layers,
    description: 'Schema mode: a PostgreSQL schema of its own. Light, and right for most tenants.',
  },
  {
    value: 'database',
    label: 'Own database',
    icon: Database,
    description: 'Database mode: its own database and login, so PostgreSQL itself keeps it apart.',
  },
];
