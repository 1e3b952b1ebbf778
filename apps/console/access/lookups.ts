import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Outline } from '#codegen';
import { gathering, NAMES_STALE_MS, useControl, useTenant, WHOLE_LIST, type Page } from '../api/index.ts';
import { useSchema } from '../schema/live-schema.ts';
import type { User, UserRole } from './views.ts';

/** Ids have up to 128 characters, and go in one URL. */
const IDS_AT_ONCE = 30;

export function useOutline(): Outline | undefined {
  return useSchema().data?.outline;
}

export function useRoles(): UseQueryResult<Page<UserRole>> {
  return useControl<Page<UserRole>>(`${useTenant().base}/roles`, WHOLE_LIST);
}

const findUser = gathering(IDS_AT_ONCE, async (admin, ids) => {
  return (await admin.get<Page<User>>('/users', { query: { ids: ids.join(','), limit: IDS_AT_ONCE } })).items;
});

/** Undefined while it loads. Null for a user who has been deleted, or whom only an external provider knows. */
export function useUser(id: string | null): User | null | undefined {
  const { admin, base } = useTenant();
  const { data, isError } = useQuery({
    queryKey: ['control', `${base}/users`, 'named', id],
    queryFn: () => (id ? findUser(admin, id) : null),
    staleTime: NAMES_STALE_MS,
  });
  return isError ? null : data;
}
