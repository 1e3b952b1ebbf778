import { useMatches, type UIMatch } from 'react-router';
import { tenantHref } from '../api/tenant.ts';
import type { PageHandle } from './feature.ts';

export interface Crumb {
  readonly label: string;
  readonly to: string;
}

/** The pages on the way to the open one, outermost first. */
export function usePages(): (UIMatch & { readonly handle: PageHandle })[] {
  return useMatches().filter((match): match is UIMatch & { handle: PageHandle } => match.handle !== undefined);
}

export function useCrumbs(): Crumb[] {
  const crumbs = usePages().flatMap(({ handle: { title, parent }, params, pathname }) => {
    const own = { label: typeof title === 'string' ? title : (title(params) ?? ''), to: pathname };
    if (!parent) return [own];
    const [label, to] = parent;
    return [{ label, to: to.startsWith('/') ? to : tenantHref(params.slug ?? '', to) }, own];
  });
  return crumbs.filter(({ label }, index) => label && label !== crumbs[index - 1]?.label);
}
