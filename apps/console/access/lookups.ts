import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Outline } from '#codegen';
import { useControl, useTenant, type Client, type Page } from '../api/index.ts';
import type { User, UserRole } from './views.ts';

/** The largest page, which holds all of a tenant's roles, members or jobs. */
export const WHOLE_LIST = { limit: 1000 };
export const NAMES_STALE_MS = 60_000;
/** Ids have up to 128 characters, and go in one URL. */
const IDS_AT_ONCE = 30;

export function useOutline(): Outline | undefined {
  const { base } = useTenant();
  return useControl<{ outline: Outline }>(`${base}/schema`).data?.outline;
}

export function useRoles(): UseQueryResult<Page<UserRole>> {
  return useControl<Page<UserRole>>(`${useTenant().base}/roles`, WHOLE_LIST);
}

interface Batch {
  readonly ids: string[];
  readonly users: Promise<readonly User[]>;
}

const gathering = new Map<string, Batch>();

/** The rows of one table ask in the same tick, and share a request. */
async function findUser(admin: Client, base: string, id: string): Promise<User | null> {
  let batch = gathering.get(base);
  if (!batch || batch.ids.length >= IDS_AT_ONCE) {
    const ids: string[] = [];
    const users = new Promise((resolve) => setTimeout(resolve)).then(async () => {
      gathering.delete(base);
      return (await admin.get<Page<User>>('/users', { query: { ids: ids.join(','), limit: IDS_AT_ONCE } })).items;
    });
    gathering.set(base, (batch = { ids, users }));
  }
  batch.ids.push(id);
  return (await batch.users).find((user) => user.id === id) ?? null;
}

/** Undefined while it loads. Null for a user who has been deleted, or whom only an external provider knows. */
export function useUser(id: string | null): User | null | undefined {
  const { admin, base } = useTenant();
  const { data, isError } = useQuery({
    queryKey: ['control', `${base}/users`, 'named', id],
    queryFn: () => (id ? findUser(admin, base, id) : null),
    staleTime: NAMES_STALE_MS,
  });
  return isError ? null : data;
}
