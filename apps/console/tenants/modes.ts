import { Database, Layers } from 'lucide-react';
import type { Tenant } from '../api/index.ts';
import type { Choice } from '../kit/index.ts';

export const MODES: readonly Choice<Tenant['mode']>[] = [
  {
    value: 'schema',
    label: 'Schema mode',
    icon: Layers,
    description: 'Its own schema in a shared PostgreSQL database. Light, and right for most tenants.',
  },
  {
    value: 'database',
    label: 'Database mode',
    icon: Database,
    description: 'Its own database and login, so PostgreSQL itself keeps it apart.',
  },
];
