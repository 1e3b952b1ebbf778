import { useCallback } from 'react';
import { useLocation, useNavigate, useSearchParams } from 'react-router';

/** An empty value removes the parameter. */
export type ParamChanges = Readonly<Record<string, string | null | undefined>>;

function changed(search: string, changes: ParamChanges): string {
  const params = new URLSearchParams(search);
  for (const [name, value] of Object.entries(changes)) {
    if (value) params.set(name, value);
    else params.delete(name);
  }
  return `?${params}`;
}

/** Changes replace the entry in the history, unless `push` asks for a new one. */
export function useSetParams(): (changes: ParamChanges, options?: { readonly push?: boolean }) => void {
  const navigate = useNavigate();
  return useCallback(
    (changes, options) => {
      // The window's location is ahead of the rendered one, so that changes in quick succession add up.
      void navigate({ search: changed(location.search, changes) }, { replace: !options?.push });
    },
    [navigate],
  );
}

export function useParam(name: string, fallback = ''): [string, (value: string | null) => void] {
  const [params] = useSearchParams();
  const setParams = useSetParams();
  const set = useCallback(
    (value: string | null) => setParams({ [name]: value === fallback ? null : value }),
    [setParams, name, fallback],
  );
  return [params.get(name) ?? fallback, set];
}

/** The URL of this page with some parameters changed, for a link. */
export function useParamHref(): (changes: ParamChanges) => string {
  const { search } = useLocation();
  return (changes) => changed(search, changes);
}
