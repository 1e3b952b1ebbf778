import { eventually, succeeded, type TestTenant } from '../../support/index.ts';

export interface RunView {
  readonly id: string;
  readonly name: string;
  readonly status: string;
}

/** A tenant's `/jobs`, as its admin sees them. */
export function jobsOf({ admin }: Pick<TestTenant, 'admin'>) {
  const show = (id: string) => succeeded(admin.get<RunView>(`/jobs/${id}`));
  return {
    show,
    start: (name: string, more = {}) => succeeded(admin.post<RunView>('/jobs', { name, ...more })),
    /** Resolves with the run as it has ended. */
    run: (name: string, args = {}) => succeeded(admin.post<RunView>('/jobs?wait=true', { name, args })),
    list: async (query = '') => (await succeeded(admin.get<{ items: RunView[] }>(`/jobs?limit=1000&${query}`))).items,
    count: async (query: string) => (await succeeded(admin.get<{ total: number }>(`/jobs?count=true&${query}`))).total,
    attempts: async (id: string) => (await succeeded(admin.get<{ items: object[] }>(`/jobs/${id}/logs`))).items,
    until: (id: string, status: string) => eventually(async () => (await show(id)).status === status),
  };
}
