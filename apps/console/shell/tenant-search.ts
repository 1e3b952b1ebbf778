import { useControl, type Page, type Tenant } from '../api/index.ts';
import { useDebounced } from '../kit/index.ts';

const MATCHES = 20;

/** The server searches, since an operator may have thousands. Undefined asks for nothing. */
export function useTenantSearch(text: string | undefined): { tenants: readonly Tenant[]; loading: boolean } {
  const typed = text?.trim().toLowerCase() ?? '';
  const search = useDebounced(typed, 150);
  const { data, isFetching } = useControl<Page<Tenant>>(
    '/tenants',
    { search, limit: MATCHES },
    { enabled: text !== undefined, keepPrevious: true },
  );
  // The last answer is narrowed at once, so that Enter never picks what no longer matches.
  const tenants = data?.items.filter(({ slug, name }) => slug.includes(typed) || name.toLowerCase().includes(typed));
  return { tenants: tenants ?? [], loading: isFetching || search !== typed };
}
